"""Endomorphism rings of ordinary simple surfaces, against published rings, the whole torsion, and points."""

import os
from itertools import islice, product

import pytest
from sage.categories.homset import End, Hom
from sage.misc.persist import dumps, loads
from sage.modules.free_module_element import vector
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve

from sage_dl import AbelianSurface
from sage_dl.endomorphisms import finite_field
from sage_dl.morphisms.surface_map import from_steps
from sage_dl.steps.general.divided import DividedStep

from ..oracles import add
from ..tiny_surfaces import random_surface

#: A curve of Bisson and Streng over GF(41). The index of its ring is 5, and that of Z[pi, pibar] is 1125.
NOT_MAXIMAL = [3, 20, 20, 1, 40, 4]
#: A curve over GF(13) whose ring has index 8. It holds some of the halves of Z[pi, pibar] that are tried, but not all.
MANY_ORDERS = [3, 6, 12, 3, 8, 9]


def ordinary_simple(q, kind):
    while True:
        A = random_surface(q, kind)
        if A.is_ordinary() and A.frobenius_polynomial().is_irreducible():
            yield A


@pytest.mark.slow
def test_published_rings(reference):
    records = reference("endomorphism_rings.json")
    # The last three are the rings that are not maximal.
    for record in records if os.environ.get("SAGE_DL_WHOLE") else records[:-3:5] + records[-3:]:
        R = AbelianSurface([GF(record["p"])["x"](c) for c in record["curve"]]).endomorphism_ring()
        field = R._lattice()._field
        assert R.complete and R.index() == record["index_of_end"]
        assert field.least.index_in(field.maximal) == record["index_of_frobenius_order"]


@pytest.mark.slow
def test_the_fifth_roots_of_unity_are_found_and_map_points():
    A = AbelianSurface(polygen(GF(11)) ** 5 + 1)
    R = A.endomorphism_ring()
    assert (R.rank(), R.index(), R.algebra_type()) == (4, 1, "CM") and R.gens()[0] == 1
    assert R.gram_matrix().list() == [(f.dual() * g).trace() for f in R.gens() for g in R.gens()]
    zeta = next(f for f in A.automorphisms() if f.trace() == -1)
    found = sum(c * f for c, f in zip(R.coordinates(zeta), R.gens()))
    # The group has order 80, and the generators divide by 4.
    assert all(found(P) == zeta(P) for P in islice(A, 0, None, 7))
    assert found.action_on_differentials() == zeta.action_on_differentials() and found.matrix(4) == zeta.matrix(4)


@pytest.mark.parametrize("kind, q", [("Jacobian", 7), ("Jacobian", 9), ("Weil restriction", 7)])
def test_generators_are_maps_that_multiply_as_their_coordinates_say(kind, q):
    rings = (A.endomorphism_ring() for A in ordinary_simple(q, kind))
    R = next(R for R in rings if R.complete and any("/" in repr(f)[:40] for f in R.gens()[1:]))
    A, gens = R.domain(), R.gens()
    P, Q = A.random_element(), A.random_element()
    for f, g in zip(gens[1:], gens[2:]):
        assert f.verify() and f(P + Q) == add(f(P), f(Q)) and f.characteristic_polynomial()(f)(P) == 0
        assert f(g(P)) == sum(c * h(P) for c, h in zip(R.coordinates(f * g), gens))
        assert loads(dumps(f)) == f and f.degree() == f.characteristic_polynomial()[0]
    L = Hom(A.base_ring(), GF(q * q, "c"))[0]
    larger = loads(dumps(gens[-1].change_ring(L)))
    P = larger.parent().domain().random_element()
    assert larger.verify() and larger.dual()(larger(P)) == (gens[-1].dual() * gens[-1]).change_ring(L)(P)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["Jacobian", "Weil restriction", "many orders"])
def test_against_frobenius_on_all_of_the_torsion(kind):
    divisible = 0
    surfaces = [AbelianSurface(GF(13)["x"](MANY_ORDERS))] if kind == "many orders" else ordinary_simple(13, kind)
    for A in islice(surfaces, 6):
        order = finite_field.endomorphisms(A._surface).order
        for N in (2, 3):
            F = A.frobenius_matrix(N)
            for g in product(range(N), repeat=4):
                kills = not sum(c * F**i for i, c in enumerate(g))
                assert kills == (vector(QQ, g) / N in order)
                divisible += kills and any(g)
    assert divisible


@pytest.mark.slow
def test_a_false_division_is_caught(monkeypatch):
    A = AbelianSurface(GF(41)["x"](NOT_MAXIMAL))
    lattice = finite_field.endomorphisms(A._surface)
    field = lattice._field
    assert lattice.index == 5 and "index 5" in repr(End(A))
    missing = next(c for c in field.elements(field.maximal) if vector(c.list()) not in lattice.order)
    with pytest.raises(ValueError, match="does not kill the 5"):
        from_steps([DividedStep(A._surface, missing.lift())]).verify()
    with pytest.raises(ValueError, match="no algebraic integer"):
        from_steps([DividedStep(A._surface, polygen(QQ) / 2)]).verify()
    monkeypatch.setattr("sage_dl.torsion.bases.DEFAULT_MAX_DEGREE", 0)
    assert "out of reach" in DividedStep(A._surface, missing.lift()).fault()


def test_a_prime_out_of_reach_is_named(monkeypatch):
    monkeypatch.setattr("sage_dl.torsion.bases.LARGEST_FIELD_BITS", 6)
    R = AbelianSurface(GF(41)["x"](NOT_MAXIMAL) * 4).endomorphism_ring()
    assert not R.complete and "At the prime" in R.obstacle and "3" in R.obstacle and "not determined" in repr(R)
    with pytest.warns(UserWarning, match="may not span"):
        assert len(R.gens()) == R.rank() == 4
    with pytest.raises(NotImplementedError, match="out of reach"):
        R.index()


def test_the_characteristic_in_the_index_is_named():
    a = GF(9, "a").gen()
    R = AbelianSurface(a.parent()["x"]([0, a + 1, a, 0, 2 * a, 2 * a + 1, a])).endomorphism_ring()
    assert not R.complete and "At the prime 3 " in R.obstacle


def test_a_composite_is_not_taken_for_a_prime(monkeypatch):
    monkeypatch.setattr(finite_field, "bounded_factors", lambda n: [abs(n)])
    monkeypatch.setattr(finite_field, "_field_of", finite_field._field_of.__wrapped__)
    R = AbelianSurface(GF(41)["x"](NOT_MAXIMAL) * 9).endomorphism_ring()
    assert not R.complete and "was not factored" in R.obstacle


def test_other_surfaces_are_refused():
    x, E = polygen(GF(7)), EllipticCurve(GF(7), [1, 1])
    for A, cause in ((AbelianSurface(x**5 + 1), "not ordinary"), (AbelianSurface((E, E)), "not simple")):
        with pytest.raises(NotImplementedError, match=cause):
            A.endomorphism_ring()
        assert not End(A).complete and End(A)(ZZ(2)).degree() == 16
    with pytest.raises(NotImplementedError, match="ordinary simple"):
        Hom(AbelianSurface(x**5 + x + 3), AbelianSurface(x**5 + 1)).gens()
