"""Every kernel of a few small curves, which between them reach each special position of the construction."""

from itertools import combinations

import pytest
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from benchmarks import stress
from sage_dl import DLIsogeny, isogenies, torsion_basis, weil_pairing
from sage_dl.algebra import forms
from sage_dl.algebra.fields.extension import Extension
from sage_dl.construction.dolgachev_lehavi import normalization
from sage_dl.construction.dolgachev_lehavi.fast.codomain import generic_quotient
from sage_dl.construction.dolgachev_lehavi.from_kernel import quotients_of_space
from sage_dl.construction.dolgachev_lehavi.projection import forms_through_centre
from sage_dl.curves.isomorphism import isomorphisms
from sage_dl.torsion.kernel import Kernel

from ..oracles import add, codomain_weil_polynomial, is_zero, weil_polynomial
from ..small_fields import all_classes, random_class

# The field's size, ell, F, and positions that some kernel is in. A search over small curves found them.
CASES = [
    (3, 5, [2, 2, 2, 0, 1, 0, 1], ["a divides g", "g has a multiple root", "g of low degree", "dim V above 4"]),
    (3, 5, [2, 2, 2, 0, 1, 0, 1], ["coinciding secants", "double root", "shared root", "fast route stops"]),
    (3, 5, [2, 2, 2, 0, 1, 0, 1], ["one point at infinity", "two points at infinity", "split into conjugates"]),
    (3, 5, [2, 2, 2, 0, 1, 0, 1], ["characteristic at most 5", "kernel points not rational"]),
    (11, 3, [0, 2, 0, 0, 0, 2], ["numerators have three free unknowns", "numerators have two candidates"]),
    (11, 3, [0, 2, 0, 0, 0, 2], ["scale loses rank", "two candidates pass the certificate", "t is infinite"]),
    (11, 5, [3, 9, 1, 2, 5, 3, 9], ["Weierstrass point", "g meets F"]),
    (49, 3, [0, -1, 0, 0, 0, 1], ["base field not prime", "extra automorphisms", "split"]),
]


def positions_of_points(kernel, quotient):
    ring = kernel.F[0].parent()["x"]
    quadratics = {a for a, _ in kernel.elements()}
    g_squared = quotient.hyperplane // quotient.domain.sextic
    g = ring(list(kernel.extension.embed_form(g_squared.monic().sqrt().list())))
    over_kernel = Kernel(
        kernel.base.over(kernel.extension), Extension(*[ring.base_ring()] * 2), kernel.ell, kernel.generators
    )
    return {
        "shared root": any(not forms.resultant(a, b) for a, b in combinations(quadratics, 2)),
        "a divides g": any(a[2] and not g % ring(list(a)) for a in quadratics),
        "g has a multiple root": g.gcd(g.derivative()).degree() > 0,
        "fast route stops": generic_quotient(over_kernel) is None,
        "extra automorphisms": len(list(isomorphisms(kernel.base, kernel.base))) > 2,
        "characteristic at most 5": ring.characteristic() <= 5,
    }


def positions_of_systems(kernel):
    """Run the plain route, and note where its linear systems lose rank."""
    members, families = normalization._members, []

    def watched(point, directions, *conditions):
        found = list(members(point, directions, *conditions))
        families.append((len(point), len(directions), len(found)))
        return found

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(normalization, "_members", watched)
        quotients = quotients_of_space(kernel.base, kernel.ell, forms_through_centre(kernel))
    numerators = [(free, found) for size, free, found in families if size == 3]
    return {
        "numerators have three free unknowns": any(free >= 3 for free, _ in numerators),
        "numerators have two candidates": any(found > 1 for _, found in numerators),
        "scale loses rank": any(free for size, free, _ in families if size == 4),
        "two candidates pass the certificate": len(quotients) > 1,
    }


def positions(phi):
    step = phi._steps[0]
    tests = {**positions_of_points(step.kernel, step.quotient), **positions_of_systems(step.kernel)}
    tests["t is infinite"] = not phi.is_split() and not step.quotient.f[6]
    return stress.special_positions(phi) | {name for name, holds in tests.items() if holds}


def check_as_a_morphism(curve, ell, generators):
    phi = DLIsogeny(curve, generators)
    first, second = generators
    assert codomain_weil_polynomial(phi) == weil_polynomial(curve) and phi.verify()
    assert phi.conic().is_smooth() != phi.is_split()
    assert is_zero(phi(first)) and is_zero(phi(first + second))
    field = first.base_ring() if curve.base_ring().degree() == 1 else curve.base_ring()
    points = [random_class(curve, field) for _ in range(2)] if field.order() > 9 else all_classes(curve)[-2:]
    D, E = (point + 0 * first for point in points)
    assert phi(D + E) == add(phi(D), phi(E)) and phi(D + second) == phi(D)
    assert phi.is_split() or phi.dual()(phi(D)) == ell * D


@pytest.mark.parametrize(("q", "ell", "F", "expected"), CASES)
def test_special_positions(q, ell, F, expected):
    curve, missing = HyperellipticCurve(GF(q, "a")["x"](F)), set(expected)
    for phi in isogenies(curve, ell, model="normalized"):
        if reached := missing & positions(phi):
            check_as_a_morphism(curve, ell, phi.kernel_generators())
            missing -= reached
        if not missing:
            break
    assert not missing


@pytest.mark.parametrize(("p", "ell"), [(7, 3), (11, 5), (5, 3)])
@pytest.mark.parametrize("check", [True, False])
def test_a_plane_that_is_not_isotropic_is_refused(p, ell, check):
    field = GF(p)
    curve = HyperellipticCurve(field["x"]([0, -1, 0, 0, 0, 1] if ell == 3 else [1, 0, 0, 0, 0, 0, 1]))
    P1, P2, Q1, _ = torsion_basis(curve, ell)
    curve = curve.change_ring(P1.base_ring())
    for plane in ([P1, Q1], [P1 + P2, Q1 - P2]):
        assert weil_pairing(*plane, ell) != 1
        with pytest.raises(ValueError, match="not isotropic"):
            DLIsogeny(curve, [D.triple() for D in plane], ell=ell, check=check)
