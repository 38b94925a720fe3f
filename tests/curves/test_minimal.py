import random

import pytest
from sage.libs.pari.all import pari
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve

from sage_dl.curves.change_of_model import ChangeOfModel
from sage_dl.curves.minimal import minimal_model
from sage_dl.curves.model import Model, is_squarefree_sextic
from sage_dl.curves.reduced_quadratic import reduced_quadratic_curve

x = QQ["x"].gen()
P, Q, R = (ZZ(n).next_prime() for n in (2**200, 3**130, 5**90))
# Its discriminant, 249 up to sign, is squarefree, so this model is minimal.
SMALL = Model.from_polynomials(x**2 + x, x**3 + 1)


def discriminant(model):
    f, h = model.polynomials()
    assert all(c in ZZ for c in [*f, *h])
    return abs(ZZ(pari([f, h]).hyperelldisc()))


def moved(model, matrix, scale):
    return Model(QQ, ChangeOfModel([QQ(c) for c in matrix], QQ(scale)).sextic(model.F))


@pytest.mark.slow
@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("bits", [2, 12, 40, 300])
def test_random_models_reach_the_discriminant_that_pari_finds_from_a_small_one(bits):
    rng = random.Random(bits)

    def rational():
        return QQ(rng.randint(-(2**bits), 2**bits) or 1) / rng.randint(1, 2**bits)

    for _ in range(12):
        F = rng.choice([1, 2, 3, -15]) * x.parent()([rng.randint(-9, 9) for _ in range(rng.choice([6, 7]))])
        a, b, c, d = matrix = [rational() for _ in range(4)]
        if not is_squarefree_sextic(F) or a * d == b * c:
            continue
        large = moved(Model.from_polynomials(F, 0 * x), matrix, rational())
        small, change = minimal_model(large)
        assert change.sextic(large.F) == small.F
        assert discriminant(small) == abs(pari(F).hyperellminimaldisc())
        assert max(abs(c) for c in small.F) < 10**5


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("matrix", [(P * Q, 1, 0, 1), (P * P * Q, 5, 0, R), (P * Q, R, 0, P * R**3), (1, 0, 0, 1)])
def test_products_of_large_primes_need_no_factoring(matrix):
    assert discriminant(minimal_model(moved(SMALL, matrix, P * R / Q**2))[0]) == 249


@pytest.mark.slow
def test_a_square_hidden_in_a_hard_number_is_reported_or_found_from_a_hint():
    twist = Model(QQ, [P * Q**2 * c for c in SMALL.F])
    with pytest.warns(UserWarning, match="not proved minimal"):
        model, change = minimal_model(twist)
    assert change.sextic(twist.F) == model.F
    assert not list(pari.addprimes())
    assert discriminant(minimal_model(twist, hints=[7 * P])[0]).prime_to_m_part(2) == 249 * P**10


@pytest.mark.filterwarnings("error")
def test_a_twist_by_a_medium_prime_is_found_beside_a_large_square():
    prime = ZZ(2**28).next_prime()
    twist = Model(QQ, [prime * (P * Q) ** 2 * c for c in SMALL.F])
    assert discriminant(minimal_model(twist)[0]).prime_to_m_part(2) == 249 * prime**10


def test_other_fields_are_refused():
    with pytest.raises(ValueError, match="over Q only"):
        minimal_model(Model(GF(7), [GF(7)(c) for c in SMALL.F]))


@pytest.mark.parametrize("modulus", [[-2, 0, 1], [5, 0, 1], [1, 1, 1], [-991, 0, 1], [-1, 3, 5], [-100003, 0, 1]])
def test_a_curve_over_a_quadratic_field_loses_its_scale(modulus):
    field = NumberField(QQ["x"](modulus), "w")
    w = field.gen() * modulus[2]
    for equation in ([1, w, 1, 3, w + 5], [0, 0, 0, w + 1, 0], [0, 0, 1, 0, w]):
        E = EllipticCurve(field, equation)
        for u in (1, (1 + w) ** 30 / 6, 35 / (3 + w) ** 7):
            reduced = reduced_quadratic_curve(E.scale_curve(u).short_weierstrass_model())
            assert reduced.is_isomorphic(E) and all(a.is_integral() for a in reduced.a_invariants())
            assert max(c.height() for a in reduced.a_invariants() for c in a.list()) < 100 * max(map(abs, modulus))
