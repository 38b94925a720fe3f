"""
One object of every kind that the second release (109b30b) could store, and what that release said about each.

Only its interface is used here. Run on it as ``python second_release.py FILE``, this wrote
``objects_format_2_*.pickle``: for each name, the object's own pickle and its ``facts``.
"""

import pickle
import sys
from pathlib import Path

import sage_dl  # isort: skip  (starts Sage)
from sage.categories.homset import End, Hom
from sage.misc.persist import dumps
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.function_field.constructor import FunctionField
from sage.rings.number_field.number_field import QuadraticField
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import AbelianSurface, DivisorClass, DLIsogeny, EllipticProduct, isogenies, torsion_basis
from sage_dl.examples import paper_example, split_example


def _with_points(phi, *points):
    return phi, *(points or AbelianSurface(phi.domain()).some_elements()[:2])


def _restrictions():
    L, K = GF(11**2, "b"), QuadraticField(-1, "i")
    large = GF((2**61 - 1) ** 2, "i", modulus=[1, 0, 1])
    curves = {
        "GF(11)": EllipticCurve([0, -4 - L.gen(), 0, 3 + L.gen(), 0]),
        "GF(1009)": EllipticCurve([GF(1009**2, "b").gen(), 1]),
        "Q": EllipticCurve([0, -4 - K.gen(), 0, 3 + K.gen(), 0]),
        "a large field": EllipticCurve([0, -4 - large.gen(), 0, 3 + large.gen(), 0]),
    }
    for name, E in curves.items():
        W = EllipticProduct(E, base=E.base_ring().prime_subfield())
        yield f"restriction to {name}", (W, *W.some_elements()[:2])
        yield f"theta on the restriction to {name}", (W.theta_structure(), W.an_element())
        for number, phi in enumerate(isogenies(W, 2)[:3]):
            yield f"map {number} from the restriction to {name}", _with_points(phi)
            yield f"map {number} onto the restriction to {name}", _with_points(phi.dual())
    W = EllipticProduct(curves["GF(11)"], base=GF(11))
    yield "automorphisms of a restriction", [_with_points(f) for f in W.automorphisms()]
    yield "torsion of a restriction", torsion_basis(W, 3)
    for degree in (2, 3):
        larger = W.change_ring(GF(11**degree, "b"))
        yield f"restriction in degree {degree}", (larger, larger.an_element())
        yield (
            f"map of a restriction in degree {degree}",
            _with_points(isogenies(W, 2)[0].change_ring(larger.base_ring())),
        )
    yield "homset from a restriction", Hom(W, AbelianSurface(isogenies(W, 2)[0].codomain()))


def _maps():
    x, t = polygen(QQ), polygen(GF(11))
    paper, E = paper_example(), EllipticCurve(GF(71**2, "i", modulus=[1, 0, 1]), [1, 0])
    yield "paper", _with_points(paper)
    yield "composite", _with_points(-paper.dual() * paper)
    yield "split", _with_points(split_example())
    yield "gluing", _with_points(split_example().dual())
    yield "covers", split_example().covers()
    yield "homset", paper.parent()
    yield "endomorphisms", End(paper.parent().domain())
    yield "identity", _with_points(End(paper.parent().domain()).identity())
    P1, P2, Q1, Q2 = torsion_basis((E, E), 8)
    yield "chain of twos", _with_points(DLIsogeny((E, E), [P1 + 2 * Q1 + Q2, P2 + Q1 + 4 * Q2]))
    yield "diagonal", _with_points(DLIsogeny((E, E), [4 * P1, 4 * P2]))
    yield "multiplication", _with_points(DLIsogeny((E, E), torsion_basis((E, E), 3)))
    yield "automorphisms of a product", [_with_points(f) for f in AbelianSurface((E, E)).automorphisms()[:6]]
    square = (EllipticCurve(GF(11**2, "b"), [1, 0]),) * 2
    yield "maps from a square", [_with_points(phi) for phi in isogenies(square, 2)]
    yield "two steps", [_with_points(phi) for phi in isogenies(HyperellipticCurve(t**6 + 1), 2, two_step=True)[:4]]
    yield (
        "change of model",
        _with_points(
            sage_dl.is_isomorphic(
                HyperellipticCurve(x**5 + x + 1), HyperellipticCurve(x**5 + x, 2 * x**3), certificate=True
            )[1]
        ),
    )
    K = FunctionField(QQ, "t")
    z = polygen(K)
    C = HyperellipticCurve(z * (z**2 - 1) * (z**2 + z + K.gen()))
    yield "family", (DLIsogeny(C, [(z, 0), (z**2 - 1, 0)]), DivisorClass(C, z - 1, 0))
    C = HyperellipticCurve(x**5 + 25 * x**4 - 200 * x**3 + 560 * x**2 - 640 * x + 256)
    kernel = [(x, 16), (x - 4, 16 * QuadraticField(5).gen())]
    yield "kernel over a number field", (DLIsogeny(C, kernel, model="minimal"), DivisorClass(C, x, -16))


