from itertools import combinations
from random import Random

import pytest
from sage.arith.misc import primes
from sage.misc.persist import dumps, loads
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField, NumberField, QuadraticField
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import DivisorClass, EllipticProduct, is_isomorphic, isogenies, isogeny_class, isogeny_graph
from sage_dl.curves.model import Model
from sage_dl.local.characters import Characters
from sage_dl.local.order import Order, Prime
from sage_dl.local.rationality import signature
from sage_dl.local.reductions import Reductions
from sage_dl.search.jacobians.sieve import PlaneSieve

from ..families import bruin_flynn_testa
from ..oracles import is_zero, weil_polynomial

x = QQ["x"].gen()
REAL, EISENSTEIN = QuadraticField(2, "a"), QuadraticField(-3, "a")
CUBIC = NumberField(3 * x**3 - x / 2 + 1, "b")
TOWER = REAL.extension(REAL["x"]([-3 - REAL.gen(), 0, 1]), "c")
# Each has one kernel over Q, for this ell.
SEXTICS = {
    2: (x**3 - 2) * (x**3 - 16),
    3: 4 * (-(x**4) + x + 2) + (x**3 + x + 1) ** 2,
    5: 4 * (2 * x**5 + x**4 - 2 * x**3 + 2 * x**2 - x + 1) + (x**2 + x) ** 2,
}


def sextic(curve):
    f, h = curve.hyperelliptic_polynomials()
    return f + h * h / 4


def disguised(F, field):
    """Return a twist of ``y^2 = F``, on a model that is not defined over Q."""
    a, X = field.gen(), field["x"].gen()
    return HyperellipticCurve((a + 3) * sum(c * (a * X + 1) ** i * (X / 5 + a + 2) ** (6 - i) for i, c in enumerate(F)))


def counted(surface, p, root):
    """Count at a prime of degree 1 of an absolute field; ``None`` where the equations are bad."""
    t = ZZ["x"].gen()

    def residue(c):
        return c.polynomial().change_ring(GF(p))(root)

    try:
        if not isinstance(surface, EllipticProduct):
            F = GF(p)["x"](list(map(residue, sextic(surface.curve()))))
            return weil_polynomial(HyperellipticCurve(F)) if F.degree() > 4 and F.is_squarefree() else None
        first, second = surface.factors()
        if first.base_ring() is surface.base_ring():
            first, second = (EllipticCurve(list(map(residue, E.a_invariants()))) for E in (first, second))
            return first.frobenius_polynomial()(t) * second.frobenius_polynomial()(t)
        modulus = GF(p)["x"](list(map(residue, first.base_ring().relative_polynomial())))
        field = GF(p) if modulus.roots() else GF(p * p, "w")
        first, second = (
            EllipticCurve([residue(c[0]) + residue(c[1]) * w for c in first.a_invariants()]).frobenius_polynomial()
            for w in modulus.roots(field, multiplicities=False)
        )
        return first(t) * second(t) if field.degree() == 1 else first(t * t)
    except (ArithmeticError, ValueError):
        return None


def assert_isogenous(phi):
    modulus = phi.domain().base_ring().defining_polynomial()
    places = [(p, root) for p in primes(70, 150) for root, _ in modulus.change_ring(GF(p)).roots()]
    pairs = [(counted(phi.domain(), *place), counted(phi.codomain(), *place)) for place in places]
    good = [pair for pair in pairs if None not in pair]
    assert phi.verify() and len(good) >= 3 and all(a == b for a, b in good)


@pytest.mark.parametrize("ell, field", [(2, REAL), (3, REAL), (5, REAL), (2, CUBIC), (3, CUBIC)])
def test_a_disguised_curve_over_q_has_the_disguised_neighbour(ell, field):
    found = isogenies(disguised(SEXTICS[ell], field), ell)
    assert found.complete and found.height is None and len(found) == 1
    assert_isogenous(found[0])
    if ell > 2:
        [over_q] = isogenies(HyperellipticCurve(SEXTICS[ell]), ell)
        assert is_isomorphic(found[0].codomain_curve(), disguised(sextic(over_q.codomain_curve()), field))


@pytest.mark.slow
@pytest.mark.parametrize("field", [TOWER, NumberField(x - 3, "a"), NumberField(x**2 + 10**20 + 39, "x")])
def test_the_field_may_have_any_presentation(field):
    found = isogenies(disguised(SEXTICS[3], field), [2, 3])
    [phi] = loads(dumps(found))
    assert found.complete and phi.ell() == 3 and phi.verify()


def test_a_known_kernel_of_a_curve_that_is_not_over_q_is_found():
    a = REAL.gen()
    C, kernel = bruin_flynn_testa(REAL, a + 2, 3 - 5 * a, a / 7)
    found = isogenies(C, 3)
    [phi] = [phi for phi in found if all(is_zero(phi(DivisorClass(C, *D))) for D in kernel)]
    assert found.complete
    assert_isogenous(phi)


@pytest.mark.parametrize(
    "F, field, ell, before, after",
    [(x**5 - x, QuadraticField(-2, "a"), 3, 0, 2), (SEXTICS[2], EISENSTEIN, 2, 1, 3)],
)
def test_a_curve_gains_isogenies_in_the_field(F, field, ell, before, after):
    found = isogenies(HyperellipticCurve(F.change_ring(field)), ell)
    assert found.complete and (len(isogenies(HyperellipticCurve(F), ell)), len(found)) == (before, after)
    for phi in found:
        assert_isogenous(phi)


