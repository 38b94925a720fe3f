from itertools import permutations
from math import prod

import pytest
from sage.rings.fast_arith import prime_range
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.qqbar import QQbar
from sage.rings.rational_field import QQ
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import AbelianSurface, isogenies
from sage_dl.algebra import forms

from ..oracles import assert_same_point_counts

x = QQ["x"].gen()
SEXTICS = [
    x * (x - 1) * (x + 1) * (x - 2) * (x + 3),
    x**5 - x,
    x**6 + 1,
    x**6 + 3,
    7 * x**6 - 2,
    x**6 + x**5 + x**4 + x**3 + x**2 + x + 1,
    (x**3 - 2) * (3 * x**3 - 4 * 81),
    (x**3 - 3 * x + 1) * (x**3 - 3 * x + 1)(2 * x + 1),
    (x**3 - 2) * (x**3 - 3),
    (x**2 + 1) * (x**2 + 2) * (5 * x**2 + x + 3),
    (x**2 + 1) * (x**4 + x + 1),
    (3 * x - 1) * (x**4 - 2),
    (x**3 - x - 1)(x**2 + x / 3) * 5,
    x**6 + x + 1,
    x**5 + 2,
    (x**2 + 1) * (x**2 + 4) * (x**2 + 16),
    x * (x**4 + 3 * x**2 + 1),
    x * (x**4 + x + 4),
    (x**2 - 2) * (x**4 + 5),
]


def rational_partitions(F):
    """Count the partitions of the complex roots into pairs for which a symmetric function is rational."""
    F = x.parent()(list(forms.substitute(forms.form_of(F, 6), (5, 1, 1, 0))))
    F = (F.monic()(x / F.monic().denominator())).monic()
    roots = [root.n(1000) for root in F.roots(QQbar, multiplicities=False)]
    partitions = {frozenset(frozenset(order[i : i + 2]) for i in (0, 2, 4)) for order in permutations(range(6))}
    values = [prod(1 + (3 - roots[i]) * (3 - roots[j]) for i, j in pairs) for pairs in partitions]
    return sum(abs(value - value.real().round()) < 1e-50 for value in values)


@pytest.mark.parametrize("F", SEXTICS)
def test_each_rational_plane_is_found_once(F):
    C = HyperellipticCurve(F)
    found = isogenies(C, 2)
    assert found.complete and len(found) == rational_partitions(F)
    for phi in found:
        assert phi.verify() and phi.degree() == 4
        assert_same_point_counts(C, phi.codomain())


@pytest.mark.parametrize("F", SEXTICS)
def test_two_step_isogenies_are_real(F):
    C = HyperellipticCurve(F)
    found = isogenies(C, 2, two_step=True)
    assert found.complete and len(found) <= len(isogenies(C.change_ring(GF(103)), 2, two_step=True))
    for phi in found:
        assert phi.verify() and repr(phi).startswith("(4, 2, 2)-isogeny")
        assert_same_point_counts(C, phi.codomain())


@pytest.mark.slow
@pytest.mark.parametrize(
    "G, H", [(x**2 + 1, x**4 + x + 1), (x**2 + 1, x**4 + 4 * x + 2), (x, x**4 + x + 4), (x, x**4 + x - 1)]
)
def test_a_line_carries_two_isogenies_if_it_does_at_every_prime(G, H):
    """At the primes that are taken, the rational line is the only one."""
    C = HyperellipticCurve(G * H)
    primes = [p for p in prime_range(7, 120) if (G * H).discriminant() % p]
    single = [p for p in primes if len(AbelianSurface(C.change_ring(GF(p)))._surface.two_torsion()) == 1]
    least = min(len(isogenies(C.change_ring(GF(p)), 2, two_step=True)) for p in single[:5])
    assert len(isogenies(C, 2, two_step=True)) == least
