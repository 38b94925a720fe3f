"""The one interface of steps, and the dual of any step."""

from __future__ import annotations

from abc import ABC, abstractmethod
from math import isqrt, prod
from typing import Callable, ClassVar, Generic, Iterable, NamedTuple, Sequence, TypeVar

from ..algebra import two_by_two
from ..algebra.fields.extension import Extension
from ..algebra.fields.places import Place
from ..algebra.two_by_two import Rows
from ..runtime.types import Polynomial, Stored
from ..surfaces.points import Point
from ..surfaces.surface import Surface
from ..torsion.kernel import Kernel

Value = TypeVar("Value")


class PerExtension(dict[Extension, Value], Generic[Value]):
    """Data that a step makes once for each field in which it meets points."""

    def __init__(self, make: Callable[[Extension], Value]) -> None:
        self._make = make

    def __missing__(self, extension: Extension) -> Value:
        return self.setdefault(extension, self._make(extension))


class Term(NamedTuple):
    """``weight`` times the composite of ``steps`` and a power of Frobenius; a negative power is one of its dual."""

    weight: int
    steps: tuple[Step, ...] = ()
    power: int = 0


class Step(ABC):
    """
    A homomorphism that one formula gives, between two surfaces over one field.

    A subclass names its ``kind``, under which it is stored.
    """

    kind: ClassVar[str]
    _kinds: ClassVar[dict[str, type[Step]]] = {}

    domain: Surface
    codomain: Surface
    #: Whether it is the quotient by a kernel of points that is maximal isotropic, or lies on the elliptic factors.
    is_quotient = True
    #: The factor by which the polarization is multiplied, if it is.
    level: int | None
    #: The kernel, if the step was made from its points.
    kernel: Kernel | None = None

    def __init_subclass__(cls) -> None:
        if "kind" in vars(cls):
            Step._kinds[cls.kind] = cls

    @abstractmethod
    def image(self, extension: Extension, P: Point) -> Point: ...

    @abstractmethod
    def dual_image(self, extension: Extension, P: Point) -> Point: ...

    @abstractmethod
    def differentials(self) -> Rows:
        """Return the pull-backs of the codomain's differentials. Those of a product are the coordinates of a pair."""

    @abstractmethod
    def formula_fault(self) -> str | None:
        """Return the first way in which the data fail to be an isogeny between these two surfaces, or ``None``."""

    @abstractmethod
    def _data(self) -> Stored:
        """Return what defines the step, but for its kernel."""

    @classmethod
    @abstractmethod
    def _from_data(cls, data: Stored) -> Step: ...

    @property
    def degree(self) -> int:
        assert self.level is not None
        return self.level**2

    @property
    def bound(self) -> int:
        """An integer that no eigenvalue of ``dual * self`` exceeds. For a quotient, each of them divides it."""
        return self.level or self.degree

    @property
    def invariants(self) -> tuple[int, ...]:
        """The orders of the cyclic factors of the kernel."""
        assert self.level is not None
        ell = isqrt(self.level)
        return () if self.level == 1 else (self.level, ell, ell) if ell * ell == self.level else (self.level,) * 2

    def parts(self) -> list[Step]:
        """Return the steps that this one is a shortcut for; most stand for themselves."""
        return [self]

    def part_degrees(self) -> list[int]:
        """Return the degrees of :meth:`parts`, without making them."""
        return [self.degree]

    def dual(self) -> Step:
        return DualStep(self)

    def dual_differentials(self) -> Rows:
        level = two_by_two.scalar(self.domain.field(self.level))
        return two_by_two.multiply(level, two_by_two.inverse(self.differentials()))

    def then(self, second: Step) -> list[Step]:
        """Return the steps of this one followed by ``second``, as one if they merge."""
        return [self, second]

    def terms(self) -> Sequence[Term]:
        """Return this step as a sum, if it is made of simpler ones."""
        return [Term(1, (self,))]

    def cancelled(self, second: Step) -> Term | None:
        """Return this step followed by ``second``, if that is a multiple of something shorter."""
        return Term(self.level) if self.level and self.level > 1 and second == self.dual() else None

    def abscissae(self) -> tuple[Extension, list[Polynomial]] | None:
        """Return what ``along_curve.from_weierstrass_point`` would interpolate, if the step holds it."""
        return None

    def kills(self, kernel: Kernel) -> bool:
        return not any(self.image(kernel.extension, P) for P in kernel.generators)

    def fault(self) -> str | None:
        """Return the first way in which the step is not what it claims, or ``None``."""
        found, kernel = self.formula_fault(), self.kernel
        if found is not None or kernel is None:
            return found
        if any(kernel.surface.multiple(kernel.ell, P) for P in kernel.generators):
            return f"a generator of the kernel does not have order {kernel.ell}"
        return None if self.kills(kernel) else "a generator of the kernel does not map to zero"

    def with_kernel(self, kernel: Kernel | None) -> Step:
        self.kernel = kernel
        return self

    def _ends(self) -> Stored:
        return {"domain": self.domain.stored(), "codomain": self.codomain.stored()}

    def stored(self) -> Stored:
        """Return plain data for pickles. A change needs a new version and a migration; see ``docs/conventions.rst``."""
        return {"kind": self.kind, **self._data(), "kernel": self.kernel and self.kernel.stored()}

    @staticmethod
    def restore(data: Stored) -> Step:
        step = Step._kinds[data["kind"]]._from_data(data)
        if data.get("kernel") and step.level:
            extension, generators = data["kernel"]
            step.kernel = Kernel(step.domain, Extension(*extension), step.level, generators)
        return step


