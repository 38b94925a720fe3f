"""Sums, multiples, Frobenius and matrices, against points, kernels and point counts."""

from itertools import product

import pytest
from sage.categories.homset import End, Hom
from sage.categories.rings import Rings
from sage.matrix.constructor import matrix
from sage.misc.persist import dumps, loads
from sage.misc.prandom import choice, randrange
from sage.misc.sage_unittest import TestSuite as SageTestSuite
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.function_field.constructor import FunctionField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField, QuadraticField
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import AbelianSurface, DLIsogeny, EllipticProduct, is_isomorphic, isogenies, torsion_basis, weil_pairing
from sage_dl.construction.elliptic_maps import EllipticMap
from sage_dl.examples import paper_example, split_example
from sage_dl.morphisms.isomorphism import Isomorphism
from sage_dl.steps.general import traces
from sage_dl.steps.matrix import MatrixStep
from sage_dl.steps.step import bound_of

from ..oracles import add, surface_weil_polynomial
from ..tiny_surfaces import KINDS, random_surface

T = polygen(ZZ)


def with_isogeny(q, kind):
    while not (found := isogenies(A := random_surface(q, kind), 2)):
        pass
    return A, choice(found)


def random_endomorphism(A, phi):
    """Return a small combination of Frobenius, its dual, automorphisms, and those of the quotient by ``phi``."""
    pi, behind = A.frobenius_endomorphism(), choice(AbelianSurface(phi.codomain()).automorphisms())
    terms = choice([pi, pi.dual()]), choice(A.automorphisms()), phi.dual() * behind * phi
    return sum(choice([-2, -1, 1, 2]) * f for f in terms)


def check_suite(value, capsys, *expected):
    SageTestSuite(value).run(verbose=True, raise_on_failure=True)
    report = capsys.readouterr().out
    assert all(f"_test_{name}" in report for name in ("category", "eq", "pickling", *expected))


@pytest.mark.parametrize("kind", KINDS)
def test_sages_own_suites(kind, capsys):
    A, phi = with_isogeny(7, kind)
    pi = A.frobenius_endomorphism()
    assert End(A) in Rings()
    check_suite(End(A), capsys, "associativity", "distributivity", "one", "zero", "elements")
    check_suite(split_example().parent(), capsys, "additive_associativity", "zero", "elements")
    for f in (pi, pi.dual(), phi + phi * pi, phi.parent().zero()):
        check_suite(f, capsys)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("q", [3, 7, 9])
def test_the_laws_on_points(kind, q):
    A, phi = with_isogeny(q, kind)
    f, g = (random_endomorphism(A, phi) for _ in range(2))
    large = A.change_ring(GF(q**3, "c")) if q != 9 else A
    P, Q = large.random_element(), large.random_element()
    assert (f + g)(P) == add(f(P), g(P)) and (f - g)(P) == f(P) - g(P) and (ZZ(-3) * f)(P) == -3 * f(P)
    assert f(P + Q) == add(f(P), f(Q)) and (phi * f * g)(P) == phi(f(g(P)))
    assert phi * (f + g) == phi * f + phi * g and (f + g) * f == f * f + g * f
    assert (f * g).dual() == g.dual() * f.dual() and f.dual().dual() == f and f + 1 != f and f - f == 0
    assert f.verify() and loads(dumps(phi * f)) == phi * f and loads(dumps(f))(P) == f(P)
    assert (f * g).action_on_differentials() == f.action_on_differentials() * g.action_on_differentials()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("q", [5, 9, 101])
