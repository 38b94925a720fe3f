"""Kernels of every shape, and walks."""

from hashlib import sha256

import pytest
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_ring import polygen
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import AbelianSurface, DLIsogeny, isogenies, torsion_basis, weil_pairing

from ..oracles import pairing
from ..supersingular import supersingular_curve
from ..tiny_surfaces import check_isogeny, random_kernel, random_surface


def supersingular_square(p):
    E = EllipticCurve(GF(p**2, "i", modulus=[1, 0, 1]), [1, 0] if p % 4 == 3 else [0, 1])
    return AbelianSurface((E, E))


@pytest.mark.parametrize(
    "shape", [(6720, 6720, 1, 1), (16, 8, 1, 2), (16, 4, 1, 4), (24, 24, 1, 1), (48, 12, 2, 4), (7, 7, 7, 7)]
)
def test_any_shape_with_no_torsion_above_the_kernel(shape):
    A = supersingular_square(6719)
    # The orders of a symplectic pair multiply to the level.
    N = shape[0] * shape[2]
    shape = shape[0], shape[1], shape[2], N // shape[1]
    kernel = random_kernel(torsion_basis(A, shape[0]), shape)
    phi = DLIsogeny(A, [*kernel, sum(kernel)])
    assert phi.ell() == N and phi.degree() == N * N
    P, Q = A.random_element(), A.random_element()
    assert not any(map(phi, kernel)) and phi.dual()(phi(P)) == N * P and phi.verify()
    assert pairing(phi(P), phi(Q), 6720) == weil_pairing(P, Q, 6720) ** N


def test_chains_pass_through_products():
    A, through = AbelianSurface(HyperellipticCurve(polygen(GF(53**2, "a")) ** 6 + 1)), 0
    basis = torsion_basis(A, 27)
    while through < 2:
        phi = DLIsogeny(A, random_kernel(basis, (27, 27, 1, 1)))
        if any(step.is_split() for step in phi.factors()[:2]):
            check_isogeny(phi)
            through += 1


def test_conjugates_complete_a_kernel():
    completed = 0
    while completed < 2:
        A = random_surface(5, "Jacobian")
        for phi in isogenies(A, 2, two_step=True)[:2]:
            P, Q, R = phi.kernel_generators()
            try:
                again = DLIsogeny(A, [P, Q])
            except ValueError as error:
                assert "too few" in str(error)
                continue
            assert again(R) == 0 and again.degree() == 16
            completed += 1


def test_an_isogeny_ends_on_the_given_model():
    A = supersingular_square(59)
    for phi in isogenies(A, 3)[::5]:
        if phi.is_split():
            target = tuple(E.change_weierstrass_model(2, 1, 3, 4) for E in reversed(phi.elliptic_factors()))
        else:
            f = phi.codomain_curve().hyperelliptic_polynomials()[0]
            target = HyperellipticCurve(f(f.parent().gen() + 1).reverse(6) - 1, 2)
        psi = DLIsogeny(A, phi.kernel_generators(), codomain=target)
        assert AbelianSurface(psi.codomain()) == AbelianSurface(target) and len(psi.factors()) == 1
        check_isogeny(psi)


@pytest.mark.slow
@pytest.mark.parametrize("p, ell", [(23, 2), (23, 3), (19, 3)])
def test_continuations_are_the_steps_that_do_not_turn_back(p, ell):
    for phi in isogenies(supersingular_square(p), ell)[:: ell**3]:
        back = phi.dual().kernel_generators()
        steps, forward = list(phi.continuations()), [i * back[0] + back[1] for i in range(ell)] + [back[0]]
        assert len(steps) == ell**3 and all(psi(D) for psi in steps for D in forward)
        assert not any(psi.kernel_generators() == steps[0].kernel_generators() for psi in steps[1:])
        assert all(any(map(steps[0], psi.kernel_generators())) for psi in steps[1:])
        check_isogeny(steps[-1])
    with pytest.raises(IndexError, match="continuations"):
        phi.continuations()[ell**3]


@pytest.mark.parametrize("ell, digest", [(2, "84e173b10117"), (3, "741fa8acce00")])
def test_a_walk_is_the_same_on_every_sage_and_from_every_model(ell, digest):
    curve, ends = supersingular_curve(3 * 2**30), set()
    z = polygen(curve.base_ring())
    start = DLIsogeny(curve, [(z, 0), (z**2 - 1, 0)]).continuations()[1].continuations()[5]
    first = min(isogenies(start.codomain(), ell, model="normalized"), key=lambda phi: repr(phi.codomain()))
    for model in ("conic", "normalized"):
        phi = DLIsogeny(first.domain(), first.kernel_generators(), model=model)
        for index in (3, 7, 0, 5):
            phi = phi.continuations()[index]
        ends.add(sha256(repr(phi.codomain_curve().hyperelliptic_polynomials()).encode()).hexdigest()[:12])
    # Sage 10.9 and passagemath both run this, so it pins them to each other and to earlier releases.
    assert ends == {digest}


def test_continuations_need_rational_kernels():
    phi = isogenies(HyperellipticCurve(polygen(GF(11)) ** 6 + 1), 3)[0]
    with pytest.raises(ValueError, match="not all of the next kernels are rational"):
        phi.continuations()
