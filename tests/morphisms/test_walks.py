"""Walks on carried roots, against the least symplectic basis that defines their digits."""

from hashlib import sha256
from itertools import repeat

import pytest
from sage.misc.persist import dumps, loads
from sage.misc.prandom import randrange
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_ring import polygen
from sage.schemes.elliptic_curves.constructor import EllipticCurve

from sage_dl import AbelianSurface, DLIsogeny, isogenies
from sage_dl.algebra.core import compiled_arithmetic, pure_python
from sage_dl.construction.walk import Scalars
from sage_dl.morphisms import continuations
from sage_dl.steps.step import duals

from ..oracles import add

#: Superspecial curves: a tiny field, p = 1 mod 4, a modulus with a middle term, degree 4, and a large field.
FIELDS = {
    "7^2": lambda: GF(7**2, "a"),
    "29^2": lambda: GF(29**2, "a"),
    "1031^2": lambda: GF(1031**2, "a", modulus=[1, 1, 1]),
    "7^4": lambda: GF(7**4, "a"),
    "large": lambda: GF((2**61 - 1) ** 2, "i", modulus=[1, 0, 1]),
}
DIGITS = [5, 0, 7, 1, 2, 6, 4, 3, 3, 0, 0, 7, 6, 1, 5, 2]


def start(name):
    x = polygen(FIELDS[name]())
    return DLIsogeny(x**5 - x, [(x, 0), (x**2 - 1, 0)])


def digest(surface):
    A = AbelianSurface(surface)
    data = A.curve().hyperelliptic_polynomials() if hasattr(A, "curve") else [E.a_invariants() for E in A.factors()]
    return sha256(repr(data).encode()).hexdigest()[:12]


@pytest.mark.parametrize(
    "name, released",
    [
        ("7^2", "53462a68c2a5"),
        ("29^2", "59209d3985bb"),
        ("1031^2", "1f1c80447718"),
        ("7^4", "ded267201ab2"),
        ("large", "85e2e243659b"),
    ],
)
def test_the_digits_mean_what_they_did_in_the_second_release(name, released):
    phi = start(name)
    walk = phi.walk(DIGITS)
    assert digest(walk.codomain()) == released and walk.domain() == phi.codomain()
    with pure_python():
        assert digest(start(name).walk(DIGITS).codomain()) == released


@pytest.mark.parametrize("name", FIELDS)
def test_a_walk_is_the_composite_of_its_continuations(name):
    phi = step = start(name)
    digits, steps = [randrange(8) for _ in range(10)], []
    for digit in digits:
        steps.append(step := step.continuations()[digit])
    walk = phi.walk(digits)
    assert walk.factors() == tuple(steps) and walk.verify() and walk.degree() == 4**10
    assert phi.walk(digits[:4]).walk(digits[4:]).codomain() == walk.codomain()
    assert walk.continuations()[3] == step.continuations()[3] == loads(dumps(walk)).walk([3])
    P, Q = (walk.parent().domain().random_element() for _ in range(2))
    assert walk(P + Q) == add(walk(P), walk(Q)) and walk.dual()(walk(P)) == 2**10 * P


@pytest.mark.parametrize("name", ["29^2", "1031^2"])
def test_the_roots_give_the_least_basis(name):
    phi = start(name)
    for digit in DIGITS[:8]:
        phi = phi.continuations()[digit]
        found = phi.continuations()
        if found._crossing:
            space = continuations._scalar_torsion(found._start, 2)
            basis = continuations._least_basis(space, duals([*phi._steps[-1:], *found._change]))
            assert [P[0] for P in basis] == found._crossing.basis()


@pytest.mark.core
@pytest.mark.parametrize("modulus", [[1, 0, 1], [3, 1, 1], [2, 7, 1]])
def test_every_square_root(modulus):
    field = GF(19**2, "a", modulus=modulus)
    on = Scalars(field, compiled_arithmetic(field))
    for z in field:
        root = on.root(*on.inward([z]))
        assert on.outward([root * root]) == (z,) if z.is_square() else root is None


def test_a_walk_from_another_model_and_for_another_prime():
    phi = start("1031^2").continuations()[1]
    f = phi.codomain_curve().hyperelliptic_polynomials()[0]
    moved = DLIsogeny(phi.domain(), phi.kernel_generators(), codomain=9 * f(f.parent().gen() + 1).reverse(6))
    walk = moved.walk(DIGITS[:3])
    assert walk.domain() == moved.codomain() and walk.factors()[0] == moved.continuations()[DIGITS[0]]
    assert walk.codomain() == phi.walk(DIGITS[:3]).codomain() and moved.walk([]) == 1
    E = EllipticCurve(GF(23**2, "i", modulus=[1, 0, 1]), [1, 0])
    psi = isogenies((E, E), 3)[0]
    first = psi.continuations()[26]
    assert psi.walk([26, 4]) == first.continuations()[4] * first


def test_continuations_are_stored_from_every_kind_of_surface():
    for phi in {f.is_split(): f for f in isogenies(polygen(GF(11**2)) ** 6 + 1, 2)}.values():
        assert list(loads(dumps(phi.continuations()))) == list(phi.continuations())


def test_bad_digits_and_dead_ends():
    phi = start("29^2")
    for digits, error, message in [
        ([0, 1, 8], ValueError, "position 2 is 8"),
        ([-1], ValueError, "position 0 is -1"),
        ([0, 1.0], TypeError, "position 1"),
        ("012", TypeError, "list of integers"),
        (2026, TypeError, "list of integers"),
        (repeat(0), ValueError, "limit"),
    ]:
        with pytest.raises(error, match=message):
            phi.walk(digits)
    x = polygen(GF(1009))
    for c in range(4, 100):
        ordinary = DLIsogeny((x**2 - 1) * (x**2 - 2 * x) * (x - 3) * (x - c), [(x**2 - 1, 0), (x**2 - 2 * x, 0)])
        if len(ordinary.codomain_curve().hyperelliptic_polynomials()[0].roots()) == 6:
            break
    with pytest.raises(ValueError, match=r"before the digit at position [1-9].*not all of the next kernels"):
        ordinary.walk(DIGITS)
