"""Richelot's isogeny, gluing, diamonds and descent, over every kind of field."""

import pytest
from sage.matrix.constructor import matrix
from sage.matrix.special import identity_matrix
from sage.misc.persist import dumps, loads
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.number_field.number_field import NumberField, QuadraticField
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.power_series_ring import PowerSeriesRing
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from benchmarks import stress_surfaces
from sage_dl import AbelianSurface, DivisorClass, DLIsogeny, EllipticProduct, is_isomorphic, isogenies, torsion_basis
from sage_dl.construction.richelot import Richelot
from sage_dl.steps.matrix import MatrixStep
from sage_dl.steps.richelot import RichelotStep
from sage_dl.surfaces.auxiliary import auxiliary_points

from ..oracles import surface_weil_polynomial
from ..small_fields import all_classes
from ..tiny_surfaces import KINDS, check_isogeny, random_coordinates, random_surface

x = polygen(QQ)


@pytest.mark.slow
def test_a_short_stress_run():
    counts, failures = stress_surfaces.run(150, seed=1)
    assert not failures
    assert all(counts[kind] for kind in ("gluing", "diamond", "richelot step", "from a Weil restriction"))


def test_richelot_on_whole_groups():
    z, seen = polygen(GF(5)), 0
    for f in (
        z**5 - z,
        2 * z * (z**2 + 2) * (z**2 + z + 1),
        (z**2 + 2) * (z**4 + z**2 + 2),
        z**6 + z + 2,
        z**5 + z**2 + 2 * z,
    ):
        for phi in isogenies(HyperellipticCurve(f), 2)[:4]:
            (P, Q), seen = phi.kernel_generators(), seen + 1
            for D in all_classes(phi.domain_curve()):
                assert phi.dual()(phi(D)) == 2 * D and (phi(D) == 0) == (D in (0, P, Q, P + Q))
    assert seen > 6


def test_richelot_keeps_the_differentials():
    """Move a point to first order, and see Abel's sums of its image move alike."""
    z, series = polygen(GF(1009)), PowerSeriesRing(GF(1009), "e", default_prec=3)
    G = [z**2 + 3 * z + 5, z**2 + 7 * z + 1, z**2 + 100 * z + 77]
    f, splitting = G[0] * G[1] * G[2], Richelot(*([series(c) for c in g] for g in G), [series(c) for c in (0, 1, 0)])
    u, v = [c for c in GF(1009) if f(c).is_square()][:2]
    ys = f(u + series.gen()).add_bigoh(3).sqrt(), series(f(v).sqrt())
    slope = (ys[0] - ys[1]) / (u + series.gen() - v)
    a0, a1, b0, b1 = splitting.generic_image(((u + series.gen()) * v, -u - v - series.gen(), ys[1] - slope * v, slope))
    # On a class (a, b), the sums of dz/w and z dz/w are the traces of -da/(a' b) and of z times that.
    a, b = z**2 + a1[0] * z + a0[0], b1[0] * z + b0[0]
    form = -(a1[1] * z + a0[1]) * b.xgcd(a)[1]
    assert [(form * z**i % a)[1] for i in (0, 1)] == [1 / ys[0][0], u / ys[0][0]]
    phi = DLIsogeny(HyperellipticCurve(f), [(g, 0) for g in G], model="normalized")
    assert phi.action_on_differentials() == 1


def test_the_two_routes_of_a_point_agree():
    while not (found := [phi for phi in isogenies(random_surface(1009, "Jacobian"), 2) if not phi.is_split()]):
        pass
    for step in (phi._steps[0] for phi in found if isinstance(phi._steps[0], RichelotStep)):
        for _ in range(5):
            D = AbelianSurface(found[0].domain()).random_element()._point
            assert step.splitting.image(D) == step.splitting.plain_image(D)
    check_isogeny(found[0])


def check_over_an_infinite_field(phi, P):
    assert phi.verify() and not any(map(phi, phi.kernel_generators()))
    assert phi(P) != 0 and phi.dual()(phi(P)) == phi.ell() * P
    assert (phi.dual() * phi).action_on_differentials() == phi.ell() * identity_matrix(2)
    assert loads(dumps(phi)) == phi and loads(dumps(phi))(P) == phi(P)
    assert AbelianSurface(phi.codomain()).base_ring() is AbelianSurface(phi.domain()).base_ring()