def test_frobenius_against_point_counts(kind, q):
    A, phi = with_isogeny(q, kind)
    pi, chi, other = A.frobenius_endomorphism(), surface_weil_polynomial(A), phi.parent().codomain()
    assert pi.characteristic_polynomial() == chi == pi.dual().characteristic_polynomial()
    assert (1 - pi).degree() == chi(1) and (pi**3 - 1).degree() == chi.adams_operator_on_roots(3)(1)
    assert chi(pi) == 0 and pi * pi.dual() == q and phi * pi == other.frobenius_endomorphism() * phi
    assert (10**30 + pi).characteristic_polynomial() == chi(T - 10**30)
    assert (pi.dual() * pi)(P := A.random_element()) == q * P
    # Manin's congruence, and the Verschiebung commutes with an isogeny.
    V = pi.dual().action_on_differentials()
    assert V.charpoly().list() == [V.base_ring()(c) for c in chi.list()[2:]]
    after = other.frobenius_endomorphism().dual() * phi
    assert after.action_on_differentials() == (phi * pi.dual()).action_on_differentials()


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("q", [5, 11])
def test_invariants_against_kernels_and_the_pairing(kind, q):
    A, phi = with_isogeny(q, kind)
    f = random_endomorphism(A, phi)
    chi, beta = f.characteristic_polynomial(), f.dual() * f
    P = A.change_ring(GF(q**3, "c")).random_element()
    assert chi[0] == f.degree() and chi(f)(P) == 0
    bound, size = bound_of(f._steps), beta.trace() // 2
    assert 2 * bound >= size and bound**2 - size * bound + f.degree() >= 0
    assert beta(beta(P)) - beta.trace() // 2 * beta(P) + f.degree() * P == 0
    for N in (3, 4):
        basis, M = torsion_basis(A, N), f.matrix(N)
        assert M.charpoly() == chi.change_ring(M.base_ring())
        assert f(basis[1]) == sum(ZZ(c) * B for c, B in zip(M[1], basis))
        assert weil_pairing(f(basis[0]), basis[3], N) == weil_pairing(basis[0], f.dual()(basis[3]), N)
    points = [sum(c * B for c, B in zip(row, torsion_basis(A, 2))) for row in product(range(2), repeat=4)]
    killed = sum(not f(P) for P in points)
    assert f.degree() % killed == 0 and (killed > 1) == (f.degree() % 2 == 0)


def test_a_long_power_in_a_small_characteristic():
    zeta = next(f for f in AbelianSurface(polygen(GF(11)) ** 5 + 1).automorphisms() if f.trace() == -1)
    assert ((2 + zeta) ** 30).trace() == ((2 + CyclotomicField(5).gen()) ** 30).trace()


def test_the_kernel_of_a_sum():
    A = AbelianSurface(HyperellipticCurve(polygen(GF(11)) ** 6 + 1))
    f = 1 - A.frobenius_endomorphism()
    generators = f.kernel_generators()
    assert [P.order() for P in generators] == [12, 12] and all(P in A for P in generators)
    assert len({a * generators[0] + b * generators[1] for a, b in product(range(12), repeat=2)}) == A.cardinality()
    assert f.kernel_field() is GF(11) and f.ell() == 12 and End(A).one().kernel_generators() == []
    with pytest.raises(ValueError, match="no isogeny"):
        End(A).zero().kernel_generators()
    with pytest.raises(ValueError, match="characteristic 11 divides"):
        A.frobenius_endomorphism().kernel_generators()
    with pytest.raises(ValueError, match="does not scale"):
        (2 + next(g for g in A.automorphisms() if g * g == 1 and not g.trace())).ell()
    with pytest.raises(NotImplementedError, match="separable"):
        A.frobenius_endomorphism().rational_maps()


def test_a_refused_kernel_advises_what_works():
    dual = paper_example().dual()
    with pytest.raises(ValueError, match="max_degree="):
        dual.kernel_field(max_degree=1)
    assert dual.kernel_field(max_degree=50) is GF(997)


@pytest.mark.slow
def test_a_count_does_not_depend_on_the_order_of_calls():
    p = 2**61 - 1
    k = GF(p**2, "i", modulus=[1, 0, 1])
    E = EllipticCurve(k, [0, -4 - k.gen(), 0, 3 + k.gen(), 0])
    phi = next(f for f in isogenies(EllipticProduct(E, base=GF(p)), 2) if not f.is_split())
    A = AbelianSurface(phi.codomain())
    assert A.cardinality() * A.random_element() == 0 and abs(A.cardinality() - p * p) < 5 * p * 2**31


def test_a_matrix_between_different_fields_of_torsion():
    _, phi = with_isogeny(5, "Jacobian")
    for N in (2, 3):
        assert phi.matrix(N).rank() == (2 if N == 2 else 4)
    assert phi.matrix(3) * phi.dual().matrix(3) == 2


def test_the_bound_of_a_trace_is_needed():
    # Modulo 5 the differentials take these traces for -1 and 1; they are at the two ends of the range.
    E = EllipticCurve(GF(5), [1, 1])
    R = End(EllipticProduct(E, E))
    assert [R([[n, 0], [0, n]]).trace() for n in (1, -1, 2)] == [4, -4, 8] and R.one().trace() == 4
    assert traces._choices(R.one()._steps) == 9
    # An automorphism of order 6 on one factor has the trace 3, which only the torsion tells from -2.
    pair = EllipticProduct(*(EllipticCurve(GF(25, "a"), a) for a in ([0, 1], [1, 0])))
    assert max(f.trace() for f in pair.automorphisms() if f != 1) == 3