def _collections():
    x, t, z = polygen(QQ), polygen(GF(11)), polygen(GF(11**2, "b"))
    A = AbelianSurface(HyperellipticCurve(t**6 + 1))
    yield "Jacobian", (A, A.an_element(), A.zero(), A.change_ring(z.base_ring()), *torsion_basis(A, 3))
    yield "theta on a Jacobian", (A.theta_structure(), A.an_element())
    theta = sage_dl.ThetaStructure([GF(101)(c) for c in (1, 2, 5, 7)])
    yield "theta from a null point", (theta, theta.surface().an_element())
    yield "list", isogenies(A, 3)
    yield "list over Q", isogenies(HyperellipticCurve(x**6 - 5 * x**3 + 4), [2, 3])
    yield "list cut short", isogenies(HyperellipticCurve(x + 2 - x**4, x**3 + x + 1), 3, height=1)
    yield "graph", sage_dl.isogeny_graph(A, 2, through_products=True, max_vertices=5)
    yield "graph over Q", sage_dl.isogeny_graph(HyperellipticCurve(x**6 - x**4, x + 1), 3)
    K = sage_dl.isogeny_class(HyperellipticCurve(x**6 + 2 * x**5 - x**4 + 5 * x**3 - 2 * x**2 + 8 * x + 8))
    yield "class", K
    yield "graph of a class", K.graph()
    yield "class cut short", sage_dl.isogeny_class(HyperellipticCurve(x**6 - x**4, x + 1), max_members=2)
    for ell in (2, 3):
        for split in (False, True):
            phi = next(f for f in isogenies(HyperellipticCurve(z**6 + 1), ell) if f.is_split() == split)
            yield f"continuations for {ell}{' from a product' * split}", phi.continuations()


def _surface(X):
    X = AbelianSurface(X)
    if isinstance(X, EllipticProduct):
        return [str(X.base_ring()), *(str(E.a_invariants()) for E in X.factors())]
    return [str(X.base_ring()), str(X.curve().hyperelliptic_polynomials())]


def _map(phi):
    ends = phi.parent().domain(), phi.parent().codomain()
    return [*map(_surface, ends), int(phi.degree()), str(phi.action_on_differentials().list())]


def facts(value):
    """Return what the public methods say of an object, in plain strings and numbers."""
    if isinstance(value, tuple) and (hasattr(value[0], "dual") or hasattr(value[0], "null_point")):
        return [facts(value[0]), *(str(tuple(value[0](P))) for P in value[1:])]
    if isinstance(value, (tuple, list)):
        return list(map(facts, value))
    if isinstance(value, AbelianSurface):
        return _surface(value)
    if hasattr(value, "dual"):
        return _map(value)
    if hasattr(value, "additive_order"):
        return [_surface(value.parent()), str(tuple(value))]
    if hasattr(value, "null_point"):
        return [_surface(value.surface()), str(value.null_point())]
    if hasattr(value, "rational_maps"):
        return [str(value.rational_maps()), str(value.codomain().a_invariants())]
    if hasattr(value, "identity"):
        return [_surface(value.domain()), _surface(value.codomain())]
    if hasattr(value, "get_vertices"):
        edges = sorted((u, v, _map(e) if hasattr(e, "dual") else int(e)) for u, v, e in value.edge_iterator())
        return [[_surface(value.get_vertex(v)) for v in sorted(value)], edges, getattr(value, "complete", None)]
    if hasattr(value, "obstacle"):
        maps = [_map(value.isogeny(0, i)) for i in range(len(value))]
        return [list(map(_surface, value)), maps, str(value.matrix().list()), value.obstacle]
    return [list(map(_map, value)), getattr(value, "complete", None), getattr(value, "height", None)]


if __name__ == "__main__":
    stored = {}
    for group in (_restrictions, _maps, _collections):
        for name, sample in group():
            try:
                stored[name] = dumps(sample), facts(sample)
            except (pickle.PicklingError, AttributeError, TypeError) as error:
                print(f"this release cannot store {name!r}: {error}")
    Path(sys.argv[1]).write_bytes(pickle.dumps(stored, protocol=4))
