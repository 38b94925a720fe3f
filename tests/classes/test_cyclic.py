"""The edges that real multiplication brings, and the hypotheses of docs/proofs/cyclic.rst."""

import pytest
from sage.matrix.constructor import matrix
from sage.misc.persist import dumps, loads
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ

from sage_dl import AbelianSurface, isogenies, isogeny_class
from sage_dl.classes import cyclic, plan_edges
from sage_dl.classes.cyclic import CyclicEdges
from sage_dl.endomorphisms import certify, quotients
from sage_dl.endomorphisms.tangents import tangents_of
from sage_dl.search.small_models import shared_factors
from sage_dl.steps.changes import sign_change
from sage_dl.steps.matrix import MultiplicationStep
from sage_dl.steps.step import joined

from ..oracles import assert_same_point_counts

x = polygen(QQ)
LEVEL_29 = x**6 - 4 * x**5 - 12 * x**4 + 2 * x**3 + 8 * x**2 + 8 * x - 7


def edges_of(F, discriminant, primes):
    surface = AbelianSurface(F)._surface
    return surface, CyclicEdges(*shared_factors(surface), discriminant, primes)


def test_the_lines_of_a_modular_jacobian_are_cuspidal_and_shimura():
    surface, edges = edges_of(LEVEL_29, 8, [2, 7])
    found = list(edges.along_lines(surface))
    assert [tangents_of(f).degree for f in found] == [7, 7] and not list(edges.to_components(surface))
    assert found[0][-1].codomain.invariants() != found[1][-1].codomain.invariants()
    for f in found:
        assert_same_point_counts(surface.curve, f[-1].codomain.curve)
    assert edges.replace_two_steps(surface, 7)


def test_two_steps_are_searched_if_a_line_is_missing_here_or_next_door(monkeypatch):
    for missing_at_start in (True, False):
        surface, edges = edges_of(LEVEL_29, 8, [2, 7])

        def fewer(start, *arguments, surface=surface, missing_at_start=missing_at_start):
            return quotients.line_quotients(start, *arguments)[(start == surface) == missing_at_start :]

        monkeypatch.setattr(cyclic, "line_quotients", fewer)
        assert not edges.replace_two_steps(surface, 7)


def test_two_steps_are_searched_if_no_line_could_be(monkeypatch):
    """The prime 7 splits in the field of discriminant 60, but is no norm from it."""
    surface, edges = edges_of(LEVEL_29, 60, [7])
    assert not edges.replace_two_steps(surface, 7)
    monkeypatch.setattr(certify, "LARGEST_CERTIFICATE", 1)
    assert not edges_of(LEVEL_29, 8, [7])[1].replace_two_steps(surface, 7)


def test_two_steps_are_searched_if_the_lines_give_different_polarizations(monkeypatch):
    surface, edges = edges_of(LEVEL_29, 8, [7])
    one, root = AbelianSurface(LEVEL_29).endomorphism_ring().gens()
    unit = (one + root)._steps

    def after_the_unit(start, *arguments):
        first, *others = quotients.line_quotients(start, *arguments)
        return [joined(unit * (start == surface), first), *others]

    monkeypatch.setattr(cyclic, "line_quotients", after_the_unit)
    assert [tangents_of(f).degree for f in edges.along_lines(surface)] == [7, 7]
    assert not edges.replace_two_steps(surface, 7)


@pytest.mark.slow
def test_without_its_lines_a_class_is_reached_by_two_steps(monkeypatch):
    monkeypatch.setattr(cyclic, "line_quotients", lambda *_: [])
    monkeypatch.setattr(plan_edges, "_TWO_STEPS_BY_PERIODS", 7)
    K = isogeny_class(LEVEL_29)
    assert K.complete and sorted(K.graph().edge_labels()) == [7, 7**4]


def test_a_map_of_another_degree_is_no_line_and_no_component(monkeypatch):
    surface, _ = edges_of(LEVEL_29, 8, [7])
    [f] = quotients.line_quotients(surface, 7, 1, known=[[MultiplicationStep(surface, 2)]])
    assert tangents_of(f).degree == 7
    monkeypatch.setattr(quotients, "_rational", lambda *_: [(surface, matrix(QQ, 2, 2, 1))])
    assert quotients.component_isogeny(surface, 7) is None


def test_no_multiplication_is_a_two_step_isogeny(monkeypatch):
    surface = AbelianSurface(x**5 - x + 1)._surface
    proposed = [(surface, matrix(QQ, 2, 2, n)) for n in (1, 3)]
    assert quotients._with_tangent(surface, surface, matrix(QQ, 2, 2, QQ(1) / 3)) is None
    monkeypatch.setattr(quotients, "_rational", lambda *_: proposed)
    monkeypatch.setattr(quotients, "on_minimal_model", lambda _, *found: found)
    assert quotients.two_step_quotients(surface, 3, 2, []) == []


def test_one_kernel_is_not_counted_twice():
    surface, _ = edges_of(LEVEL_29, 8, [7])
    f, g = quotients.line_quotients(surface, 7, 2)
    opposite = joined(f, [sign_change(f[-1].codomain, -1)])
    assert quotients._with_different_kernels([f, opposite, g], bool, 3) == [f, g]


def test_a_component_that_is_not_recognised_is_an_obstacle(monkeypatch):
    monkeypatch.setattr(cyclic, "line_quotients", lambda *_: [])
    monkeypatch.setattr(cyclic, "component_isogeny", lambda *_: None)
    surface, edges = edges_of(LEVEL_29, 8, [2, 7])
    assert list(edges.to_components(surface)) == [
        "an isogeny whose degree is 7 times a square was neither found nor ruled out"
    ]


def test_a_component_is_found_without_a_map_of_prime_degree():
    surface, _ = edges_of(LEVEL_29, 8, [7])
    f = quotients.component_isogeny(surface, 7)
    assert (7 * tangents_of(f).degree).is_square() and quotients.component_isogeny(surface, 3) is None


@pytest.mark.slow
def test_a_cyclic_edge_ends_on_a_weil_restriction_and_starts_from_one():
    K = isogeny_class(x**6 + 10 * x**3 - 27)
    assert K.complete and (len(K.curves), len(K.products)) == (8, 2)
    other = loads(dumps(isogeny_class(K.products[0])))
    assert other.complete and len(other) == 10 and all(member in other for member in K)
    assert all(other.isogeny(0, i).verify() for i in range(10))


@pytest.mark.slow
def test_a_map_of_the_right_level_need_not_be_two_step(monkeypatch):
    # Both the middle curve's two (3, 3)-isogenies in a row, and multiplication by 3, have the level 9.
    first, second = isogenies(AbelianSurface([[0, 0, 0, 0, -1, 0, 1], [1, 1]]), 3)
    back = first.dual()
    surface = back._domain
    false = iter([(second * back)._steps, [MultiplicationStep(surface, 3)]])
    monkeypatch.setattr(quotients, "_rational", lambda *_: [(surface, None)] * 2)
    monkeypatch.setattr(quotients, "on_minimal_model", lambda *_: (surface, None))
    monkeypatch.setattr(quotients, "_with_tangent", lambda *_: next(false))
    assert quotients.two_step_quotients(surface, 3, 2, [back._steps]) == []
