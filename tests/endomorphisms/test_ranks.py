"""A bound on a rank holds whichever primes give it, and a lattice that falls short of it is not called complete."""

from itertools import combinations

import pytest
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.rational_field import QQ

from sage_dl.algebra.fields.extension import Extension
from sage_dl.analytic import candidates
from sage_dl.analytic.numbers import Embedding
from sage_dl.endomorphisms import bounds, geometric, number_fields, proposals, splitting
from sage_dl.endomorphisms.ranks import Frobenii, ring_bound, unlike_bound
from sage_dl.local.local_factors import LocalFactors
from sage_dl.parents.abelian_surface import surface_of
from sage_dl.surfaces.frobenius import possible_norms, weil_polynomial

from .test_rings import E11, E11B, E27, E32, E37, LEVEL_23, LEVEL_67, i, x


def surfaces(*spellings):
    return list(map(surface_of, spellings))


def over_gaussians(*curves):
    return [E.change_ring(i.parent()) for E in curves]


@pytest.mark.parametrize(
    ("surface", "rank", "geometric_rank"),
    [
        (x**5 - x + 1, 1, 1),
        (LEVEL_23, 2, 2),
        (x**5 + x**4 - 3 * x**3 - 4 * x**2 - x, 2, 4),
        (x**5 + 1, 1, 4),
        (x**5 - x, 2, 8),
        (24 * x**5 + 36 * x**4 - 4 * x**3 - 12 * x**2 + 1, 1, 4),
        ((E11, E11B), 4, 4),
        ((E32, E27), 2, 4),
        (over_gaussians(E32, E37), 3, 3),
        (over_gaussians(E32, E32), 8, 8),
    ],
)
def test_no_choice_of_primes_bounds_a_ring_below_its_rank(surface, rank, geometric_rank):
    polynomials = [chi for [chi] in Frobenii(*surfaces(surface)).first(14)]
    for chosen in (*combinations(polynomials, 2), polynomials):
        assert ring_bound(chosen, geometric=False) >= rank and ring_bound(chosen, geometric=True) >= geometric_rank
    assert ring_bound(polynomials, geometric=True) == geometric_rank


@pytest.mark.parametrize("p", [3, 7])
def test_the_quadratic_subfields_of_frobenius_are_those_that_sage_finds(p):
    for chi in (weil_polynomial(p, t, n) for t in range(11) for n in possible_norms(p, t)):
        found = bounds._quadratic_subfields(LocalFactors(bool, lambda _, chi=chi: chi, list), p)
        fields = [K for K, *_ in NumberField(chi, "a").subfields(2)] if chi.is_irreducible() else []
        assert {d.squarefree_part() for d in found or ()} == {K.discriminant().squarefree_part() for K in fields}


def test_a_prime_at_which_the_other_factors_agree_hides_no_complex_multiplication():
    pairs = list(Frobenii(*surfaces(over_gaussians(E32, E37), over_gaussians(E32, E11))).first(91))
    assert any(first == second for first, second in pairs) and unlike_bound(pairs, is_over_Q=False) == 2


@pytest.fixture
def miss_a_map(monkeypatch):
    """Return a function that makes the periods overlook their last map, between two surfaces or in rings too."""
    monkeypatch.setattr(proposals, "PRECISIONS", (128,))
    proposed = proposals.Periods.proposed

    def miss(in_rings):
        def fewer(periods, domain, codomain, bits):
            found = proposed(periods, domain, codomain, bits)
            return found[:-1] if in_rings or domain != codomain else found

        monkeypatch.setattr(proposals.Periods, "proposed", fewer)

    return miss


def test_too_few_maps_between_two_surfaces_prove_no_rank(miss_a_map):
    miss_a_map(in_rings=False)
    lattice = number_fields._between(*surfaces((E11, E37), (E11B, E11)))
    assert len(lattice.generators) == 1 and not lattice.has_full_rank


def test_the_rank_of_a_ring_is_that_between_two_surfaces_only_beside_an_isogeny(miss_a_map, monkeypatch):
    """The ring has rank 3, and there are four maps. The first primes are taken to show no difference."""
    miss_a_map(in_rings=False)
    monkeypatch.setattr(number_fields, "unlike_bound", lambda *_: None)
    lattice = number_fields._between(*surfaces(over_gaussians(E32, E37), over_gaussians(E32, E32)))
    assert len(lattice.generators) == 3 and not lattice.has_full_rank


def test_an_unproved_geometric_ring_proves_no_rank_over_the_field_or_to_another_surface(miss_a_map, monkeypatch):
    miss_a_map(in_rings=True)
    every_map = candidates.geometric_maps
    monkeypatch.setattr(candidates, "geometric_maps", lambda *tori: every_map(*tori)[:-1])
    first, second = surfaces(25 * LEVEL_67, 49 * LEVEL_67)
    assert not geometric.geometric_endomorphisms(first).lattice.has_full_rank
    for lattice in (number_fields.homomorphisms(first, other) for other in (first, second)):
        assert len(lattice.generators) == 1 and not lattice.has_full_rank


def test_a_field_that_the_numbers_do_not_generate_is_not_taken(monkeypatch):
    embedding = Embedding(QQ)
    one = embedding(QQ(1), 512)
    root = (2 * one).sqrt()
    monkeypatch.setattr(geometric, "_separating_weights", lambda *_: ([1], [root, -root]))
    extension, [number] = geometric._field_of([[root], [-root]], embedding, 256)
    assert extension.degree == 2 and number**2 == 2
    assert geometric._field_of([[one], [one]], embedding, 256) is None


def test_every_quadratic_extension_of_the_base_is_tried_for_a_splitting():
    base, field = NumberField(x**2 - 2, "s"), NumberField(x**8 - 40 * x**6 + 352 * x**4 - 960 * x**2 + 576, "a")
    subfields = splitting._quadratic_subfields(Extension(base, field, field(2).sqrt()))
    equations = (max((c.minpoly() for c in basis), key=lambda f: f.degree()) for basis in subfields)
    held = [[d for d in (2, 3, 5, 15) if NumberField(f, "b")(ZZ(d)).is_square()] for f in equations]
    assert sorted(held) == [[2, 3], [2, 5], [2, 15]]
