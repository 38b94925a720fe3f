from collections import Counter
from itertools import combinations, count, product, repeat

import pytest
from sage.misc.persist import dumps, loads
from sage.modules.free_module_element import vector
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.schemes.elliptic_curves.constructor import EllipticCurve
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import AbelianSurface, DivisorClass, isogenies, torsion_basis, weil_pairing
from sage_dl.surfaces.jacobian import Jacobian
from sage_dl.surfaces.point_count import frobenius_polynomial

from ..families import random_bruin_flynn_testa
from ..oracles import codomain_weil_polynomial, is_zero, weil_polynomial
from ..small_fields import random_curve
from ..tiny_surfaces import KINDS, random_surface


def curve(field, coefficients):
    return HyperellipticCurve(field["x"](coefficients))


def brute_force_degrees(C, ell):
    """List all of the torsion and all isotropic planes in it; count the stable ones by their fields' degrees."""
    basis, q = torsion_basis(C, ell), C.base_ring().order()
    points = {(): 0 * basis[0]}
    for D in basis:
        multiples = [i * D for i in range(ell)]
        points = {(*v, i): P + multiple for v, P in points.items() for i, multiple in enumerate(multiples)}
    vectors = {P.triple(): v for v, P in points.items()}
    assert len(vectors) == ell**4
    images = {v: vectors[(*(p.parent()([c**q for c in p]) for p in (a, b)), d)] for (a, b, d), v in vectors.items()}
    lines = [v for v in points if any(v) and next(c for c in v if c) == 1]
    planes = {
        frozenset(tuple((i * a + j * b) % ell for a, b in zip(v, w)) for i, j in product(range(ell), repeat=2))
        for v, w in combinations(lines, 2)
        if (v[0] * w[2] + v[1] * w[3] - v[2] * w[0] - v[3] * w[1]) % ell == 0
    }
    assert len(planes) == (ell + 1) * (ell**2 + 1)
    degrees = Counter()
    for plane in planes:
        if all(images[v] in plane for v in plane):
            degree, moved = 1, [images[v] for v in plane]
            while moved != list(plane):
                degree, moved = degree + 1, [images[v] for v in moved]
            degrees[degree] += 1
    return degrees


