"""``verify()`` refuses a false step of each kind, and the bounds on which equality of maps rests are true."""

from copy import copy

import pytest
from sage.categories.homset import End
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.qqbar import AA
from sage.schemes.elliptic_curves.constructor import EllipticCurve

from sage_dl import AbelianSurface, DLIsogeny, EllipticProduct, isogenies
from sage_dl.algebra.fields.extension import Extension
from sage_dl.construction.elliptic_maps import EllipticMap
from sage_dl.construction.richelot import Richelot
from sage_dl.examples import split_example
from sage_dl.steps.changes import isomorphisms, sign_change
from sage_dl.steps.descent import DescendedStep
from sage_dl.steps.general.entries import EntryStep
from sage_dl.steps.general.frobenius import FrobeniusStep
from sage_dl.steps.general.sums import SumStep
from sage_dl.steps.matrix import MatrixStep, MultiplicationStep
from sage_dl.steps.richelot import RichelotStep
from sage_dl.steps.step import DualStep, Term, bound_of
from sage_dl.steps.walk import RichelotSteps

from ..construction.test_certificate import fails
from ..endomorphisms.test_finite_field import NOT_MAXIMAL
from ..endomorphisms.test_rings import E37, LEVEL_67

FIELD = GF(59**2, "i", modulus=[1, 0, 1])
z, one, zero = polygen(FIELD), FIELD.one(), FIELD.zero()
E = EllipticCurve(FIELD, [1, 0])
J = AbelianSurface(z * (z**2 - 1) * (z**2 + z + 3))
SQUARE, OTHER = (EllipticProduct(E, F)._surface for F in (E, EllipticCurve(FIELD, [0, 1])))


def altered(step, **changes):
    """Return a true step with other attributes."""
    assert step.fault() is None
    false = copy(step)
    vars(false).update(changes)
    return false


@pytest.fixture(scope="module")
def richelot():
    return DLIsogeny(J, [(z, 0), (z**2 - 1, 0)])._steps[0]


def test_a_matrix():
    steps = [phi._steps[0] for phi in isogenies((E, E), 3)]
    diamond = next(step for step in steps if isinstance(step, MatrixStep) and all(step.entries[0]))
    (a, b), second = diamond.entries
    fails(MatrixStep(SQUARE, [[a, b.then(-one, zero)], second]), "multiply the polarization")
    fails(MatrixStep(SQUARE, [[a._replace(scale=2 * one), b], second]), "no isogeny")
    fails(MatrixStep(OTHER, diamond.entries), "no isogeny")
    fails(MatrixStep(SQUARE, [[a, None], second]), "neither diagonal")
    other = next(step for step in steps if step is not diamond)
    fails(MatrixStep(SQUARE, diamond.entries).with_kernel(other.kernel), "map to zero")


def test_in_a_small_characteristic_the_differentials_do_not_show_a_diamond(request):
    """The dual times this matrix has 40 off its diagonal, which is zero on differentials and on the 8-torsion."""
    curve = EllipticCurve(GF(5), [2, 0])
    square = EllipticProduct(curve, curve)._surface

    def times(n):
        X = curve.multiplication_by_m(n, x_only=True)
        N, D = (GF(5)["x"](p) for p in (X.numerator(), X.denominator()))
        return EllipticMap(square.cubics[0], square.cubics[0], 1, N, D, GF(5)(n))

    false = MatrixStep(square, [[times(2)] * 2, [times(6)] * 2])
    fails(false, "multiply the polarization")
    # Random points that show nothing are not the end of the check.
    request.getfixturevalue("unlucky")
    assert "multiply the polarization" in false.formula_fault()


def test_a_map_of_elliptic_curves():
    identity = EllipticMap.identity(SQUARE.cubics[0])
    padded = identity._replace(N=z * z, D=z)
    translation = identity._replace(N=z**0, D=z)
    onto_a_cusp = EllipticMap.identity((zero,) * 3)
    assert identity.is_isogeny() and not any(f.is_isogeny() for f in (padded, translation, onto_a_cusp))
    fails(EntryStep(SQUARE, 0, OTHER, 1), "two different elliptic curves")
    fails(EntryStep(SQUARE, 0, OTHER, 1, identity), "no isogeny")
    fails(EntryStep(SQUARE, 0, OTHER, 0, padded), "no isogeny")


def test_a_change_of_model(richelot):
    fails(altered(sign_change(J._surface, 1), codomain=richelot.codomain), "misses its curve")
    change = next(isomorphisms(SQUARE, SQUARE))
    fails(altered(change, codomain=OTHER), "misses its elliptic curve")
    fails(altered(change, m=((one, one), (zero, one))), "does not match the factors")


def test_richelots_isogeny_and_whatever_holds_it(richelot):
    G, u, v, q = richelot.splitting.stored()
    false = RichelotStep(richelot.domain, Richelot(G, u, v, [2 * c for c in q]))
    ends = false.domain, false.codomain
    walk = RichelotSteps(richelot.domain, richelot.codomain.F, 1, list)
    walk._steps = [richelot]
    fails(false, "multiply to the sextic")
    for step in (
        DualStep(false),
        SumStep(*ends, [Term(2, (false,))]),
        DescendedStep(*ends, Extension.trivial(FIELD), [false]),
        altered(walk, _steps=[false], codomain=false.codomain),
    ):
        assert "multiply to the sextic" in step.fault()
    fails(altered(walk, codomain=false.codomain), "end on different curves")
    fails(SumStep(*ends, [Term(2, (richelot,))]), "does not join")
    fails(DescendedStep(*ends, Extension.trivial(FIELD), [richelot]), "do not join")


def test_a_kernel_of_another_order(richelot):
    kernel = copy(richelot.kernel)
    kernel.ell = 3
    fails(altered(richelot, kernel=kernel), "does not have order 3")


def test_a_map_that_does_not_descend():
    curve = EllipticCurve(GF(59), [1, 0])
    square, extension = EllipticProduct(curve, curve)._surface, Extension(GF(59), FIELD)
    above = square.over(extension)
    rotation = next(change for change in isomorphisms(above, above) if FIELD.gen() in change.u)
    fails(DescendedStep(square, square, extension, [rotation]), "not defined over the base field")


def test_a_splitting_onto_another_product():
    step = split_example()._steps[0]
    fails(altered(step, codomain=EllipticProduct(*[EllipticCurve(step.domain.field, [1, 1])] * 2)._surface), "product")


def test_frobenius_and_multiplication():
    fails(FrobeniusStep(AbelianSurface(z**5 + z + FIELD.gen())._surface, 59), "does not keep the equations")
    fails(MultiplicationStep(J._surface, 59), "not separable")


def test_no_eigenvalue_exceeds_the_bound():
    _, golden = AbelianSurface(LEVEL_67).endomorphism_ring().gens()
    divided = AbelianSurface(GF(41)["x"](NOT_MAXIMAL)).endomorphism_ring().gens()[1]
    R, pi = End(EllipticProduct(E37, E37)), J.frobenius_endomorphism()
    for f in (golden, golden + 1, golden * golden + golden, divided, 3 * divided, R([[1, 2], [3, 4]]), pi + 59):
        roots = (f.dual() * f).characteristic_polynomial().roots(AA, multiplicities=False)
        assert max(roots) <= bound_of(f._steps)
