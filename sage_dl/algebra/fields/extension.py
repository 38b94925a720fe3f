"""A field extension with its embedding, which Sage does not always know."""

from __future__ import annotations

from functools import cached_property, lru_cache
from math import lcm
from typing import Callable, Iterator

from sage.matrix.constructor import matrix
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.finite_rings.integer_mod import IntegerMod_abstract
from sage.rings.number_field.number_field_base import NumberField
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ

from ...runtime.randomness import reproducible
from ...runtime.types import Field, Form, Polynomial, Scalar, Stored
from ..forms import horner
from ..linear import relations
from .exact import irreducible_factors, is_finite, is_number_field, polynomial_ring, roots, small_radicand, square_root

_LARGEST_REMEMBERED_FIELD = 10**4


def _is_absolute(field: Field) -> bool:
    """Say whether ``field`` is finite over its prime field, in a class that knows it."""
    return is_finite(field) or is_number_field(field)


def _absolute_degree(field: Field) -> int:
    return int(field.degree() if is_finite(field) else field.absolute_degree())


def _absolute_generator(field: Field) -> Scalar:
    return field.gen() if is_finite(field) or field.is_absolute() else field.absolute_generator()


def _absolute_coordinates(element: Scalar) -> list[Scalar]:
    """Return the coordinates over the prime field in the powers of the absolute generator."""
    field = element.parent()
    if _absolute_degree(field) == 1:
        return [field.prime_subfield()(element)]
    if is_finite(field):
        return element.polynomial().padded_list(field.degree())
    return list(element.vector() if field.is_absolute() else field.absolute_vector_space()[2](element))


def _fresh_name(field: Field, stem: str) -> str:
    taken = {"x", "y", *field.gens_dict_recursive()}
    return next(name for name in (stem, *(f"{stem}{i}" for i in range(99))) if name not in taken)


def _smallest_factor(p: Polynomial) -> Polynomial:
    """Return an irreducible factor of least degree of a monic polynomial."""
    if p.degree() > 2 or _is_absolute(p.base_ring()):
        return min(irreducible_factors(p), key=lambda factor: factor.degree())
    # Sage does not factor over every field in which a square root can be found.
    root = square_root(p[1] * p[1] - 4 * p[0])
    return p if root is None else p.parent()([(p[1] - root) / 2, 1])


