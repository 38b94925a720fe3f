"""The rational kernels over a finite field, each over the field of its own points."""

from __future__ import annotations

from functools import cache
from typing import Any, Callable

from sage.libs.pari.all import pari

from ...algebra.fields.exact import polynomial_ring
from ...algebra.linear import matrix_order
from ...runtime.types import Polynomial, SageMatrix, Scalar
from ...torsion.bases import TorsionSource, check_degree
from ...torsion.division_torsion import DivisionTorsion
from ...torsion.kernel import Kernel
from ...torsion.planes import plane_polynomials, stable_planes
from ...torsion.primary_parts import PrimaryParts, semisimple_order
from ...torsion.torsion_space import TorsionSpace
from ...torsion.two_torsion import TwoTorsion

MOST_KERNELS = 50000


def check_number(number: int) -> None:
    if number > MOST_KERNELS:
        raise ValueError(
            f"there are more than {MOST_KERNELS} kernels, which is the limit; "
            "choose one from torsion_basis(J, ell) and pass it to DLIsogeny"
        )


def _check_planes(minimal: Polynomial, q: Scalar) -> None:
    """
    Refuse too many planes, given a polynomial that Frobenius satisfies on all of the torsion.

    Unless its square is the scalar ``q``, it keeps at most ``2 ell + 2`` planes.
    """
    ell, x = minimal.base_ring().order(), minimal.parent().gen()
    if (x * x - q) % minimal == 0:
        in_two_parts = (ell + 1) ** 2 if minimal.roots() else ell * ell + 1
        check_number((ell + 1) * (ell * ell + 1) if minimal.degree() == 1 else in_two_parts)


def _planes(space: TorsionSpace, wanted: Callable[[SageMatrix], bool]) -> list[SageMatrix]:
    """Return the stable isotropic planes of ``space`` on which the matrix of Frobenius is ``wanted``."""
    if space.dimension < 2:
        return []
    frobenius = space.frobenius_matrix()
    if space.dimension == 4 and (space.ell + 1) ** 3 > MOST_KERNELS:
        _check_planes(
            polynomial_ring(space.scalars)(list(pari(frobenius).minpoly().Vecrev())), space.base.field.order()
        )
    return [plane for plane, action in stable_planes(frobenius, space.gram_matrix()) if wanted(action)]


def _kernels(space: TorsionSpace, wanted: Callable[[SageMatrix], bool]) -> list[Kernel]:
    point = cache(space.point)  # Many planes share a row.
    bases: list[Any] = [[point(row) for row in plane.rows()] for plane in _planes(space, wanted)]
    return [Kernel(space.base, space.extension, space.ell, basis) for basis in bases]


def _semisimple_space(torsion: PrimaryParts, u: Polynomial) -> TorsionSpace:
    """Return the points among which lie the planes where Frobenius is semisimple with polynomial ``u``."""
    return torsion.space([factor for factor, _ in u.factor()], semisimple_order(u))


def most_jordan_planes(torsion: PrimaryParts, u: Polynomial) -> int:
    """
    Bound the number of planes on which Frobenius is one Jordan block with polynomial ``u``.

    Their points have ``ell`` times the degree of the eigenvectors, which alone are computed here.
    """
    if u.is_squarefree() or u.parent()(torsion.minimal).is_squarefree():
        return 0
    eigenspace = _semisimple_space(torsion, u)
    if eigenspace.dimension == 1:
        return 1
    if eigenspace.dimension > 2 or torsion.reduced != u * u:
        return 0
    # Two blocks of size 2 give a binary quadratic form, and ell planes for each of its zeros: two or none.
    return 2 * torsion.ell


def most_planes(torsion: PrimaryParts, u: Polynomial) -> int:
    """Bound the number of stable isotropic planes with ``u``, one of the :func:`plane_polynomials`."""
    if u.gcd(torsion.reduced // u).is_one():
        return 1
    semisimple = _planes(_semisimple_space(torsion, u), lambda action: action.charpoly() == u)
    return len(semisimple) + most_jordan_planes(torsion, u)


def kernels_with(torsion: PrimaryParts, polynomials: list[Polynomial], max_degree: int) -> list[Kernel]:
    """Return the kernels on which Frobenius has one of these polynomials."""
    ell, subject = torsion.ell, f"a kernel of order {torsion.ell}^2"
    check_degree(max(map(semisimple_order, polynomials), default=1), max_degree, subject)
    _check_planes(torsion.reduced.parent()(torsion.minimal), torsion.model.field.order())
    with_block = [u for u in polynomials if most_jordan_planes(torsion, u)]
    check_degree(max((ell * semisimple_order(u) for u in with_block), default=1), max_degree, subject)

    def with_polynomial(u: Polynomial) -> list[Kernel]:
        kernels = _kernels(_semisimple_space(torsion, u), lambda action: action.charpoly() == u)
        if u in with_block:
            space = torsion.space([u.factor()[0][0]], ell * semisimple_order(u))
            kernels += _kernels(space, lambda action: not action.is_scalar())
        return kernels

    return [kernel for u in polynomials for kernel in with_polynomial(u)]


def _kernels_of_degree(torsion: DivisionTorsion | TwoTorsion, degree: int) -> list[Kernel]:
    return _kernels(torsion.space(degree), lambda action: matrix_order(action) == degree)


def rational_kernels(torsion: TorsionSource, max_degree: int) -> list[Kernel]:
    """Return every stable isotropic plane once, those over the smallest fields first."""
    if isinstance(torsion, PrimaryParts):
        kernels = kernels_with(torsion, plane_polynomials(torsion.reduced, torsion.model.field.order()), max_degree)
        return sorted(kernels, key=lambda kernel: kernel.extension.degree)
    # A plane has a point of its own degree, which is the order of an element of GL(2, ell).
    ell = torsion.ell
    degrees = [d for d in sorted(torsion.possible_degrees) if not (ell * ell - 1) % d or not (ell * ell - ell) % d]
    kernels = [kernel for degree in degrees for kernel in _kernels_of_degree(torsion, degree)]
    check_degree(
        max((kernel.extension.degree for kernel in kernels), default=1),
        max_degree,
        f"a kernel of order {torsion.ell}^2",
    )
    return kernels