def test_a_map_that_kills_the_differentials_need_not_be_zero():
    E = EllipticCurve(GF(7), [1, 0])
    R = End(EllipticProduct(E, E))
    inseparable = R([[E.frobenius_isogeny(), 0], [0, 0]])
    assert not inseparable.action_on_differentials() and not inseparable.dual().action_on_differentials()
    assert inseparable != 0 and R(7) != 0 and inseparable * inseparable == R([[-7, 0], [0, 0]])
    # The bound of this step is the characteristic itself.
    square = R.domain()._surface
    frobenius = EllipticMap.with_kernel(square.cubics[0], GF(7)["x"].one(), power=7)
    assert not traces.is_zero([MatrixStep.diagonal(square, frobenius, frobenius)])


def test_characteristic_zero():
    K = CyclotomicField(5)
    x = polygen(K)
    A = AbelianSurface(HyperellipticCurve(x**5 + 1))
    zeta = next(f for f in A.automorphisms() if f.trace() == -1)
    for _ in range(3):
        g = T.parent().random_element(3)
        assert g(zeta).characteristic_polynomial() == g(K.gen()).charpoly() and g(zeta).degree() == g(K.gen()).norm()
    unit, P = zeta + zeta.dual(), A(x + 1, 0) + A(x, 1)
    assert unit.degree() == 1 and unit.dual() == unit and not isinstance(unit, Isomorphism)
    assert ~unit == unit + 1 and (unit**-2)(unit(unit(P))) == P
    reduced = (3 * unit - zeta).change_ring(K.prime_above(11).residue_field())
    assert loads(dumps(reduced)).characteristic_polynomial() == (3 * unit - zeta).characteristic_polynomial()


@pytest.mark.parametrize("constants", [QQ, GF(5)])
def test_a_family(constants):
    K = FunctionField(constants, "t")
    x = polygen(K)
    A = AbelianSurface(HyperellipticCurve(x**6 + K.gen() * x**2 + 1))
    sigma = next(f for f in A.automorphisms() if f != 1 and f != -1)
    assert (sigma + 1).degree() == 0 and (sigma + 1) * (sigma - 1) == 0 and not (sigma + 1).is_isogeny()
    assert (sigma + 3).characteristic_polynomial() == ((T - 2) * (T - 4)) ** 2
    assert (sigma + 3).change_ring({K.gen(): 1}).verify()


def test_frobenius_over_a_larger_field_is_the_same_map():
    A = random_surface(5, "Weil restriction")
    L = GF(5**4, "c")
    pi, P = A.frobenius_endomorphism(), A.change_ring(L).random_element()
    over = loads(dumps((pi + 2).change_ring(L)))
    assert over.verify() and over(P) == (pi + 2)(P) and over.degree() == A.frobenius_polynomial()(-2)
    assert (over - 2) ** 4 == A.change_ring(L).frobenius_endomorphism()


def test_frobenius_at_cryptographic_size():
    p = 2**127 - 1
    A = AbelianSurface(HyperellipticCurve(polygen(GF(p)) ** 5 + 1), frobenius=T**4 + p * p)
    pi, P = A.frobenius_endomorphism(), A.random_element()
    assert (pi.dual() - 1).degree() == p * p + 1 and pi**4 == -p * p and pi.dual()(P) == p * P
    with pytest.raises(NotImplementedError, match="Hasse"):
        pi.dual().action_on_differentials()


def elliptic_maps(field):
    """Return two isogenous curves with a1 and a3, and maps of every class between them."""
    E = EllipticCurve(field, [1, 0, 1, 4, -6])
    a = E.isogeny(E(1, -1))
    a = a.codomain().isomorphism(2, 1, 1, 3) * a
    F = a.codomain()
    three = E.isogeny(E(2, 2))
    return E, F, a, three.dual() * three + E.scalar_multiplication(-1)


@pytest.mark.parametrize("field", [GF(31), GF(101**2, "i"), QQ])
def test_matrices_of_elliptic_maps(field):
    E, F, a, two = elliptic_maps(field)
    A, B = EllipticProduct(E, F), EllipticProduct(F, E)
    rows = [[a + a + a, 1], [two, a.dual()]]
    f = Hom(A, B)(rows)
    P, Q = (E(9, 23), a(E(2, 2))) if field is QQ else (E.random_point(), F.random_point())
    assert f((P, Q)) == (3 * a(P) + Q, 2 * P + a.dual()(Q)) and f.verify()
    assert f.dual() == Hom(B, A)([[a.dual() * F.scalar_multiplication(3), 2], [1, a]]) and f.dual()((Q, P))[1] == Q + a(
        P
    )
    assert f.degree() == (3 * 2 - 2) ** 2 and loads(dumps(f)) == f
    found = f.components()
    assert found == [[a + a + a, F.identity_morphism()], [two, a.dual()]] and found[1][1] != -a.dual()
    assert [c.degree() for row in found for c in row] == [18, 1, 4, 2] and Hom(A, B)(found) == f
    c = found[1][1]
    assert c(Q) == a.dual()(Q) and c.dual() == a and loads(dumps(c)) == c and (c * a).degree() == 4
    assert c.rational_maps() == a.dual().rational_maps() and c.kernel_polynomial() == a.dual().kernel_polynomial()
    assert (c + c - a.dual()) == c and (-c * a).trace() == -4 and hash(c) == hash(a.dual())
    assert c.scaling_factor() == a.dual().scaling_factor() and c.is_separable()
    if field is QQ:
        assert f.change_ring(GF(31)).components()[1][1] == elliptic_maps(GF(31))[2].dual()


