"""The isogeny as a map: images, duals, composites and chains."""

import pytest
from sage.categories.morphism import Morphism
from sage.libs.pari.all import pari
from sage.matrix.special import identity_matrix
from sage.misc.latex import latex
from sage.misc.prandom import choice, random
from sage.misc.randstate import seed
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import DivisorClass, DLIsogeny, isogenies, torsion_basis, weil_pairing
from sage_dl.examples import paper_example, split_example
from sage_dl.surfaces import sage_points

from ..families import bruin_flynn_testa, flynn, random_bruin_flynn_testa
from ..oracles import add, codomain_weil_polynomial, is_zero, pairing, weil_polynomial
from ..small_fields import all_classes, random_class, random_curve
from ..supersingular import isotropic_pair, supersingular_curve, torsion_point, walk
from ..tiny_surfaces import check_isogeny


def small_isogenies(q, ell, degree, number):
    while number > 0:
        found = isogenies(random_curve(GF(q, "a"), degree, choice([-1, 2, 3])), ell)[:2]
        number -= len(found)
        yield from found


@pytest.mark.slow
@pytest.mark.parametrize("degree", [5, 6])
@pytest.mark.parametrize("q, ell", [(5, 3), (7, 3), (3, 5), (7, 5), (3, 7), (5, 7)])
def test_whole_groups(q, ell, degree):
    for phi in small_isogenies(q, ell, degree, 3):
        group = all_classes(phi.domain_curve())
        images = {D: phi(D) for D in group}
        P, Q = phi.kernel_generators()
        span = [i * P + j * Q for i in range(ell) for j in range(ell)]
        assert all(is_zero(phi(D)) for D in span[: ell + 2])
        for D in group:
            other = choice(group)
            assert images[D + other] == add(images[D], images[other])
            assert is_zero(images[D]) == (D in span)
        if not phi.is_split():
            dual = phi.dual()
            assert all(dual(images[D]) == ell * D for D in group[::3])


@pytest.mark.parametrize("ell", [3, 5, 7])
def test_pairing_is_raised_to_the_degree(ell):
    order = 11
    curve = supersingular_curve(ell * order)
    seen = set()
    for _ in range(6):
        phi = DLIsogeny(curve, isotropic_pair(curve, ell))
        P, Q = torsion_point(curve, order), torsion_point(curve, order)
        value = pairing(phi(P), phi(Q), order)
        curve = curve if phi.is_split() else phi.codomain_curve()
        assert value == weil_pairing(P, Q, order) ** ell
        seen.add(value)
    assert len(seen) > 1


@pytest.mark.slow
def test_pairing_on_products_agrees_with_sage():
    phi = next(phi for phi in walk(supersingular_curve(3 * 5), 3) if phi.is_split())
    for _ in range(4):
        P, Q = (torsion_point(phi.domain_curve(), 5) for _ in range(2))
        assert pairing(phi(P), phi(Q), 5) == weil_pairing(P, Q, 5) ** 3
        assert (-phi)(P) == tuple(-A for A in phi(P))


@pytest.mark.parametrize("ell", [3, 5, 7, 13, 31])
def test_fast_evaluation_matches_the_plain_one(ell):
    curve = supersingular_curve(ell, smallest=10**6)
    for model in ("conic", "normalized", "normalized", "conic"):
        while (phi := DLIsogeny(curve, isotropic_pair(curve, ell), model=model)).is_split():
            pass
        D = random_class(curve)
        assert phi.dual()(phi(D)) == ell * D
        point_map = phi._steps[0]._maps[D._extension]
        assert point_map.fast(D._point) == point_map.plain(D._point)
        curve = phi.codomain_curve()


def test_conjugate_factors_and_points_over_extensions():
    phi = DLIsogeny(*bruin_flynn_testa(GF(11), -1, QQ(1) / 2, -1))
    curve = phi.domain_curve()
    assert [E.base_ring().order() for E in phi.elliptic_factors()] == [121, 121]
    assert codomain_weil_polynomial(phi) == weil_polynomial(curve)
    for degree in (1, 2, 3):
        D, E = (random_class(curve, GF(11**degree, "c")) for _ in range(2))
        assert phi(D + E) == add(phi(D), phi(E))