def reduction(A, p):
    if isinstance(A, EllipticProduct):
        return EllipticProduct(*(E.change_ring(GF(p)) for E in A.factors()))
    return AbelianSurface(HyperellipticCurve(*(f.change_ring(GF(p)) for f in A.curve().hyperelliptic_polynomials())))


def check_over_the_rationals(phi, P):
    check_over_an_infinite_field(phi, P)
    for p in (101, 103):
        assert surface_weil_polynomial(reduction(phi.domain(), p)) == surface_weil_polynomial(
            reduction(phi.codomain(), p)
        )


def test_a_richelot_kernel_that_is_rational_only_as_a_set():
    K = NumberField(x**3 - x - 1, "c")
    G = polygen(K) ** 2 + K.gen() * polygen(K) + K.gen() ** 2
    f = (x**2 + x * K.gen().matrix() + K.gen().matrix() ** 2).det()
    curve = HyperellipticCurve(f)
    check_over_the_rationals(DLIsogeny(curve, [(G, 0)], model="minimal"), DivisorClass(curve, 1, x**3))
    i = QuadraticField(-1).gen()
    curve = HyperellipticCurve((x**2 + 3) * ((x**2 + x) ** 2 + 4))
    phi = DLIsogeny(curve, [(polygen(i.parent()) ** 2 + x + 2 * i, 0)])
    check_over_the_rationals(phi, DivisorClass(curve, 1, x**3 + x**2))
    with pytest.raises(ValueError, match="not Galois-stable"):
        z = polygen(i.parent())
        DLIsogeny(HyperellipticCurve((x**2 + 1) * (x**3 - x)), [((z - i) * z, 0), ((z + i) * (z - 1), 0)])


def test_a_two_step_isogeny_through_an_irrational_surface():
    # LMFDB 249.a: its two curves are joined in degree 16, and neither has a Richelot isogeny.
    curve = HyperellipticCurve(x**2 + x, x**3 + 1)
    for p in (5, 7, 11, 13):
        small = curve.change_ring(GF(p))
        other = HyperellipticCurve(-(x**5) + x**3 + x**2 + 3 * x + 2, x**3 + 1).change_ring(GF(p))
        found = isogenies(small, 2, two_step=True)
        assert any(is_isomorphic(phi.codomain(), other) for phi in found)
        check_isogeny(found[0])


def test_gluing_over_the_rationals_and_back():
    E, F = EllipticCurve([-25, 0]), EllipticCurve([0, 5, 0, 4, 0])
    A = EllipticProduct(E, F)
    P = A(E(-4, 6), F(2, 6))
    glue = DLIsogeny(A, [(E(0, 0), F(0, 0)), (E(5, 0), F(-1, 0))], model="minimal")
    check_over_the_rationals(glue, P)
    check_over_the_rationals(DLIsogeny(A, [(E(0, 0), 0), (0, F(-4, 0))], model="minimal"), P)
    # A curve and its twist glue to a Weil restriction.
    T = EllipticCurve([0, 15, 0, 36, 0])
    onto_conjugates = DLIsogeny((F, T), [(F(0, 0), T(0, 0)), (F(-1, 0), T(-3, 0))])
    assert onto_conjugates.elliptic_factors()[0].base_ring().discriminant() == 12
    check_over_an_infinite_field(onto_conjugates, onto_conjugates.domain()(F(2, 6), 0))
    # 19a has a rational point of order 3, and another over the field of the cube roots of unity.
    K = QuadraticField(-3)
    E = EllipticCurve([0, 1, 1, -9, -15])
    R, S = E.change_ring(K)(5, 9), next(P for P in E.change_ring(K).torsion_points() if P[0] in QQ and P[1] not in QQ)
    diamond = DLIsogeny((E, E), [(R, R), (S, -S)])
    check_over_the_rationals(diamond, diamond.domain()(E(5, 9), 0))


