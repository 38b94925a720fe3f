"""Each test here fails if one constant or hypothesis of docs/proofs is weakened."""

from math import log2
from random import Random

import pytest
from sage.libs.pari.all import pari
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import CyclotomicField, NumberField, QuadraticField
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import EllipticProduct
from sage_dl.curves.model import Model
from sage_dl.local.characters import Characters
from sage_dl.local.order import Order, order_of
from sage_dl.local.rationality import Signature, height_of_sums, signature
from sage_dl.local.reductions import Reductions
from sage_dl.parents.abelian_surface import surface_of
from sage_dl.runtime.factoring import primitive
from sage_dl.search.jacobians.lines import Eigenspace
from sage_dl.search.products.factors import local_factors

from ..search.galois_modules import character

x = QQ["x"].gen()


def reductions_of(F):
    return Reductions(Model.of(HyperellipticCurve(F)))


@pytest.mark.parametrize(
    "conductor, order", [(7, 6), (9, 3), (11, 5), (25, 5), (17, 8), (4, 2), (32, 8), (13, 12), (241, 240)]
)
def test_the_sieve_keeps_just_the_true_character(conductor, order):
    psi, characters = character(241, conductor, order), Characters(241, ZZ(conductor).odd_part().prime_divisors())
    for p in map(int, pari.primes([19, 200])):
        characters = characters.among(p, [psi(p)])
    assert all(characters.values(p) == {psi(p)} for p in (307, 311, 313))


def test_without_the_unstable_primes_no_character_is_ruled_out():
    assert Characters(7, None).among(11, [1]).values(11) == set(range(1, 7))


@pytest.mark.parametrize("p", [3, 5, 7, 1009])
def test_a_triple_root_makes_a_prime_unstable(p):
    F = x**3 * (x**3 + x + 2) + p * (x + 1)
    for model in (F, F(x + 1), F.reverse(), F.reverse() - p * x**6):
        assert p in reductions_of(model).factors.unstable_primes


def test_an_additive_factor_or_a_ramified_field_makes_a_prime_unstable():
    pair = EllipticCurve([7, 7]), EllipticCurve([11, 11])
    assert {7, 11} <= set(local_factors(surface_of(pair)).unstable_primes)
    restriction = EllipticProduct(EllipticCurve(QuadraticField(13), [0, 0, 1, -1, 0]), base=QQ)
    assert 13 in local_factors(surface_of(restriction)).unstable_primes


def test_the_good_primes_are_good():
    """Modulo 23 the quintic has a double root at infinity, and its own discriminant does not show that."""
    reductions = reductions_of(23 * x**5 + x**4 + x + 1)
    assert 23 not in reductions.factors.good_primes(20) and 29 not in reductions.torsion_primes(20, 29)
    shared = Reductions(Model.of(HyperellipticCurve((x**6 + x + 1)(31 * x))), reductions_of(x**6 + x + 1).factors)
    assert 31 in shared.factors.good_primes(20) and 31 not in shared.torsion_primes(20, 3)


def test_a_member_has_the_twist_of_the_shared_factors():
    first = reductions_of(x**6 + x + 1)
    F = 49 * (x**6 + x + 1)(3 * x) * 5
    shared = Reductions(Model.of(HyperellipticCurve(F)), first.factors, 5)
    other = Reductions(Model.of(HyperellipticCurve(F / 5)), reductions_of(x**6 + x + 1).factors, QQ(1) / 7)
    assert (QQ(shared.F[0]).is_square(), QQ(other.F[0] / 7).is_square()) == (True, True)