def test_conjugate_factors_over_the_rationals():
    curve, kernel = bruin_flynn_testa(QQ, -1, QQ(1) / 2, -1)
    phi, x = DLIsogeny(curve, kernel), polygen(QQ)
    assert phi.elliptic_factors()[0].base_ring().discriminant() == -3
    D = DivisorClass(curve, x**2, (1 - 3 * x / 2) * QuadraticField(2).gen())
    assert phi(2 * D + DivisorClass(curve, *kernel[0])) == add(phi(D), phi(D))
    assert not is_zero(phi(D))


@pytest.mark.parametrize("model", ["conic", "normalized", "minimal"])
def test_rational_points_go_across_and_back(model):
    x = polygen(QQ)
    curve, _ = flynn(QQ)
    phi = DLIsogeny(curve, [(x, 16), (x - 4, 16 * QuadraticField(5).gen())], model=model)
    y = QuadraticField(curve.hyperelliptic_polynomials()[0](2), "y").gen()
    for D in (DivisorClass(curve, x, 16), DivisorClass(curve, x - 2, y)):
        assert phi.dual()(phi(D)) == 5 * D
    curve, kernel = HyperellipticCurve(x**6 + 9), [(x**2, 3), (1, x**3)]
    psi, D = DLIsogeny(curve, kernel, model=model), DivisorClass(curve, x**2 + 2, 1)
    assert 360 * D != 0 and psi(D).base_ring() is QQ
    assert psi.dual()(psi(D)) == 3 * D


def test_a_curve_with_no_real_point():
    x, i = polygen(QQ), QuadraticField(-1).gen()
    curve = HyperellipticCurve(-(x**6) - 4)
    phi = DLIsogeny(curve, [(x**2, 2 * i), (1, i * x**3)])
    D = DivisorClass(curve, x**2 + 2, 2)
    assert phi(D) != 0 and phi(D).base_ring() is QQ
    assert phi.dual()(phi(D)) == 3 * D


def test_two_torsion_and_zero():
    curve = supersingular_curve(15)
    x = polygen(curve.base_ring())
    for ell in (3, 5):
        while (phi := DLIsogeny(curve, isotropic_pair(curve, ell))).is_split():
            pass
        for T in (DivisorClass(curve, a, 0) for a in (x, x**2 - 1, x**2 + x, 1)):
            assert (2 * phi(T)).is_zero() and phi(T).is_zero() == T.is_zero()
            assert phi.dual()(phi(T)) == T


def test_sage_points_give_sage_points():
    field = GF(101)
    for _ in range(12):
        curve, kernel = random_bruin_flynn_testa(field)
        phi, D = DLIsogeny(curve, kernel), random_class(curve)
        if phi.is_split():
            continue
        a, b, _ = D.triple()
        image = phi(curve.jacobian()(field)([a, b]))
        assert phi(D) == image
        assert sage_points.is_sage_point(image) == sage_points.can_hold(phi._steps[0].codomain)
        assert phi(2 * D) == image + image
        if sage_points.is_sage_point(image):
            assert image.parent() == phi.codomain()(field)
        large = GF(101**2, "s")
        E = random_class(curve, large)
        assert phi(E) == phi(curve.change_ring(large).jacobian()(large)(list(E.triple()[:2])))


@pytest.mark.parametrize("N", [9, 15, 27, 175])
def test_chains(N):
    curve = supersingular_curve(3 * N, smallest=1000)
    while (start := DLIsogeny(curve, isotropic_pair(curve, 3))).is_split():
        pass
    curve = start.codomain_curve()
    P, Q = isotropic_pair(curve, N)
    phi, D = DLIsogeny(curve, [P, P + Q, 3 * Q]), random_class(curve)
    assert phi.degree() == N**2 and len(phi.factors()) > 1 and phi.verify()
    assert phi(P) == 0 == phi(Q)
    assert phi.dual()(phi(D)) == N * D
    assert phi == DLIsogeny(curve, phi.kernel_generators(), ell=N)
    assert (phi.dual() * phi).action_on_differentials() == N * identity_matrix(2)
    while phi(R := torsion_point(curve, N)) == 0:
        pass
    for kernel, message in [([P, Q, R], "too many"), ([P, 15 * Q], "too few|wrong order")]:
        with pytest.raises(ValueError, match=message):
            DLIsogeny(curve, kernel)
    while weil_pairing(P, R, N) == 1:
        R = torsion_point(curve, N)
    with pytest.raises(ValueError, match="not isotropic"):
        DLIsogeny(curve, [P, R])