@pytest.mark.parametrize("p", [7, 2**61 - 1])
def test_the_frobenius_of_a_factor(p):
    E = EllipticCurve(GF(p * p, "i", modulus=[1, 0, 1]), [1, 0])
    i, j = next(f for f in E.automorphisms() if f.trace() == 0), E.frobenius_isogeny()
    R = End(EllipticProduct(E, E))
    f, P = R([[i, j], [j, 1]]), R.domain().random_element()
    assert f(P) == (i(P[0]) + j(P[1]), j(P[0]) + P[1]) and f.dual() == R([[-i, -j], [-j, 1]])
    assert f.trace() == 2 and f.components()[0][1].degree() == p
    # The Dieudonne determinant is i - j j = i + p.
    assert f.degree() == p * p + 1
    assert p > 7 or f.components()[0][1].inseparable_degree() == p


def test_an_integer_matrix_and_a_split_restriction():
    K = QuadraticField(-1, "i")
    E = EllipticCurve(K, [K.gen(), 1])
    M = matrix(2, 2, [randrange(-5, 5) for _ in range(4)])
    assert End(EllipticProduct(E, E))(M).characteristic_polynomial() == M.charpoly() ** 2
    W = EllipticProduct(E, base=QQ)
    with pytest.raises(ValueError, match="Weil restriction"):
        End(W)(2).components()
    split = W.change_ring(K)
    first, second = split.factors()
    P = split(first(0, 1), second(0, 1))
    assert End(split)([[2, 0], [0, -1]])(P) == (2 * P[0], -P[1])
    assert [c.degree() for row in End(W)(3).change_ring(K).components() for c in row] == [9, 0, 0, 9]


def test_the_components_of_a_chain_through_jacobians():
    E = EllipticCurve(GF(11**2, "i", modulus=[1, 0, 1]), [1, 0])
    glue = next(f for f in isogenies((E, E), 2) if not f.is_split())
    for split in [f for f in isogenies(glue.codomain(), 3) if f.is_split()][:2]:
        (a, b), (c, d) = (split * glue).components()
        assert a.degree() == d.degree() == 6 - b.degree() == 6 - c.degree()
        P, (X, Y) = E.random_point(), a.rational_maps()
        assert not a(P) or a(P).xy() == (X(*P.xy()), Y(*P.xy()))
        assert (split * glue)((P, 2 * P)) == (a(P) + b(2 * P), c(P) + d(2 * P))


def test_what_does_not_add_says_why():
    phi = paper_example()
    f = phi.domain_curve().hyperelliptic_polynomials()[0]
    iso = is_isomorphic(HyperellipticCurve(4 * f), phi.domain(), certificate=True)[1]
    with pytest.raises(ValueError, match="the domains differ") as error:
        phi + phi * iso
    assert "codomains" not in str(error.value)
    with pytest.raises(ValueError, match="the codomains differ"):
        phi - phi.dual() * phi
    for bad in (lambda: phi + 1, lambda: phi * "2", lambda: phi.parent()(1), phi.trace, lambda: phi * GF(997)(2)):
        with pytest.raises(TypeError):
            bad()
    assert phi != 1 and phi != phi.dual() and ZZ(0) + phi == phi == sum([phi]) and isinstance(1 * phi, DLIsogeny)
    E, F, a, _ = elliptic_maps(QQ)
    R = End(EllipticProduct(E, F))
    for rows, message in (([[1, a], [0, 1]], "row 0 and column 1 must map"), ([[1, 0], [1, 1]], "different curves")):
        with pytest.raises(ValueError, match=message):
            R(rows)
    for rows in ([1, 0, 0, 1], [[1, 0], [0, "1"]], [[1, 0]]):
        with pytest.raises(TypeError):
            R(rows)
    with pytest.raises(ValueError, match="is a Jacobian"):
        phi.components()
    with pytest.raises(NotImplementedError, match="finite fields"):
        R.domain().frobenius_endomorphism()