@pytest.mark.parametrize("field", [QQ, QuadraticField(2, "a")])
@pytest.mark.parametrize("size", [1, 2**200 - 1])
def test_the_height_bound_is_what_the_theta_inequalities_add_up_to(field, size):
    """The Mahler measure is taken from the roots. No torsion point is known to come near the bound."""
    unit = 1 if field is QQ else (1 + field.gen()) ** 30
    F = field["x"]([size * unit, 1, 0, 0, 0, 0, 1])
    norm = F if field is QQ else F * F.map_coefficients(lambda c: c.galois_conjugate())
    roots = pari(norm.change_ring(QQ)).polroots()
    m = sum(max(0, float(root.abs().log()) / 0.6931471805599453) for root in roots) / field.degree()
    of_zero = (2 * m + 6) / 4
    of_torsion = of_zero + log2(10) / 3
    bound = 2 * of_torsion + m / 2 + m + log2(3) + 9 / 2
    assert reductions_of(F).torsion_height >= bound


@pytest.mark.parametrize("bits, w", [(200, 2), (3, 10**9)])
def test_sums_can_be_almost_as_high_as_their_bound(bits, w):
    random = Random(0)
    points = [x.parent()([random.randrange(2 ** (bits - 1), 2**bits) for _ in range(3)]) for _ in range(4)]
    sums = primitive([QQ(1), sum(a[2] / a(w) for a in points), sum(a.derivative()(w) / a(w) for a in points)])
    assert max(ZZ(c).nbits() for c in sums) <= height_of_sums(bits, len(points), w)


def test_rationals_are_reconstructed_up_to_their_height():
    prime, top = order_of(QQ).primes_above(23)[0], ZZ(2**400 - 1)
    for vector in ([top / (top - 1), 1 / (top - 1)], [top, -top]):
        assert prime.reconstruct([c % 23 ** prime.precision(400) for c in vector], 400) == vector


@pytest.mark.parametrize("field", [CyclotomicField(7), NumberField(x**5 - x**4 - 3 * x**3 - 7 * x**2 - 7, "a")])
def test_the_conjugates_are_within_their_bound(field):
    order = Order(field)
    element = order.modulus.parent()([1, 1, 1])
    assert all(pari(element)(root).abs() <= order.size(element) for root in pari(order.modulus).polroots())
    assert all(root.abs() <= 2**order.root_bits for root in pari(order.modulus).polroots())


def test_a_small_element_may_have_large_coordinates():
    field = NumberField((x**2 - 2 - 1000003) ** 2 - 8 * 1000003, "a")
    order = Order(field)
    prime = next(prime for p in map(int, pari.primes([23, 500])) for prime in order.primes_above(p))
    root = field(2).sqrt()
    bottom, top = prime.images(order.primitive([field(1), root]), prime.precision(1))
    assert prime.reconstruct([top / bottom % prime.p ** prime.precision(1)], 1) == [root]


def test_a_signature_admits_its_own_line_and_no_other():
    """The line is spanned by the point (0, 1), whose form vanishes at w = 23 modulo 23."""
    reductions = reductions_of(x**5 + 1)
    [line] = Eigenspace(reductions, 5, 23, 1).lines()
    own = signature(reductions, line)
    assert own.admits(reductions, line) and not own._replace(sums=(own.sums[0] + 1, own.sums[1])).admits(
        reductions, line
    )
    at_23 = Signature(23, (QQ((1, 23**2)), QQ((3, 23))))
    assert at_23.admits(reductions, line) and Signature().admits(reductions, line)


def test_a_point_that_cannot_be_lifted_refutes_nothing(monkeypatch):
    reductions = reductions_of(x**5 + 1)
    [line] = Eigenspace(reductions, 5, 23, 1).lines()
    monkeypatch.setattr("sage_dl.local.lifted_points.LiftedPoint.of", lambda *_: None)
    assert signature(reductions, line) == Signature()


def test_a_wrong_lift_is_noticed(monkeypatch):
    reductions = reductions_of(4 * (-(x**2) - x) + (x**3 + x**2 + x + 1) ** 2)
    line = next(Eigenspace(reductions, 3, 29, 1).lines())
    monkeypatch.setattr("sage_dl.local.lifted_points.doublings", lambda *_: ())
    with pytest.raises(ArithmeticError, match="did not lift"):
        signature(reductions, line)