@pytest.mark.slow
def test_chains_that_split():
    steps = walk(supersingular_curve(9), 3)
    curve = next(phi for phi in steps if phi.is_split()).domain_curve()
    outcomes = set()
    for _ in range(400):
        kernel = isotropic_pair(curve, 9)
        if DLIsogeny(curve, [3 * D for D in kernel]).is_split():
            check_isogeny(DLIsogeny(curve, kernel))
            outcomes.add("early")
        elif (phi := DLIsogeny(curve, kernel)).is_split():
            assert codomain_weil_polynomial(phi) == weil_polynomial(curve)
            assert all(is_zero(phi(D)) for D in kernel)
            outcomes.add("last")
        if len(outcomes) == 2:
            break
    assert outcomes == {"early", "last"}


def test_equality_signs_and_composites():
    phi = paper_example()
    P, Q = phi.kernel_generators()
    same = DLIsogeny(phi.domain(), [P + Q, -Q])
    D = random_class(phi.domain_curve())
    negated = -phi
    assert isinstance(phi, Morphism)
    assert phi == same and hash(phi) == hash(same) and phi != -phi and -negated == phi
    assert (-phi)(D) == -phi(D) and (-phi.dual())(phi(D)) == -3 * D
    assert (-phi).dual() * -phi == phi.dual() * phi
    assert (phi * phi.dual() * phi)(D) == 3 * phi(D)
    assert phi != DLIsogeny(phi.domain(), [P, Q], model="normalized")
    with pytest.raises(ValueError, match="cannot compose"):
        phi * phi
    with pytest.raises(ValueError, match="another curve"):
        phi(phi(D))
    assert r"\xrightarrow{(3, 3)}" in latex(phi) and r"\times" in latex(split_example())
    assert latex(phi) in latex(isogenies(phi.domain(), 3))


def test_multiplication_by_ell_is_equal_along_any_route_in_small_characteristic():
    x = polygen(GF(49, "a"))
    curve = HyperellipticCurve(x**5 + 1)
    routes = [phi.dual() * phi for phi in isogenies(curve, 5)[:12] if not phi.is_split()][:2]
    assert routes[0] == routes[1] != -routes[1]


def test_a_dual_has_a_kernel_and_a_conic_over_finite_fields():
    phi = paper_example()
    dual = phi.dual()
    assert all(dual(D) == 0 for D in dual.kernel_generators())
    assert dual.conic().is_smooth()
    assert all(phi(D) == 0 or dual(phi(D)) == 0 for D in torsion_basis(phi.domain(), 3))


@pytest.mark.slow
def test_kernels_of_isogenies_found_over_the_rationals():
    x = polygen(QQ)
    cases = [(flynn(QQ)[0], 5), (bruin_flynn_testa(QQ, 2, -3, -4)[0], 3)]
    cases += [(HyperellipticCurve(x**6 - 5 * x**3 + 4), 3)]
    for curve, ell in cases:
        found = isogenies(curve, ell)
        assert found
        for phi in found:
            again = DLIsogeny(curve, phi.kernel_generators(), model="minimal")
            assert again.projection() == phi.projection() and again.codomain() == phi.codomain()


def test_results_are_reproducible_and_leave_random_state_alone():
    curve, kernel = bruin_flynn_testa(GF(10**9 + 7), 3, 5, 11)
    results = []
    for value in (1, 2):
        with seed(value):
            expected = random()
        with seed(value):
            state = pari.getrand()
            phi = DLIsogeny(curve, kernel)
            phi.dual()(phi(kernel[0]))
            results.append(phi.codomain_curve())
            assert random() == expected and pari.getrand() == state
    assert results[0] == results[1]
