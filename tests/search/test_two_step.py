"""Two-step isogenies over Q for odd ell. The curves are the LMFDB's."""

import pytest
from sage.misc.persist import dumps, loads
from sage.rings.rational_field import QQ
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import DivisorClass, is_isomorphic, isogenies
from sage_dl.local.lifting import LiftedSpace
from sage_dl.local.reductions import Reductions
from sage_dl.search.jacobians.dieulefait import two_step_primes
from sage_dl.search.jacobians.findings import Findings
from sage_dl.search.jacobians.lines import Eigenspace, has_trivial_self_pairing
from sage_dl.search.jacobians.two_step import two_step_isogenies
from sage_dl.surfaces.jacobian import Jacobian

from ..oracles import assert_same_point_counts
from ..records import rational_curve

x = QQ["x"].gen()
CURVE_277 = HyperellipticCurve(-(x**2) - x, x**3 + x**2 + x + 1)
# Found by van Bommel, Chidambaram, Costa and Kieffer.
NEIGHBOURS_277 = {
    3: HyperellipticCurve(x**5 - 9 * x**4 + 14 * x**3 - 19 * x**2 + 11 * x - 6, 1),
    5: HyperellipticCurve(x.parent()([-10406, -10383, 5266, 7578, 169, -1396, -252]), x**3),
}


@pytest.mark.slow
def test_the_map_kills_the_line_and_has_a_dual():
    found = isogenies(CURVE_277, 3, two_step=True)
    [phi] = loads(dumps(found))
    assert found.complete and is_isomorphic(phi.codomain_curve(), NEIGHBOURS_277[3])
    D = DivisorClass(CURVE_277, x * (x + 1), 0)
    assert D.order() == 15 and phi(D).order() == 5
    assert phi.verify() and phi.degree() == 81 and phi.dual()(phi(D)) == 9 * D


@pytest.mark.slow
@pytest.mark.parametrize("twist", [1, -7])
def test_a_line_of_roots_of_unity_on_a_twist(twist):
    """The dual's line has the cyclotomic character, where that of the curve is rational."""

    def twisted(C):
        f, h = C.hyperelliptic_polynomials()
        return HyperellipticCurve(twist * (4 * f + h * h))

    found = isogenies(twisted(NEIGHBOURS_277[5]), 5, two_step=True)
    assert found.complete and [is_isomorphic(phi.codomain_curve(), twisted(CURVE_277)) for phi in found] == [True]


@pytest.mark.slow
def test_a_point_of_order_29_is_refuted_by_its_pairing():
    C = HyperellipticCurve(-(x**5) - x**4 - 2 * x**3 + 2 * x + 1, x**3 + x**2)
    assert two_step_primes(Reductions(Jacobian.of(C)).factors) == [29]
    found = isogenies(C, two_step=True)
    assert found.complete and not found


def test_a_split_quotient():
    C = HyperellipticCurve(x**5 + 15 * x**4 + 20 * x**3 - 297 * x**2 + 94 * x - 8, x + 1)
    [phi] = isogenies(C, 3, two_step=True)
    assert phi.is_split() and phi.verify()
    assert_same_point_counts(C, phi.codomain())


@pytest.mark.slow
def test_two_lines_with_the_same_abscissae():
    found = isogenies(HyperellipticCurve(x.parent()([-1, 3, -6, 6, -6, 3, -1]), x**2 + x), 3, two_step=True)
    assert found.complete and len(found) == 1


@pytest.mark.slow
def test_a_line_whose_form_vanishes_where_the_signature_is_taken():
    F = x.parent()([8377, -25002, 27207, -12178, 1341, 252, 28])
    for shift in (0, 5):
        found = isogenies(HyperellipticCurve(F(x + shift)), 3, two_step=True)
        assert found.complete and len(found) == 1


@pytest.mark.slow
def test_periods_give_the_isogeny_that_is_too_large_to_lift(monkeypatch):
    for module in ("neighbours", "jacobians.two_step"):
        monkeypatch.setattr(f"sage_dl.search.{module}.LARGEST_LIFTED_ELL", 2)
    [phi] = found = loads(dumps(isogenies(CURVE_277, 3, two_step=True)))
    assert found.complete and phi.degree() == 81 and is_isomorphic(phi.codomain(), NEIGHBOURS_277[3])
    assert isogenies(CURVE_277, 3, two_step=True, model="normalized").height == 0
    # Only the whole list of one-step isogenies shows that a map from periods is no chain of two.
    with monkeypatch.context() as patch:
        patch.setattr("sage_dl.search.jacobians.jacobian_search.one_step_isogenies", lambda *_: Findings([], 0))
        assert not isogenies(CURVE_277, 3, two_step=True).complete
    monkeypatch.setattr("sage_dl.endomorphisms.quotients.two_step_quotients", lambda *_: [])
    assert not isogenies(CURVE_277, 3, two_step=True).complete


def test_a_low_height_is_not_called_complete():
    found = isogenies(CURVE_277, 3, two_step=True, height=2)
    assert (len(found), found.complete, found.height) == (0, False, 2)


def test_a_true_kernel_is_never_refuted():
    """With a height too low to find it, every pairing is tried."""
    for C in NEIGHBOURS_277[3], CURVE_277:
        domain = Jacobian.of(C)
        assert two_step_isogenies(domain, Reductions(domain), 3, height=1).height == 1
    with pytest.raises(ArithmeticError, match="more isogenies"):
        two_step_isogenies(domain, Reductions(domain), 3, known=2)


@pytest.mark.slow
def test_the_pairing_counts_the_kernels_over_a_finite_field():
    reductions, pairings = Reductions(Jacobian.of(HyperellipticCurve(x**5 - x + 1))), set()
    for p in list(reductions.torsion_primes(20, 3)):
        expected = 0
        for eigenvalue in reductions.factors.eigenvalues(3, p):
            space = Eigenspace(reductions, 3, p, eigenvalue)
            trivial = [has_trivial_self_pairing(line) for line in space.lines()] if space.is_self_dual else []
            expected += 3 * sum(trivial) if space.is_self_dual else len(list(space.kernels()))
            pairings.update(trivial)
        if reductions.factors.eigenvalues(3, p):
            assert len(isogenies(reductions.model_at(p).curve, 3, two_step=True, model="normalized")) == expected
    assert pairings == {True, False}


@pytest.mark.slow
def test_summed_points_give_the_space_that_single_points_give(monkeypatch):
    reductions = Reductions(Jacobian.of(CURVE_277))
    [(_, kernel)] = Eigenspace(reductions, 3, 29, 1).kernels()
    summed = LiftedSpace(reductions, kernel, 200).reconstruct(200)
    monkeypatch.setattr("sage_dl.local.lifting._SMALLEST_SUMMED_EXPONENT", 10)
    assert summed is not None and summed == LiftedSpace(reductions, kernel, 200).reconstruct(200)


@pytest.mark.slow
def test_published_lists(reference):
    for record in reference("neighbours_Q.json"):
        if "two_step_neighbours" in record:
            found = isogenies(rational_curve(record["curve"]), record["ell"], two_step=True)
            assert found.complete and len(found) == len(record["two_step_neighbours"]), record
            for neighbour in record["two_step_neighbours"]:
                assert any(is_isomorphic(phi.codomain_curve(), rational_curve(neighbour)) for phi in found), record
