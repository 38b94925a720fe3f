"""Maps between fields that may have poles: embeddings, reductions at a prime, and values of parameters."""

from __future__ import annotations

from contextlib import suppress
from typing import Callable

from sage.categories.map import Map
from sage.libs.pari.all import pari
from sage.rings.fraction_field import FractionField_generic
from sage.rings.function_field.function_field_rational import RationalFunctionField
from sage.rings.rational_field import QQ
from sage.structure.element import Element, coercion_model, parent
from sage.structure.parent import Parent

from ...runtime.types import Field, Form, Polynomial, Ring, Scalar, UserInput
from .. import forms
from .adjoining import adjoined_roots, minimal_polynomial
from .exact import exact_field, is_finite, polynomial_ring
from .extension import Extension


def parameter_ring(field: Field) -> Ring:
    """Return ``k[s, t, ...]`` for a field of rational functions, and ``None`` for any other."""
    is_family = isinstance(field, (FractionField_generic, RationalFunctionField))
    return field.one().numerator().parent() if is_family else None


class Place:
    """
    The map ``function`` from ``source`` to ``field``. At a pole it raises ``ZeroDivisionError``.

    If it embeds ``source`` in a larger field, that is ``extension``.

    EXAMPLES::

        sage: from sage_dl.algebra.fields.places import Place
        sage: place = Place.of(QQ, GF(7))
        sage: place(1/2), place.projective([2/7, 1/7, QQ(1)])
        (4, (2, 1, 0))
    """

    extension: Extension | None = None

    def __init__(self, source: Field, field: Field, function: Callable[[Scalar], Scalar]) -> None:
        self.source, self.field, self._function = source, field, function

    @classmethod
    def embedding(cls, extension: Extension) -> Place:
        place = cls(extension.base, extension.field, extension.embed)
        place.extension = extension
        return place

    def __call__(self, element: Scalar) -> Scalar:
        return self._function(self.source(element))

    def form(self, form: Form) -> Form:
        return tuple(map(self, form))

    def polynomial(self, p: Polynomial) -> Polynomial:
        return polynomial_ring(self.field)(list(self.form(list(p))))

    def then(self, upper: Extension) -> Place:
        return Place(self.source, upper.field, lambda c: upper.embed(self(c)))

    def on_base(self, extension: Extension) -> Place:
        """Return this place of ``extension.field`` as one of its base."""
        return Place(extension.base, self.field, lambda c: self(extension.embed(c)))

    def at_root(self, source: Field, root: Scalar, coordinates: Callable[[Scalar], Form] | None = None) -> Place:
        """
        Extend this place to a field above, whose generator goes to ``root``.

        The ``coordinates`` are those in the powers of that generator; by default, an element's ``list()``.
        """
        listed = coordinates or (lambda c: c.list())
        return Place(source, self.field, lambda c: forms.horner(self.form(listed(c)), root))

    def content(self, form: Form) -> Scalar:
        """Return an entry by which the form can be divided so that no pole remains."""
        for entry in filter(None, reversed(form)):
            with suppress(ZeroDivisionError):
                self.form(forms.scale(~entry, form))
                return entry
        raise ZeroDivisionError

    def projective(self, form: Form) -> Form:
        """Return the image of a form that matters only up to a scalar."""
        return self.form(forms.scale(~self.content(form), form))

    def above(self, extension: Extension) -> tuple[Extension, Place]:
        """Return an extension of ``field``, and a place with values there that extends this one to ``extension``."""
        if extension.is_trivial:
            return Extension.trivial(self.field), self
        if self.source is QQ and is_finite(self.field):
            return self._prime_above(extension)
        upper, root = next(adjoined_roots(Extension.trivial(self.field), self.polynomial(extension.minimal_polynomial)))
        return upper, self.then(upper).at_root(extension.field, root, extension.coordinates)

    def _prime_above(self, extension: Extension) -> tuple[Extension, Place]:
        """Reduce modulo a prime ideal, which also serves where ``p`` divides the index of the generator."""
        p, minimal = self.field.characteristic(), minimal_polynomial(extension)
        scale = minimal.denominator()
        order = pari([minimal(minimal.parent().gen() / scale).monic(), [p]]).nfinit(4)
        prime = order.idealprimedec(p)[0]
        residues = order.nfmodprinit(prime)

        def residue(element: Scalar) -> Scalar:
            value = pari(minimal.parent()(extension.coordinates(element))(minimal.parent().gen() / scale))
            if element and order.nfeltval(value, prime) < 0:
                raise ZeroDivisionError
            return order.nfmodpr(value, residues)

        modulus = [int(c) for c in pari("a -> a.mod")(residue(extension.field.one())).Vecrev()]
        upper, root = next(adjoined_roots(Extension.trivial(self.field), polynomial_ring(self.field)(modulus)))

        def function(element: Scalar) -> Scalar:
            return polynomial_ring(upper.field)([int(c) for c in pari("a -> a.pol")(residue(element)).Vecrev()])(root)

        return upper, Place(extension.field, upper.field, function)

    @classmethod
    def at(cls, source: Field, constants: Place, values: Form) -> Place:
        """Return the place of a field of rational functions that gives its parameters these values."""
        field = constants.field

        def value(p: Scalar) -> Scalar:
            return field((p if field is constants.source else p.map_coefficients(constants, field))(*values))

        def function(element: Scalar) -> Scalar:
            parts = element.numerator(), element.denominator()
            if field.characteristic() != source.characteristic():
                content = constants.content([c for p in parts for c in p.coefficients()])
                parts = parts[0] * ~content, parts[1] * ~content
            below = value(parts[1])
            if not below:
                raise ZeroDivisionError
            return value(parts[0]) / below

        return cls(source, field, function)

    @classmethod
    def _onto(cls, source: Field, field: Field) -> Place:
        embeddings = list(Extension.embeddings(source, field))
        if len(embeddings) > 1:
            raise ValueError(f"{source} has several embeddings in {field}; pass the one that you mean in its place")
        ring, other = parameter_ring(source), parameter_ring(field)
        if embeddings:
            return cls.embedding(embeddings[0])
        if source is QQ:
            return cls(source, field, lambda c: field(c.numerator()) / field(c.denominator()))
        if hasattr(field, "ideal") and hasattr(field, "reduction_map") and field.reduction_map().domain() is source:
            return cls(source, field, field.reduction_map())
        if ring is not None and other is not None and ring.variable_names() == other.variable_names():
            lower = cls._onto(exact_field(ring.base_ring()), exact_field(other.base_ring()))
            return cls.at(source, cls(lower.source, field, lambda c: field(lower(c))), field.gens())
        way_out = "the residue_field() of a prime" if ring is None else "the values of the parameters, as in {t: 5}"
        raise ValueError(f"{field} does not extend {source}" + ("" if is_finite(source) else f"; give {way_out}"))

    @classmethod
    def _with_values(cls, source: Field, given: dict[Scalar, Scalar]) -> Place:
        ring = parameter_ring(source)
        if ring is None:
            raise ValueError(f"{source} has no parameters to give values to")
        values = {str(name): value for name, value in given.items()}
        for name, value in values.items():
            if name not in ring.variable_names():
                raise ValueError(f"{name} is no parameter of {source}")
            if not isinstance(value, (Element, int)):
                raise TypeError(f"the value of {name} must be an element of a field, not {value!r}")
        constants = exact_field(ring.base_ring())
        rings = [parent(value) for value in values.values() if not constants.has_coerce_map_from(parent(value))]
        field = exact_field(coercion_model.common_parent(*rings).fraction_field()) if rings else constants
        free = [name for name in ring.variable_names() if name not in values]
        if free and not set(free) <= set(field.gens_dict_recursive()):
            field = field[tuple(free)].fraction_field()
        at = [
            field(values[name] if name in values else field.gens_dict_recursive()[name])
            for name in ring.variable_names()
        ]
        return cls.at(source, cls._onto(constants, field), at)

    @classmethod
    def of(cls, source: Field, target: UserInput) -> Place:
        """Read a field, a homomorphism, or a dictionary of the values of parameters."""
        if isinstance(target, dict):
            return cls._with_values(source, target)
        if isinstance(target, Parent) and hasattr(target, "is_field"):
            return cls._onto(source, exact_field(target))
        if not isinstance(target, Map):
            raise TypeError(
                f"expected a field, a homomorphism, or values of parameters such as {{t: 5}}, not {target!r}"
            )
        field, ring = exact_field(target.codomain()), parameter_ring(source)
        if ring is not None and target.domain() in (ring, source):
            constants = cls(exact_field(ring.base_ring()), field, lambda c: field(target(ring(c))))
            return cls.at(source, constants, [field(target(t)) for t in ring.gens()])
        if target.domain() is not source:
            raise ValueError(f"the homomorphism starts from {target.domain()}, not from {source}")
        place = cls(source, field, lambda c: field(target(c)))
        known = Extension.embeddings(source, field) if field is not source else ()
        same = (e for e in known if all(e.embed(c) == place(c) for c in source.gens_dict_recursive().values()))
        return next(map(cls.embedding, same), place)
