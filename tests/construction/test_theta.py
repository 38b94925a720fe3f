"""Long 2-chains in theta coordinates, against Richelot's steps taken one by one."""

import pytest
from sage.misc.persist import dumps, loads
from sage.misc.prandom import choice
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring import polygen
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from benchmarks.instances import diamond
from sage_dl import AbelianSurface, DLIsogeny, isogenies, weil_pairing
from sage_dl.morphisms import chain
from sage_dl.steps.step import parts_of
from sage_dl.steps.theta import ThetaSteps

from ..oracles import weil_polynomial
from ..supersingular import isotropic_pair, supersingular_curve, torsion_point

pytestmark = pytest.mark.core


def plain_chain(*arguments, **options):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(chain, "_SHORTEST_IN_THETA", 10**6)
        return DLIsogeny(*arguments, **options)


def theta_lengths(phi):
    return [step.length for step in phi._steps if isinstance(step, ThetaSteps)]


def compared(domain, kernel, **options):
    """Return the isogeny, once it has the plain chain's steps and images."""
    phi, plain = DLIsogeny(domain, kernel, **options), plain_chain(domain, kernel)
    assert not theta_lengths(plain) and repr(phi) == repr(plain)
    A = AbelianSurface(domain)
    small = [(P.order() // 4) * P for P in map(A, kernel)]
    for P in [*(A.random_element() for _ in range(4)), *small, A.zero()]:
        assert phi(P) == plain(P)
    assert not any(map(phi, kernel))
    assert [step.stored() for step in parts_of(phi._steps)] == [step.stored() for step in plain._steps]
    return phi


def away_from(curve, ell, model="conic"):
    for _ in range(3):
        phi = DLIsogeny(curve, isotropic_pair(curve, ell), model=model)
        curve = curve if phi.is_split() else phi.codomain_curve()
    return curve


def of_order(A, N, exponent):
    """Return two points that span (Z/N)^2, in a group that ``exponent`` kills."""
    while True:
        P, Q = (exponent.odd_part() * A.random_element() for _ in range(2))
        P, Q = (R.order() // N * R for R in (P, Q))
        if all(N // 2 * R for R in (P, Q, P + Q)):
            return [P, Q]


@pytest.mark.parametrize("model", ["conic", "normalized"])
def test_quintics_and_sextics(model):
    curve = away_from(supersingular_curve(2**10 * 13, smallest=10**12), 13, model)
    kernel = isotropic_pair(curve, 2**10)
    phi = compared(curve, kernel, ell=2, check=False)
    assert theta_lengths(phi) == [8] and len(phi.factors()) == 10 and phi.verify()
    A = AbelianSurface(curve)
    D, upper = A.random_element(), A.change_ring(curve.base_ring().extension(2)).random_element()
    assert phi.dual()(phi(D)) == 2**10 * D and len(phi.dual().factors()) == 10
    assert phi(upper + D) == phi(upper) + phi(D)
    assert loads(dumps(phi)) == phi and loads(dumps(phi.dual()))(phi(D)) == 2**10 * D
    # A point that meets infinity is left to Richelot's steps.
    if model == "conic":
        x = polygen(curve.base_ring())
        f = curve.hyperelliptic_polynomials()[0]
        x0 = next(c for c in iter(curve.base_ring().random_element, None) if f(c).is_square())
        P = A(x - x0, f(x0).sqrt())
        assert phi(P + D) == phi(P) + phi(D)


def test_a_diamond_with_no_torsion_above_the_kernel():
    curves, kernel, _, j_invariants = diamond(64, 24)
    phi = compared(curves, kernel, ell=2)
    assert theta_lengths(phi) == [21] and {E.j_invariant() for E in phi.elliptic_factors()} == j_invariants


def test_a_mixed_order():
    curve = away_from(supersingular_curve(2**8 * 9 * 13, smallest=10**6), 13)
    kernel = [P + Q for P, Q in zip(isotropic_pair(curve, 2**8), isotropic_pair(curve, 9))]
    assert theta_lengths(compared(curve, kernel)) == [6]


@pytest.mark.slow
def test_chains_that_meet_products():
    """In so small a field a step in fifty splits, and points in special position are common."""
    curve = away_from(supersingular_curve(2**8 * 3 // 8), 3)
    lengths = {tuple(theta_lengths(compared(curve, isotropic_pair(curve, 2**8)))) for _ in range(8)}
    curve = HyperellipticCurve(polygen(curve.base_ring()) ** 5 - polygen(curve.base_ring()))
    lengths |= {tuple(theta_lengths(compared(curve, isotropic_pair(curve, 2**8)))) for _ in range(8)}
    assert (6,) in lengths and len(lengths) > 2


@pytest.mark.slow
def test_a_prime_field_without_a_root_of_minus_one():
    p = supersingular_curve(2**12 * 3, smallest=10**4).base_ring().characteristic()
    x = polygen(GF(p))
    curve = HyperellipticCurve(x**5 - x)
    lengths = []
    for _ in range(6):
        curve = choice([phi for phi in isogenies(curve, 3) if not phi.is_split()]).codomain_curve()
        lengths += theta_lengths(compared(curve, of_order(AbelianSurface(curve), 2**10, p + 1)))
    assert len(lengths) >= 3 and max(lengths) >= 6


def test_an_ordinary_surface_with_little_rational_torsion():
    field, N = GF(1009), 2**8
    curves = (EllipticCurve(field, [field.random_element(), field.gen() * b]) for b in range(1, 1009) for _ in range(9))
    found = ((E, P) for E in curves if E.order() == 4 * N for P in E.gens() if P.order() == 4 * N)
    (E1, P1), (E2, P2) = next(found), next(found)
    glued = next(phi for ell in (3, 5) for phi in isogenies((E1, E2), ell) if not phi.is_split())
    phi = compared(glued.codomain_curve(), [glued((4 * P1, E2(0))), glued((E1(0), 4 * P2))])
    assert 0 < sum(theta_lengths(phi)) < 6
    assert weil_polynomial(phi.codomain_curve()) == ZZ["x"](E1.frobenius_polynomial()) ** 2


@pytest.mark.parametrize("level", [1, 2, 3, 4, 7, 9])
@pytest.mark.parametrize("check", [True, False])
def test_a_kernel_that_stops_being_isotropic(level, check):
    curve = away_from(supersingular_curve(2**10 * 13, smallest=10**6), 13)
    P, Q = isotropic_pair(curve, 2**10)
    errors = []
    spoilers = (torsion_point(curve, 2**level) for _ in range(100))
    R = next(R for R in spoilers if weil_pairing(P, R, 2**10).multiplicative_order() == 2**level)
    for build in (DLIsogeny, plain_chain):
        with pytest.raises(ValueError, match=f"step {11 - level} of 10.*not isotropic") as caught:
            build(curve, [P, Q + R], ell=2, check=check)
        errors.append(str(caught.value))
    assert errors[0] == errors[1]


def test_generators_that_do_not_span():
    curve = away_from(supersingular_curve(2**10 * 13, smallest=10**6), 13)
    P, Q = isotropic_pair(curve, 2**10)
    for kernel in ([P, 2 * Q], [P, 3 * P], [P, P + 2**5 * Q]):
        with pytest.raises(ValueError, match="too few independent generators"):
            DLIsogeny(curve, kernel, ell=2, check=False)
