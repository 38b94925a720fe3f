"""Published results and hard cases."""

from itertools import product
from math import inf

import pytest
from sage.schemes.elliptic_curves.constructor import EllipticCurve

from sage_dl import DivisorClass, DLIsogeny, EllipticProduct, is_isomorphic, torsion_basis, weil_pairing

from ..oracles import absolute_invariants, add, codomain_weil_polynomial, is_zero, pairing
from ..records import curve_of, field_of, triples_of
from ..small_fields import all_classes, random_class


@pytest.mark.parametrize("name", ["bft_Fp.json", "bft_Q.json", "finite_field.json"])
def test_published_codomains(reference, name):
    for record in reference(name):
        phi = DLIsogeny(curve_of(record), triples_of(record))
        assert phi.ell() == record["ell"] and phi.verify()
        assert phi.is_split() == record.get("split", False)
        if phi.is_split():
            assert codomain_weil_polynomial(phi) == curve_of(record).frobenius_polynomial()
        elif record.get("codomain_is_exact_twist", True):
            assert is_isomorphic(phi.codomain_curve(), curve_of(record, "codomain"))
        else:
            assert absolute_invariants(phi.codomain_curve()) == absolute_invariants(curve_of(record, "codomain"))


@pytest.mark.slow
def test_hard_cases(reference):
    for record in reference("hard_cases.json"):
        curve, kernel = curve_of(record), triples_of(record)
        if not record["isotropic"]:
            for check in (True, False):
                with pytest.raises(ValueError, match="not isotropic"):
                    DLIsogeny(curve, kernel, ell=record["ell"], check=check)
            continue
        phi = DLIsogeny(curve, kernel)
        assert codomain_weil_polynomial(phi).list() == record["frobenius"]
        assert phi.is_split() == record["split"] and phi.verify()
        assert phi.conic().is_smooth() != phi.is_split() and phi.cubic().defining_polynomial().degree() == 3
        assert len(phi.secant_points()) == (record["ell"] ** 2 - 1) // 2


def hard_isogenies(reference, largest_field=inf):
    for record in reference("hard_cases.json"):
        if record["isotropic"] and field_of(record).order() <= largest_field:
            curve = curve_of(record)
            yield curve, record["ell"], DLIsogeny(curve, triples_of(record))


@pytest.mark.slow
def test_hard_cases_as_morphisms(reference):
    for curve, ell, phi in hard_isogenies(reference):
        first, second = phi.kernel_generators()
        field = first.base_ring()
        rational = all_classes(curve)[::5][:6] if curve.base_ring().order() <= 7 else []
        points = [*rational, *(random_class(curve, field) for _ in range(2) if field.order() > 7)]
        for D, E in zip(points, points[1:]):
            D, E = D + 0 * first, E + 0 * first
            assert phi(D + E) == add(phi(D), phi(E))
            assert phi(D + first) == phi(D) == phi(D - second)
            assert phi.is_split() or phi.dual()(phi(D)) == ell * D
        assert is_zero(phi(first)) and is_zero(phi(first + second))


@pytest.mark.slow
def test_hard_cases_kill_nothing_else(reference):
    for curve, ell, phi in hard_isogenies(reference, largest_field=11):
        first, second = phi.kernel_generators()
        span = [i * first + j * second for i in range(ell) for j in range(ell)]
        killed = [D for D in all_classes(curve) if is_zero(phi(D))]
        rational = [D for D in span if all(c ** curve.base_ring().order() == c for p in D.triple()[:2] for c in p)]
        assert len(killed) == len(rational) and all(D in span for D in killed)


@pytest.mark.slow
def test_hard_cases_raise_the_pairing_to_ell(reference):
    for curve, ell, phi in hard_isogenies(reference):
        orders = [n for n in (3, 5, 7, 11, 13) if n not in (ell, curve.base_ring().characteristic())]
        for degree, n in product((24, 100, 250), orders):
            try:
                P, _, Q, _ = torsion_basis(curve, n, max_degree=degree)
            except ValueError:
                continue
            images, expected = (phi(P), phi(Q)), weil_pairing(P, Q, n) ** ell
            value = pairing(*images, n)
            # Conjugate factors can need a larger field than the points.
            assert value == expected if value.parent() is expected.parent() else value.minpoly() == expected.minpoly()
            break
        else:
            pytest.fail(f"no small torsion for {phi}")


@pytest.mark.slow
def test_benchmark_instances(reference):
    for record in reference("benchmark.json"):
        if record["invariants"] is not None:
            curve, field = curve_of(record), field_of(record)
            phi = DLIsogeny(curve, triples_of(record))
            assert len(phi.factors()) == record["steps"]
            assert absolute_invariants(phi.codomain_curve()) == [field(c) for c in record["invariants"]]
            D = DivisorClass(curve, *triples_of(record, "points")[0])
            assert phi.dual()(phi(D)) == record["ell"] ** record["steps"] * D


@pytest.mark.slow
@pytest.mark.parametrize("index", range(13))
def test_kani(reference, index):
    record = reference("kani.json")[index]
    field, N = field_of(record), record["N"]
    A = EllipticProduct(*(EllipticCurve(field, [field(a) for a in record[key]]) for key in ("E1", "E2")))
    kernel, (P, Q) = (
        [A(*([field(c) for c in xy] for xy in pair)) for pair in record[key]] for key in ("generators", "points")
    )
    phi = DLIsogeny(A, kernel)
    assert {E.j_invariant() for E in phi.elliptic_factors()} == {field(j) for j in record["codomain_j"]}
    assert phi.ell() == N and not any(map(phi, kernel))
    assert phi(P + Q) == add(phi(P), phi(Q)) and phi.dual()(phi(P)) == N * P