class GeneralStep(Step):
    """A homomorphism that need not scale the polarization, nor be an isogeny. Its dual is Rosati's."""

    is_quotient = False
    level: int | None = None

    @property
    @abstractmethod
    def degree(self) -> int:
        """The degree, which is 0 if it is no isogeny."""

    @property
    @abstractmethod
    def bound(self) -> int:
        """The size ``tr(dual * self)/2`` serves."""

    @property
    def name(self) -> str | None:
        """What a map that is this step alone prints as, if it is more than a homomorphism."""
        return None

    @abstractmethod
    def dual(self) -> Step: ...

    @abstractmethod
    def changed_ring(self, place: Place) -> list[Step]:
        """Return the verified image along a place, or raise a ``ValueError`` that names the cause."""

    def dual_image(self, extension: Extension, P: Point) -> Point:
        return self.dual().image(extension, P)

    def dual_differentials(self) -> Rows:
        return self.dual().differentials()


class DualStep(Step):
    """
    The dual of the step ``forward``. A gluing is the dual of a step onto a product.

    EXAMPLES:

    The two actions on differentials multiply to the level::

        sage: from sage_dl.examples import paper_example
        sage: [step] = paper_example()._steps
        sage: matrix(step.dual().differentials()) * matrix(step.differentials())
        [3 0]
        [0 3]
        sage: step.dual().dual() is step
        True

    ALGORITHM:

    It holds no formula: each step maps points in both directions, and this one swaps them.
    """

    kind = "dual"

    def __init__(self, forward: Step) -> None:
        self.forward = forward
        self.domain, self.codomain, self.level = forward.codomain, forward.domain, forward.level

    def __eq__(self, other: object) -> bool:
        return isinstance(other, DualStep) and self.forward == other.forward

    def __hash__(self) -> int:
        return ~hash(self.forward)

    def image(self, extension: Extension, P: Point) -> Point:
        return self.forward.dual_image(extension, P)

    def dual_image(self, extension: Extension, P: Point) -> Point:
        return self.forward.image(extension, P)

    def differentials(self) -> Rows:
        return self.forward.dual_differentials()

    @property
    def degree(self) -> int:
        return self.forward.degree

    @property
    def invariants(self) -> tuple[int, ...]:
        return self.forward.invariants

    def parts(self) -> list[Step]:
        parts = self.forward.parts()
        return [self] if parts == [self.forward] else duals(parts)

    def part_degrees(self) -> list[int]:
        return self.forward.part_degrees()[::-1]

    def dual(self) -> Step:
        return self.forward

    def formula_fault(self) -> str | None:
        return self.forward.fault()

    def _data(self) -> Stored:
        return {"of": self.forward.stored()}

    @classmethod
    def _from_data(cls, data: Stored) -> Step:
        return cls(Step.restore(data["of"]))


def joined(*parts: Sequence[Step]) -> list[Step]:
    """Return these steps one after another, with the changes of model merged where they can be."""
    steps: list[Step] = []
    for step in (step for part in parts for step in part):
        steps[-1:] = steps[-1].then(step) if steps else [step]
    return steps


def parts_of(steps: Sequence[Step]) -> list[Step]:
    return [part for step in steps for part in step.parts()]


def duals(steps: Sequence[Step]) -> list[Step]:
    return [step.dual() for step in reversed(steps)]


def bound_of(steps: Sequence[Step]) -> int:
    return prod(step.bound for step in steps)


def first_fault(steps: Iterable[Step]) -> str | None:
    return next(filter(None, (step.fault() for step in steps)), None)


def are_quotients(steps: Sequence[Step]) -> bool:
    return all(step.is_quotient for step in steps)


def image(steps: Sequence[Step], extension: Extension, P: Point) -> Point:
    for step in steps:
        P = step.image(extension, P)
    return P


def differentials(steps: Sequence[Step]) -> Rows:
    rows = steps[0].differentials()
    for step in steps[1:]:
        rows = two_by_two.multiply(step.differentials(), rows)
    return rows