def kernel_degrees(found):
    fields = [(phi.kernel_generators()[0].base_ring(), phi.domain_curve().base_ring()) for phi in found]
    return Counter(large.degree() // base.degree() for large, base in fields)


def assert_all_kernels_once(C, ell):
    found = isogenies(C, ell, model="normalized")
    assert found.complete
    assert kernel_degrees(found) == brute_force_degrees(C, ell)
    for phi, psi in combinations(found, 2):
        assert phi.projection() != psi.projection() or not all(is_zero(psi(D)) for D in phi.kernel_generators())
    chi = weil_polynomial(C)
    assert all(codomain_weil_polynomial(phi) == chi for phi in found)
    return found


@pytest.mark.slow
@pytest.mark.parametrize("q, ell, count", [(5, 3, 10), (7, 3, 10), (25, 3, 4)])
def test_random_curves_against_brute_force(q, ell, count):
    curves = [random_curve(GF(q, "a"), 5 + i % 2, h_degree=i % 3 - 1) for i in range(count)]
    assert sum(len(assert_all_kernels_once(C, ell)) for C in curves)


@pytest.mark.slow
@pytest.mark.parametrize(
    "q, coefficients, ell",
    [
        (11, [1, 0, 0, 0, 0, 1], 5),
        (7, [1, 0, 0, 0, 0, 0, 1], 3),
        (5, [1, 0, 0, 0, 0, 0, 1], 3),
        (13, [4, 0, 0, 0, 0, 0, 1], 3),
        (7, [0, -1, 0, 0, 0, 1], 3),
        (17, [0, -1, 0, 0, 0, 1], 3),
        (3, [0, -1, 0, 0, 0, 1], 5),
        (31, [27, 25, 5, 14, 21, 13, 30], 3),  # two Jordan blocks, and no plane beside the eigenspace
        (31, [21, 29, 24, 4, 15, 22], 5),  # a Jordan block for each of two eigenvalues
        (19, [9, 5, 15, 18, 6, 11, 10], 5),  # a double eigenvalue and two simple ones
    ],
)
def test_repeated_factors_against_brute_force(q, coefficients, ell):
    assert assert_all_kernels_once(curve(GF(q), coefficients), ell)


@pytest.mark.slow
def test_every_unipotent_frobenius_against_brute_force():
    """A rational kernel over a field with cube roots of unity makes Frobenius unipotent."""
    sizes = {len(assert_all_kernels_once(random_bruin_flynn_testa(GF(13))[0], 3)) for _ in range(16)}
    assert sizes >= {1, 4, 7}


@pytest.mark.slow
@pytest.mark.parametrize("p, ell", [(11, 3), (29, 5)])
def test_rational_torsion_gives_every_plane(p, ell):
    C = curve(GF(p * p, "a"), [1, 0, 0, 0, 0, 0, 1])
    found = isogenies(C, ell, model="normalized")
    assert len(found) == (ell + 1) * (ell**2 + 1)
    spans = {
        frozenset(i * P + j * Q for i, j in product(range(ell), repeat=2))
        for P, Q in (phi.kernel_generators() for phi in found)
    }
    assert len(spans) == len(found)


@pytest.mark.slow
def test_equations_agree_with_the_point_count():
    """Past 10^5 elements the 3-torsion comes from its equations, unless the Frobenius polynomial is given."""
    field = GF(100003)
    special = [curve(field, c) for c in ([4, 0, 0, 0, 0, 0, 1], [0, 1, 0, 0, 0, 1])]
    total = 0
    for C in special + [random_curve(field, 5 + i % 2) for i in range(8)]:
        solved, counted = (
            isogenies(C, 3, frobenius=chi, model="normalized") for chi in (None, frobenius_polynomial(Jacobian.of(C)))
        )
        assert kernel_degrees(solved) == kernel_degrees(counted)
        assert Counter(phi.projection() for phi in solved) == Counter(phi.projection() for phi in counted)
        total += len(solved)
    assert total


@pytest.mark.slow
def test_a_known_kernel_at_256_bits():
    C, kernel = random_bruin_flynn_testa(GF(2**256 - 189))
    found = isogenies(C, 3)
    assert sum(all(phi(DivisorClass(C, *D)).is_zero() for D in kernel) for phi in found) == 1
    assert all(phi.verify() for phi in found)


@pytest.mark.slow
def test_planes_are_found_where_the_whole_torsion_is_refused():
    C = curve(GF(11), [1, 0, 0, 0, 0, 1])
    found = isogenies(C, 31, max_degree=30)
    assert len(found) == 4
    for phi in found:
        assert weil_pairing(*phi.kernel_generators(), 31) == 1
        assert codomain_weil_polynomial(phi) == weil_polynomial(C)
    with pytest.raises(ValueError, match="above the limit of 2;"):
        isogenies(C, 31, max_degree=2)


def test_a_list_of_primes_and_its_pickle():
    C = curve(GF(11), [1, 0, 0, 0, 0, 0, 1])
    found = isogenies(C.jacobian(), (5, ZZ(3), 3))
    assert found == [*isogenies(C, 3), *isogenies(C, 5)]
    assert len(found) > 0
    restored = loads(dumps(found))
    assert restored == found and restored.complete and repr(restored) == repr(found)


def test_bad_input():
    C = curve(GF(11), [1, 0, 0, 0, 0, 1])
    for arguments, error, message in [
        ({}, ValueError, "pass ell"),
        ({"ell": []}, ValueError, "empty"),
        ({"ell": "3"}, TypeError, "integer"),
        ({"ell": [3, 4]}, ValueError, "must be a prime"),
        ({"ell": count(3, 2)}, ValueError, "must be a prime"),
        ({"ell": repeat(3)}, ValueError, "more than 10000 entries"),
        ({"ell": 3, "height": 100}, ValueError, "height= has no meaning"),
        ({"ell": 3, "model": "minimal"}, ValueError, "over Q"),
        ({"ell": 3, "frobenius": [121, 0, 0, 0, 1]}, ValueError, "not the Frobenius polynomial"),
    ]:
        with pytest.raises(error, match=message):
            isogenies(C, **arguments)
    with pytest.raises(ValueError, match="frobenius="):
        isogenies(curve(GF(2**61 - 1), [1, 0, 0, 0, 0, 1]), 11)
    with pytest.raises(NotImplementedError, match="DLIsogeny"):
        isogenies(curve(GF(5)["t"].fraction_field(), [1, 1, 0, 0, 0, 1]), 3)


def test_a_group_of_points_is_searched_over_its_own_field():
    C = curve(GF(11), [1, 0, 0, 0, 0, 0, 1])
    assert len(isogenies(AbelianSurface(C).change_ring(GF(121)), 3)) == 40
    try:
        group = C.jacobian()(GF(121))
    except TypeError:
        pytest.skip("this Sage makes no group of points over an extension")
    assert len(isogenies(group, 3)) == 40


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_kernels_of_two_power_order_against_brute_force(kind):
    """List every maximal isotropic subgroup of the 2- and 4-torsion that a Frobenius matrix keeps."""
    vectors = list(product(range(4), repeat=4))

    def pairing(u, v):
        return (u[0] * v[2] + u[1] * v[3] - u[2] * v[0] - u[3] * v[1]) % 4

    def span(*rows):
        weights = product(range(4), repeat=len(rows))
        return frozenset(tuple(sum(c * row[i] for c, row in zip(w, rows)) % 4 for i in range(4)) for w in weights)

    halves, primitive = list(product(range(2), repeat=4))[1:], [v for v in vectors if any(c % 2 for c in v)]
    planes = {
        span([2 * c for c in u], [2 * c for c in v]) for u in halves for v in halves if u < v and pairing(u, v) % 2 == 0
    }
    two_steps = {
        frozenset(
            tuple((k * a + 2 * b) % 4 for a, b in zip(P, v))
            for k in range(4)
            for v in [(0,) * 4, *halves]
            if pairing(P, v) % 2 == 0
        )
        for P in primitive
    }
    assert (len(planes), len(two_steps)) == (15, 30)
    for q in (3, 5, 7, 7, 11, 13):
        A = random_surface(q, kind)
        rows = A.frobenius_matrix(4).lift()
        for groups, two_step in ((planes, False), (two_steps, True)):
            stable = [G for G in groups if all(tuple(vector(v) * rows % 4) in G for v in G)]
            assert len(isogenies(A, 2, two_step=two_step)) == len(stable)


@pytest.mark.parametrize(
    "ell, two_step, p, twisted",
    [(127, False, 2**127 - 1, False), (17, True, 2**127 - 1, False), (227, False, 907, True), (37, False, 443, True)],
)
def test_too_many_kernels_are_refused_before_any_is_listed(monkeypatch, ell, two_step, p, twisted):
    """Frobenius is an integer on each factor. The last case has 38^2 kernels, which is within the limit."""
    for name in ("one_step.stable_planes", "two_step.lines_in"):
        monkeypatch.setattr(f"sage_dl.search.finite_field.{name}", lambda *_: 1 / 0)
    E = EllipticCurve(GF((p, 2), "i", modulus=[1, 0, 1]), [1, 0])
    with pytest.raises(ZeroDivisionError) if ell == 37 else pytest.raises(ValueError, match="more than 50000"):
        isogenies((E, E.quadratic_twist() if twisted else E), ell, two_step=two_step)