def test_gluing_a_weil_restriction_over_the_rationals():
    s = QuadraticField(2).gen()
    E = EllipticCurve([0, -1 - s, 0, s, 0])
    W = EllipticProduct(E, base=QQ)
    phi = DLIsogeny(W, [W(E(0, 0)), W(E(s, 0))])
    check_over_an_infinite_field(phi, W.change_ring(QuadraticField(2))(E(1, 0), 0))
    twisted = DLIsogeny(W, [(E(0, 0), W.factors()[1](1, 0)), (E(1, 0), W.factors()[1](0, 0))])
    assert twisted.verify()
    for p in (7, 17):
        reduced = [EllipticCurve([0, -1 - root, 0, root, 0]) for root in GF(p)(2).sqrt(all=True)]
        assert surface_weil_polynomial(reduction(phi.codomain(), p)) == surface_weil_polynomial(
            EllipticProduct(*reduced)
        )


@pytest.mark.parametrize("constants", [QQ, GF(7)])
def test_families(constants):
    t = constants["t"].fraction_field().gen()
    z = polygen(t.parent())
    curve = HyperellipticCurve(z * (z**2 - 1) * (z**2 + z + t))
    phi = DLIsogeny(curve, [(z, 0), (z**2 - 1, 0)])
    check_over_an_infinite_field(phi, DivisorClass(curve, z - 1, 0))
    extension, point = next(auxiliary_points(phi._domain, 0))
    assert phi._steps[0].dual_image(extension, phi._steps[0].image(extension, point)) == phi._domain.over(
        extension
    ).multiple(2, point)
    E, F = EllipticCurve([0, -1 - t, 0, t, 0]), EllipticCurve(t.parent(), [-1, 0])
    glue = DLIsogeny((E, F), [(E(0, 0), F(0, 0)), (E(1, 0), F(1, 0))])
    check_over_an_infinite_field(glue, glue.domain()(E(0, 0), 0))
    twist = EllipticCurve([-t * t, 0])
    onto = DLIsogeny((F, twist), [(F(0, 0), twist(0, 0)), (F(1, 0), twist(t, 0))])
    check_over_an_infinite_field(onto, onto.domain()(F(0, 0), 0))


@pytest.mark.parametrize("q, a_invariants, ell", [(9, [-1, 0], 5), (81, [0, 1, 0, 0, 1], 5)])
@pytest.mark.slow
def test_diamonds_in_a_characteristic_below_ell(q, a_invariants, ell):
    E = EllipticCurve(GF(q), a_invariants)
    found = [phi for phi in isogenies((E, E), ell) if isinstance(phi._steps[0], MatrixStep)]
    inseparable = [phi for phi in found if any(f and f.power > 1 for row in phi._steps[0].entries for f in row)]
    assert inseparable
    for phi in inseparable[:3]:
        check_isogeny(phi)


@pytest.mark.slow
def test_supersingular_factors_descend_in_characteristic_three():
    seen = 0
    for a4, a6, b6 in ((1, 0, 1), (-1, 0, 1), (-1, 1, 2), (-1, 0, 0)):
        A = EllipticProduct(EllipticCurve(GF(3), [a4, a6]), EllipticCurve(GF(3), [a4, b6]))
        for phi in [*isogenies(A, 2), *isogenies(A, 2, two_step=True)]:
            if phi.is_split() and phi._steps[0].kind == "descended":
                check_isogeny(phi)
                seen += 1
    assert seen > 3


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_of_step_is_stored(kind):
    for two_step, ell in ((False, 2), (True, 2), (False, 3)):
        while not (found := isogenies(A := random_surface(7, kind), ell, two_step=two_step)):
            pass
        P = A.random_element()
        for phi in found[:3]:
            again = loads(dumps(phi))
            assert again == phi != -phi and again(P) == phi(P) and again.verify() and repr(again) == repr(phi)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("shape", [(2, 2, 1, 1), (3, 3, 1, 1), (4, 2, 1, 2), (4, 4, 1, 1)])
def test_a_subgroup_is_refused_exactly_if_frobenius_moves_it(kind, shape):
    N, refused = shape[0], 0
    while refused < 2:
        try:
            basis = torsion_basis(A := random_surface(7, kind), N, max_degree=6)
        except ValueError:
            continue
        rows, M = random_coordinates(shape), A.frobenius_matrix(N).lift()
        kernel = [sum(c * P for c, P in zip(row, basis)) for row in rows]
        if any((u[0] * v[2] + u[1] * v[3] - u[2] * v[0] - u[3] * v[1]) % N for u in rows for v in matrix(rows) * M):
            with pytest.raises(ValueError, match="not Galois-stable"):
                DLIsogeny(A, kernel)
            refused += 1
        else:
            check_isogeny(DLIsogeny(A, kernel))