class Extension:
    """
    The field ``field`` as an extension of ``base``.

    The embedding sends the generator of ``base``, the absolute one if there is one, to ``image``.
    Without ``image`` it is Sage's coercion.

    EXAMPLES::

        sage: from sage_dl.algebra.fields.extension import Extension
        sage: k.<a> = GF(25)
        sage: L = Extension.of_degree(k, 3)
        sage: L.field.order(), L.degree
        (15625, 3)
        sage: L.coordinates(L.embed(a) * L.field.gen())
        [0, a, 0]
    """

    def __init__(self, base: Field, field: Field, image: Scalar | None = None) -> None:
        self.base = base
        self.field = field
        self.image = image
        self.is_trivial = base is field

    @classmethod
    def trivial(cls, field: Field) -> Extension:
        return cls(field, field)

    @classmethod
    def of_degree(cls, base: Field, degree: int) -> Extension:
        """Return an extension of a finite field, the same in every run."""
        return cls(base, base) if degree == 1 else _finite_extension(base, int(degree))

    @classmethod
    def adjoin(cls, irreducible: Polynomial, stem: str = "w") -> tuple[Extension, Scalar]:
        """Return the extension that a root of ``irreducible`` generates, and that root."""
        base = irreducible.base_ring()
        if irreducible.degree() == 1:
            return cls(base, base), roots(irreducible)[0]
        if is_finite(base):
            extension = cls.of_degree(base, irreducible.degree())
            return extension, roots(extension.embed_polynomial(irreducible))[0]
        name = _fresh_name(base, stem)
        if isinstance(base, NumberField):
            field = base.extension(irreducible.monic(), name)
        else:
            ring = PolynomialRing(base, name)
            field = ring.quotient(ring(irreducible.monic().list()), name)
        return cls(base, field), field.gen()

    @classmethod
    def with_square_root(cls, element: Scalar) -> tuple[Extension, Scalar]:
        """Return the extension, of degree 1 or 2, that holds a square root of ``element``, and that root."""
        root = square_root(element)
        if root is not None:
            return cls.trivial(element.parent()), root
        radicand, cofactor = small_radicand(element)
        extension, root = cls.adjoin(polynomial_ring(element.parent())([-radicand, 0, 1]))
        return extension, root * extension.embed(cofactor)

    @classmethod
    def embeddings(cls, base: Field, field: Field) -> Iterator[Extension]:
        """Yield Sage's coercion from ``base`` to ``field`` or, without one, every embedding."""
        if field.has_coerce_map_from(base):
            yield cls(base, field)
        elif _is_absolute(base) and _is_absolute(field) and base.characteristic() == field.characteristic():
            modulus = base.modulus() if is_finite(base) else base.absolute_polynomial()
            for image in roots(polynomial_ring(field)([field(c) for c in modulus])):
                yield cls(base, field, image)

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Extension)
            and self.base is other.base
            and self.field is other.field
            and (self.image is other.image or self._generator_image == other._generator_image)
        )

    def __hash__(self) -> int:
        return hash(self.field)

    @property
    def is_absolute(self) -> bool:
        """Whether coordinates can be taken over any subfield."""
        return _is_absolute(self.field)

    def __reduce__(self) -> Stored:
        return Extension, self.stored()

    def stored(self) -> Stored:
        """Return the constructor's arguments, for pickles."""
        # A coercion that the user registered would not be there in another process.
        explicit = is_finite(self.base) and self.base.degree() > 1 and not self.is_trivial
        return self.base, self.field, self._generator_image if explicit else self.image

    @cached_property
    def _generator_image(self) -> Scalar | None:
        return self.embed(_absolute_generator(self.base)) if _is_absolute(self.base) else self.image

    @cached_property
    def _image_powers(self) -> list[Scalar]:
        assert self.image is not None
        return self.image.powers(_absolute_degree(self.base))

    def embed(self, element: Scalar) -> Scalar:
        if self.image is None:
            return self._coerced(element)
        return self._embed_by_image(self.base(element))

    def _coerced(self, element: Scalar) -> Scalar:
        # Sage converts a residue inside PARI's guard, where a garbage collection is fatal. An integer is safe.
        return self.field(element.lift() if isinstance(element, IntegerMod_abstract) else element)

    def _remembering(self, function: Callable[[Scalar], Scalar]) -> Callable[[Scalar], Scalar]:
        """Sage takes long to reach an element's coordinates, and a small field has few elements."""
        is_small = is_finite(self.base) and self.base.order() <= _LARGEST_REMEMBERED_FIELD
        return lru_cache(maxsize=None)(function) if is_small else function

    @cached_property
    def _embed_by_image(self) -> Callable[[Scalar], Scalar]:
        return self._remembering(self._value_at_image)

    def _value_at_image(self, element: Scalar) -> Scalar:
        if not _is_absolute(self.base):
            return horner([self.field(c) for c in element.list()], self.image)
        terms = zip(_absolute_coordinates(element), self._image_powers)
        return sum((self._coerced(c) * power for c, power in terms), self.field.zero())

    def embed_form(self, form: Form) -> Form:
        return form if self.is_trivial else tuple([self.embed(c) for c in form])

    def embed_polynomial(self, polynomial: Polynomial) -> Polynomial:
        if self.is_trivial:
            return polynomial
        return polynomial_ring(self.field)(list(self.embed_form(polynomial.list())))

    def then(self, upper: Extension) -> Extension:
        """Return the tower of this extension and ``upper``."""
        if self.is_trivial or upper.is_trivial:
            return upper if self.is_trivial else self
        if self.image is not None:
            return Extension(self.base, upper.field, upper.embed(self.image))
        if not (_is_absolute(self.base) and _is_absolute(upper.field)) or _absolute_degree(self.base) == 1:
            return Extension(self.base, upper.field)
        return Extension(self.base, upper.field, upper.embed(self._generator_image))

    def compositum(self, other: Extension) -> tuple[Extension, Extension]:
        """Return one field as an extension of this one and of ``other``, which has the same base."""
        same = Extension.trivial(self.field)
        if other.is_trivial or other == self:
            return same, self if other.is_trivial else same
        if self.is_trivial:
            return other, Extension.trivial(other.field)
        if self.field.has_coerce_map_from(other.field) and other.then(Extension(other.field, self.field)) == self:
            return same, Extension(other.field, self.field)
        if not _is_absolute(other.field) and other.field.base_ring() is not self.base:
            raise NotImplementedError(f"cannot join {self.field} and {other.field}; extend the base field")
        minimal = self.embed_form(other.minimal_polynomial)
        if is_finite(self.field):
            upper = Extension.of_degree(self.field, lcm(self.degree, other.degree) // self.degree)
            image = roots(polynomial_ring(upper.field)(list(upper.embed_form(minimal))))[0]
        else:
            upper, image = Extension.adjoin(_smallest_factor(polynomial_ring(self.field)(list(minimal))))
        return upper, Extension(other.field, upper.field, image)

    @cached_property
    def generator(self) -> Scalar:
        return _absolute_generator(self.field) if _is_absolute(self.field) else self.field.gen()

    @cached_property
    def minimal_polynomial(self) -> Form:
        """The coefficients over ``base`` of the monic equation of ``generator``."""
        minimal, *others = relations(self.base, list(map(self.coordinates, self.generator.powers(self.degree + 1))))
        if others:
            raise NotImplementedError(f"{self.field} is a tower over {self.base}; write it with one generator")
        return minimal

    @cached_property
    def degree(self) -> int:
        return len(self.coordinates(self.field.one()))

    @cached_property
    def coordinates(self) -> Callable[[Scalar], list[Scalar]]:
        """The map from ``field`` to coordinates over ``base``, in a basis that starts with 1."""
        base, field = self.base, self.field
        if self.is_trivial:
            return lambda element: [element]
        if _is_absolute(base) and _is_absolute(field):
            return (
                _absolute_coordinates
                if base is QQ or (is_finite(base) and base.degree() == 1)
                else self._by_linear_algebra()
            )
        if field.base_ring() is base and hasattr(field.gen(), "list"):
            return lambda element: element.list()
        if hasattr(field, "modulus") and field.base_ring() is not field:
            lower = Extension(base, field.base_ring())
            return lambda element: [c for part in element.list() for c in lower.coordinates(part)]
        raise NotImplementedError(
            f"cannot write {field} as a vector space over {base}; build it as "
            "k['z'].quotient(m), or give the curve over the larger field"
        )

    def _by_linear_algebra(self) -> Callable[[Scalar], list[Scalar]]:
        step = _absolute_degree(self.base)
        small = _absolute_generator(self.base).powers(step)
        large = _absolute_generator(self.field).powers(_absolute_degree(self.field) // step)
        embedded = self.embed_form(small)
        prime = self.base.prime_subfield()
        inverse = ~matrix(prime, [_absolute_coordinates(u * v) for u in large for v in embedded])

        rows = inverse.row_ambient_module()

        def coordinates(element: Scalar) -> list[Scalar]:
            flat = (rows(_absolute_coordinates(element)) * inverse).list()
            return [sum(v * c for c, v in zip(flat[i : i + step], small)) for i in range(0, len(flat), step)]

        return coordinates

    @cached_property
    def descend(self) -> Callable[[Scalar], Scalar]:
        """The map that returns an element as one of ``base``, or raises ``ValueError``."""
        return self._first_coordinate if self.is_trivial else self._remembering(self._first_coordinate)

    def _first_coordinate(self, element: Scalar) -> Scalar:
        first, *rest = self.coordinates(element)
        if any(rest):
            raise ValueError(f"{element} does not lie in {self.base}")
        return first

    def descend_form(self, form: Form) -> Form:
        return form if self.is_trivial else tuple([self.descend(c) for c in form])


@lru_cache(maxsize=128)
def _finite_extension(base: Field, degree: int) -> Extension:
    prime, total = base.characteristic(), base.degree() * degree
    with reproducible():
        modulus = polynomial_ring(GF(prime, proof=False)).irreducible_element(total, algorithm="adleman-lenstra")
        field = GF(prime**total, f"w{total}", modulus=modulus, proof=False)
    return next(Extension.embeddings(base, field))
