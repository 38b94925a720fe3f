"""The user's spellings of a surface."""

from __future__ import annotations

from sage.rings.polynomial.polynomial_element import Polynomial as SagePolynomial
from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.rings.rational_field import QQ
from sage.structure.element import Element, parent

from ..algebra.fields.exact import is_finite
from ..curves.model import Model
from ..runtime.arguments import positive_integer
from ..runtime.types import UserInput
from ..surfaces import pairs
from ..surfaces.frobenius import checked_frobenius
from ..surfaces.jacobian import Jacobian
from ..surfaces.surface import Surface
from ..surfaces.triples import common_field
from ..torsion.bases import SymplecticBasis, symplectic_basis


def _from_polynomials(f: UserInput, h: UserInput) -> Jacobian:
    """Read two polynomials, or their lists of coefficients with the lowest first. ``h`` may be a constant."""
    given = [p for p in (f, h) if isinstance(p, SagePolynomial)]
    if len({p.variable_name() for p in given}) > 1:
        raise ValueError(f"f and h are polynomials in different variables: {f} and {h}")
    if not given and isinstance(h, (tuple, list)) and len(f) == len(h) == 5:
        raise ValueError(
            "two lists of five could be the a-invariants of elliptic curves; "
            "give a pair of EllipticCurve objects, or [f, h] with at most four coefficients in h"
        )
    lists = [list(p) if isinstance(p, (SagePolynomial, tuple, list)) else [p] for p in (f, h)]
    for c in (*lists[0], *lists[1]):
        if not isinstance(c, (Element, int)):
            raise TypeError(f"a coefficient of [f, h] must be an integer or an element of an exact field, not {c!r}")
    field = common_field(QQ, [parent(c) for part in lists for c in part if not isinstance(c, int)])
    return Jacobian.from_polynomials(*map(PolynomialRing(field, given[0].variable_name() if given else "x"), lists))


def surface_of(source: UserInput) -> Surface:
    """Return the raw surface that any of the user's spellings stands for."""
    if isinstance(source, Surface):
        return source
    if hasattr(source, "_as_end"):
        return source._surface
    if isinstance(source, SagePolynomial):
        return _from_polynomials(source, 0)
    if isinstance(source, (tuple, list)) and len(source) == 2:
        if any(map(pairs.is_elliptic_curve, source)):
            return pairs.product_of(*source)
        if isinstance(source[0], (SagePolynomial, tuple, list)):
            return _from_polynomials(*source)
    is_curve = hasattr(source, "hyperelliptic_polynomials") and not pairs.is_elliptic_curve(source)
    if is_curve or isinstance(source, Model) or hasattr(source, "curve"):
        return Jacobian.of(source)
    raise TypeError(
        "expected a HyperellipticCurve of genus 2, its Jacobian, an element f of a polynomial ring, a list [f, h], "
        f"or a pair (E1, E2) of elliptic curves, not {source!r}"
    )


def finite_surface(source: UserInput, subject: str) -> Surface:
    surface = surface_of(source)
    if not is_finite(surface.field):
        raise NotImplementedError(f"{subject} is built for finite fields only, not for {surface.field}")
    return surface


def checked_basis(surface: Surface, N: UserInput, frobenius: UserInput, max_degree: UserInput) -> SymplecticBasis:
    N, max_degree = positive_integer("ell", N), positive_integer("max_degree", max_degree)
    return symplectic_basis(
        surface, N, None if frobenius is None else checked_frobenius(surface, frobenius), max_degree
    )
