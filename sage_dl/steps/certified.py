"""A homomorphism in characteristic 0 that is made from its action on differentials, and proved by identities."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property, reduce
from typing import Any, Iterator, NamedTuple, Sequence

from sage.rings.integer_ring import ZZ

from ..algebra import forms, two_by_two
from ..algebra.fields.exact import polynomial_ring
from ..algebra.fields.extension import Extension
from ..algebra.fields.places import Place
from ..algebra.two_by_two import Rows
from ..construction.tangent.curve_map import CurveMap
from ..runtime.types import Form, Polynomial, Scalar, Stored
from ..surfaces import elliptic, group_law, points
from ..surfaces.base_change import changed_surface
from ..surfaces.kinds import restore_surface
from ..surfaces.points import Point
from ..surfaces.product import Product, Splitting
from ..surfaces.surface import Surface
from .step import GeneralStep, PerExtension, Step


class Curves(NamedTuple):
    """A surface as the Jacobian of one curve or of two, over its own field. A Weil restriction needs its ``root``."""

    surface: Any
    root: Scalar

    @property
    def _splitting(self) -> Splitting | None:
        return (
            Splitting(Extension.trivial(self.surface.field), self.root) if isinstance(self.surface, Product) else None
        )

    def over(self, extension: Extension) -> Curves:
        return Curves(self.surface.over(extension), self.root and extension.embed(self.root))

    @property
    def equations(self) -> list[Form]:
        """A sextic, or two monic cubics."""
        splitting, one = self._splitting, self.surface.field.one()
        return [(*c, one) for c in zip(*map(splitting.values, self.surface.cubic))] if splitting else [self.surface.F]

    @property
    def places(self) -> list[slice]:
        """Where the differentials of each curve stand among those of :attr:`basis`."""
        return [slice(0, 1), slice(1, 2)] if self._splitting else [slice(0, 2)]

    @property
    def basis(self) -> Rows:
        """The differentials of the curves, in those of the steps."""
        identity = two_by_two.scalar(self.surface.field.one())
        return two_by_two.transpose(list(map(self._splitting.values, identity))) if self._splitting else identity

    def components(self, P: Point) -> Sequence[Any]:
        return self._splitting.components(P) if self._splitting else [P]

    def total(self, summands: Sequence[Sequence[Any]]) -> Point:
        """Return the point whose component on each curve is the sum of a list."""
        add = elliptic.add if self._splitting else group_law.add
        sums = [
            reduce(lambda P, Q, f=f: add(f[:3] if self._splitting else f, P, Q), row, None)  # type: ignore[misc]
            for f, row in zip(self.equations, summands)
        ]
        return self._splitting.point(sums) if self._splitting else sums[0]


class Block(NamedTuple):
    """What a homomorphism does from one curve to another: the data of a :class:`CurveMap`, but for its forms."""

    F: Form
    f: Form
    pull_backs: Rows


def blocks(source: Curves, target: Curves, tangent: Rows) -> Iterator[Block]:
    """Yield the blocks of the map that acts on differentials by ``tangent``, row by row."""
    rows = two_by_two.multiply(two_by_two.multiply(target.basis, tangent), two_by_two.inverse(source.basis))
    for f, row_place in zip(target.equations, target.places):
        for F, place in zip(source.equations, source.places):
            even = F if len(F) % 2 else (*F, F[0] - F[0])
            yield Block(even, f, [row[place] for row in rows[row_place]])


class Formulas:
    """
    The forms of a homomorphism, over an ``extension`` that holds the factors of both ends and a Weierstrass point.

    ``roots`` are those of the two ends, and ``forms`` has an entry for each block, which is ``None`` for zero.
    """

    def __init__(
        self,
        ends: Sequence[Surface],
        tangent: Rows,
        extension: Extension,
        roots: Sequence[Scalar],
        forms: Sequence[Sequence[Form] | None],
    ) -> None:
        self.ends, self.tangent, self.extension, self.roots, self.forms = ends, tangent, extension, roots, forms
        self._source, self._target = (Curves(end.over(extension), root) for end, root in zip(ends, roots))
        self._blocks = list(blocks(self._source, self._target, list(map(extension.embed_form, tangent))))
        self._maps = [CurveMap(*block, k) if k else None for block, k in zip(self._blocks, forms)]
        self._over = PerExtension(self._on_points)

    @property
    def size(self) -> int:
        return sum(f.size for f in self._maps if f)

    @cached_property
    def is_certified(self) -> bool:
        pairs = zip(self._maps, self._blocks)
        return all(f.is_certified() if f else not any(map(any, block.pull_backs)) for f, block in pairs)

    def _on_points(self, extension: Extension) -> tuple[Extension, Curves, Curves, list[Any]]:
        upper, across = extension.compositum(self.extension)
        return (
            upper,
            self._source.over(across),
            self._target.over(across),
            [f and f.on_points(across) for f in self._maps],
        )

    def image(self, extension: Extension, P: Point) -> Point:
        upper, source, target, maps = self._over[extension]
        parts = source.components(points.embed(upper, P))
        images = [f and f(Q) for f, Q in zip(maps, [*parts, *parts])]
        return points.descend(upper, target.total([images[: len(parts)], images[len(parts) :]]))

    def changed_ring(self, ends: Sequence[Surface], place: Place) -> Formulas:
        upper, above = place.above(self.extension)

        def projective(k: Sequence[Form]) -> list[Form]:
            flat = above.projective([c for form in k for c in form])
            return [flat[start : start + len(k[0])] for start in range(0, len(flat), len(k[0]))]

        roots = [root and above(root) for root in self.roots]
        return Formulas(
            ends, list(map(place.form, self.tangent)), upper, roots, [k and projective(k) for k in self.forms]
        )

    def stored(self) -> Stored:
        return self.tangent, self.extension.stored(), self.roots, self.forms

    @classmethod
    def restore(cls, ends: Sequence[Surface], tangent: Rows, extension: Stored, *data: Stored) -> Formulas:
        return cls(ends, tangent, Extension(*extension), *data)


class CertifiedStep(GeneralStep):
    """
    A homomorphism with the ``forward`` formulas, whose dual has the ``backward`` ones.

    Two maps are dual if both have the size that is the trace of their composite on differentials, for then the
    difference of one and the other's dual has size 0. Modulo a prime that is inherited, as the ``degree`` is.

    EXAMPLES:

    The golden ratio on the Jacobian of ``X_0(23)`` is its own dual. It has degree 1 and no level, as its square is no
    integer::

        sage: from sage_dl import AbelianSurface
        sage: x = polygen(QQ)
        sage: A = AbelianSurface(x^6 - 8*x^5 + 2*x^4 + 2*x^3 - 11*x^2 + 10*x - 7)
        sage: [step] = A.endomorphism_ring().gens()[1]._steps
        sage: matrix(step.differentials()).charpoly(), step.differentials() == step.dual().differentials()
        (x^2 - x - 1, True)
        sage: step.degree, step.forward.size, step.level, step.formula_fault()
        (1, 3, None, None)

    ALGORITHM:

    Each curve of the domain has a :class:`CurveMap` to each curve of the codomain, and a point goes to the sum of
    their values on its support; see :doc:`proofs/homomorphisms`.

    REFERENCES:

    E. Costa, N. Mascot, J. Sijsling and J. Voight, *Rigorous computation of the endomorphism ring of a Jacobian*,
    arXiv:1705.09248.
    """

    kind = "certified"

    def __init__(self, forward: Formulas, backward: Formulas, degree: int) -> None:
        self.forward, self.backward, self._degree = forward, backward, degree
        self.domain, self.codomain = forward.ends
        # The eigenvalues of dual * self have the sum ``size`` and the product ``degree``.
        self.level = forward.size // 2 if forward.size**2 == 4 * degree else None

    @property
    def degree(self) -> int:
        return self._degree

    @property
    def bound(self) -> int:
        return self.level or self.forward.size

    @property
    def name(self) -> str:
        if self.domain == self.codomain:
            return f"Endomorphism of degree {self.degree}"
        if not self.degree:
            return "Homomorphism onto an elliptic curve"
        is_cyclic = self.degree > 1 and ZZ(self.degree).is_squarefree()
        return f"{'Cyclic isogeny' if is_cyclic else 'Isogeny'} of degree {self.degree}"

    def image(self, extension: Extension, P: Point) -> Point:
        return P and self.forward.image(extension, P)

    @cached_property
    def _dual(self) -> CertifiedStep:
        dual = CertifiedStep(self.backward, self.forward, self.degree)
        dual._dual = self
        return dual

    def dual(self) -> CertifiedStep:
        return self._dual

    def differentials(self) -> Rows:
        return self.forward.tangent

    def abscissae(self) -> tuple[Extension, list[Polynomial]] | None:
        if not self.degree:
            return None
        extension, (_, root) = self.forward.extension, self.forward.roots
        ring, splitting = polynomial_ring(extension.field), Splitting(Extension.trivial(extension.field), root)
        first, *others = ([ring(list(form)) for form in k or ()] for k in self.forward.forms)
        if not others:
            return extension, first
        (D1, N1), [(D2, N2)] = first, others
        values = (forms.form_of(p, self.forward.size) for p in (N1 * D2, N2 * D1))
        return extension, [D1 * D2, *(ring(list(part)) for part in zip(*map(splitting.pair, zip(*values)))), N1 * N2]

    def formula_fault(self) -> str | None:
        if not (self.forward.is_certified and self.backward.is_certified):
            return "the forms fail the identities of a homomorphism"
        product, field = two_by_two.multiply(self.forward.tangent, self.backward.tangent), self.domain.field
        if self.forward.size != self.backward.size or product[0][0] + product[1][1] != field(self.forward.size):
            return "the two maps are not dual"
        return None if two_by_two.determinant(product) == field(self.degree) else "the degree is wrong"

    def changed_ring(self, place: Place) -> list[Step]:
        ends = changed_surface(self.domain, place), changed_surface(self.codomain, place)
        with suppress(ZeroDivisionError):
            forward, backward = self.forward.changed_ring(ends, place), self.backward.changed_ring(ends[::-1], place)
            step = CertifiedStep(forward, backward, self.degree)
            if step.formula_fault() is None:
                return [step]
        raise ValueError(
            f"the formulas of this map degenerate over {place.field}, though both ends are smooth there; "
            "take another prime"
        )

    def _data(self) -> Stored:
        formulas = {"forward": self.forward.stored(), "backward": self.backward.stored()}
        return {**self._ends(), **formulas, "degree": self.degree}

    @classmethod
    def _from_data(cls, data: Stored) -> Step:
        ends = restore_surface(data["domain"]), restore_surface(data["codomain"])
        forward, backward = Formulas.restore(ends, *data["forward"]), Formulas.restore(ends[::-1], *data["backward"])
        return cls(forward, backward, data["degree"])