@pytest.mark.parametrize("n, F", [(7, (x**7 - 1) // (x - 1)), (9, x**6 + x**3 + 1), (12, x**6 + 1)])
def test_two_isogenies_are_the_pairings_of_the_roots_that_galois_keeps(n, F):
    exponents = [k for k in range(n) if F(CyclotomicField(n).gen() ** k) == 0]
    pairs = map(frozenset, combinations(exponents, 2))
    pairings = [set(three) for three in combinations(pairs, 3) if len(frozenset().union(*three)) == 6]
    d = -7 if n == 7 else -3
    group = [g for g in range(n) if ZZ(g).gcd(n) == 1 and ZZ(d).kronecker(g) == 1]
    stable = [P for P in pairings if all({frozenset(g * k % n for k in pair) for pair in P} == P for g in group)]
    found = isogenies(disguised(F, QuadraticField(d, "a")), 2)
    assert len(found) == len(stable) > 1
    for phi in found:
        assert phi.verify()


@pytest.mark.slow
def test_two_step_edges_give_the_class_394a_over_a_real_field():
    """The class over Q has six curves, and no one-step isogeny."""
    C, field = HyperellipticCurve(2 * x**5 + x**4 - 12 * x**3 + 17 * x - 9, x**3 + x), QuadraticField(5, "a")
    found, over_q = (isogenies(X, [2, 5], two_step=True) for X in (C.change_ring(field), C))
    assert found.complete and [phi.degree() for phi in found] == [16, 16, 625] == [phi.degree() for phi in over_q]
    for phi in over_q:
        assert any(is_isomorphic(phi.codomain_curve().change_ring(field), psi.codomain_curve()) for psi in found)
    assert isogeny_graph(C.change_ring(field), 2, two_step=True).order() == 3


@pytest.mark.slow
def test_a_two_step_isogeny_of_a_curve_that_is_not_over_q():
    [phi] = found = isogenies(disguised(4 * (-(x**2) - x) + (x**3 + x**2 + x + 1) ** 2, REAL), 3, two_step=True)
    assert found.complete
    assert_isogenous(phi)


@pytest.mark.slow
def test_with_the_roots_of_unity_a_line_carries_no_kernel_or_ell():
    """The curve has a point of order 3. Of the three kernels above it, one is over Q."""
    C = HyperellipticCurve(x**5 + 15 * x**4 + 20 * x**3 - 297 * x**2 + 94 * x - 8, x + 1).change_ring(EISENSTEIN)
    found = isogenies(C, 3, two_step=True)
    assert found.complete and len(found) == 3
    for phi in found:
        assert_isogenous(phi)


def test_a_search_that_stops_short_says_so():
    found = isogenies(disguised(SEXTICS[3], REAL), 3, height=1)
    assert (len(found), found.complete, found.height) == (0, False, 1)


def test_at_each_prime_the_rational_plane_alone_escapes_refutation():
    reductions = Reductions(Model.of(disguised(SEXTICS[3], REAL)))
    planes = [kernels for kernels, _ in zip(PlaneSieve(reductions, 3, Characters(3, None)).candidates(), range(4))]
    assert sum(map(len, planes)) > 4
    assert [sum(signature(reductions, kernel) is not None for kernel in kernels) for kernels in planes] == [1] * 4


@pytest.mark.parametrize("field", [REAL, CUBIC, CyclotomicField(5), NumberField(x**2 + 10**20 + 39, "a")])
def test_an_element_is_reconstructed_at_its_own_height(field):
    order, random = Order(field), Random(0)
    p = next(p for p in (1009, 1013, 1021, 1031, 1033, 1039) if order.modulus.roots(GF(p)))
    prime = Prime(order, p, order.modulus.roots(GF(p))[0][0])
    for bits in (1, 5, 40):
        a, b = (ZZ["x"]([random.randint(1, 2**bits) for _ in range(order.degree)]) for _ in range(2))
        element = a(order.theta) / b(order.theta)
        # The Mahler measure of the minimal polynomial gives the height.
        minimal = element.minpoly() * element.minpoly().denominator()
        measure = minimal.lc()
        for root in minimal.__pari__().polroots():
            measure *= max(1, ZZ(root.abs().ceil()))
        height = -(-int(ZZ(measure).nbits()) // minimal.degree())
        precision = prime.precision(height)
        top, bottom = prime.images([a, b], precision)
        assert prime.reconstruct([top / bottom % p**precision], height) == [element]
        assert prime.reconstruct([random.randrange(p**precision)], height) is None


@pytest.mark.slow
def test_a_graph_finds_each_edge_from_both_ends():
    G = isogeny_graph(disguised(SEXTICS[3], REAL), [2, 3])
    assert G.complete and sorted(G.edges(labels=False)) == [(0, 1), (1, 0)]
    G = isogeny_graph(HyperellipticCurve((x**5 - x).change_ring(QuadraticField(-2, "a"))), 2)
    assert G.complete and G.order() == 2
    for u, v, phi in G.edge_iterator():
        assert G.has_edge(v, u) or isinstance(G.get_vertex(v), EllipticProduct)
        assert_isogenous(phi)


def test_what_is_not_built_names_the_way_out():
    C, E = disguised(SEXTICS[3], REAL), EllipticCurve(REAL, [1, 1])
    with pytest.raises(NotImplementedError, match="pass ell"):
        isogenies(C)
    with pytest.raises(NotImplementedError, match="DLIsogeny"):
        isogenies((E, E), 3)
    with pytest.raises(NotImplementedError, match=r"isogeny_graph.*not that those reach the whole class"):
        isogeny_class(C)
    with pytest.raises(NotImplementedError, match="NumberField"):
        isogenies(HyperellipticCurve(SEXTICS[3].change_ring(x.parent().quotient(x**2 - 2, "z"))), 3)
    with pytest.raises(ValueError, match="needs a curve over Q"):
        isogenies(C, 3, model="minimal")
