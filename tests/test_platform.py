"""The traps of Sage and PARI: reserved names, the stack, swallowed interrupts and unbounded factoring."""

import faulthandler
import pickle
import re
import runpy
import subprocess
import sys
from collections import Counter
from contextlib import nullcontext, suppress
from pathlib import Path

import pytest
from sage.libs.pari.all import pari
from sage.parallel.parallelism import Parallelism
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.function_field.constructor import FunctionField
from sage.rings.integer_ring import ZZ
from sage.rings.number_field.number_field import NumberField
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import (
    DivisorClass,
    DLIsogeny,
    _platform,
    is_isomorphic,
    isogenies,
    isogeny_graph,
    torsion_basis,
    weil_pairing,
)
from sage_dl.algebra.linear import null_space
from sage_dl.algebra.to_pari import stack_of
from sage_dl.curves import invariants

from .families import bruin_flynn_testa

P, Q = ZZ(2**200).next_prime(), ZZ(3**130).next_prime()


def curve(F):
    # Sage's own check of a curve fails on some reserved names.
    return HyperellipticCurve(F, check_squarefree=False)


def use_of(phi):
    """Put an isogeny through its methods, and return its codomain."""
    kernel = phi.kernel_generators()
    assert phi.verify() and pickle.loads(pickle.dumps(phi)) == phi
    assert weil_pairing(kernel[0], kernel[-1], 3) == 1
    assert phi.conic().defining_polynomial().degree() == 2
    if phi.is_split():
        assert all(point.is_zero() for point in phi(kernel[0]))
        return [E.a_invariants() for E in phi.elliptic_factors()]
    assert phi(kernel[0]).is_zero() and (phi.dual() * phi).action_on_differentials() == 3
    again = DLIsogeny(phi.domain_curve(), kernel, model="normalized")
    assert is_isomorphic(again.codomain_curve(), phi.codomain_curve())
    return phi.codomain_curve().hyperelliptic_polynomials()[0].list()


def finite_tour(p, name):
    # Sage tries the name on PARI, whose refusal travels as a signal that pytest would report as a crash.
    faulthandler.disable()
    field = GF((p, 2), name, modulus=[1, 0, 1])
    faulthandler.enable(sys.__stderr__)
    x, i = polygen(field), field.gen()
    results = []
    for F in (x**6 + i * x**3 + 2 + i, x**6 + 1):
        C = curve(F)
        found = isogenies(C, 3)
        results += [len(found), *map(use_of, found[:: len(found) // 2 + 1])]
    basis = torsion_basis(C, 3)
    phi = next(phi for phi in found if not phi.is_split())
    assert all(phi.dual()(phi(D)).is_zero() for D in basis)
    return repr([*results, [phi(D).triple() for D in basis]]).replace(name, "i")


@pytest.mark.parametrize(("p", "name"), [(11, "omega"), (263, "zeta"), (2**61 - 1, "I")])
@pytest.mark.slow
def test_the_name_of_a_finite_fields_generator_changes_nothing(p, name):
    assert finite_tour(p, name) == finite_tour(p, "i")


@pytest.mark.slow
def test_a_graph_over_a_field_with_a_reserved_name():
    graphs = [isogeny_graph(curve(polygen(GF(25, name)) ** 5 - polygen(GF(25, name))), 3) for name in ("a", "eta")]
    assert len({(graph.order(), graph.size()) for graph in graphs}) == 1


@pytest.mark.parametrize(
    "field",
    [
        lambda name: NumberField(polygen(QQ) ** 2 + 1, name),
        lambda name: NumberField(polygen(QQ) ** 3 - 2, name),
        lambda name: FunctionField(QQ, name),
        lambda name: FunctionField(GF(11), name),
        lambda name: QQ[name].fraction_field(),
        lambda name: GF(11)[name].fraction_field(),
    ],
)
def test_the_name_of_an_infinite_fields_generator_changes_nothing(field):
    def tour(name):
        k = field(name)
        x = polygen(k)
        phi = DLIsogeny(curve(x**6 + k.gen() * x**3 + 9), [(x**2, 3), (1, x**3)])
        return repr(use_of(phi)).replace(name, "t")

    assert tour("sigma") == tour("t")


@pytest.mark.parametrize("field", [QQ, GF(101), GF(49, "a")])
def test_the_name_of_the_curves_variable_changes_nothing(field):
    def codomains(name):
        x = polygen(field, name)
        return [use_of(phi) for phi in isogenies(curve((x**3 + 5) * (4 * x**3 + 5)), 3)[:2]]

    assert codomains("theta") == codomains("x") != []


@pytest.fixture
def small_stack():
    before = pari.stacksize(), pari.stacksizemax()
    pari.allocatemem(2**20, 2**21, silent=True)
    yield
    pari.allocatemem(*before, silent=True)


@pytest.mark.parametrize("bits", [127, 254])
def test_a_null_space_is_reduced_and_outgrows_the_users_stack(bits, small_stack):
    field = GF((ZZ(2**bits).next_prime(), 2), "a", proof=False)
    for size in (6, 80):
        rows = [[field.random_element() for _ in range(size)] for _ in range(size)]
        [vector] = null_space(field, [[*row, row[0] * field.gen() + row[3]] for row in rows], size + 1)
        assert vector == [-field.gen(), 0, 0, -1, *[0] * (size - 4), 1]
        assert sum(map(bool, vector)) == 3
    assert pari.stacksizemax() == 2**21


def test_the_stack_is_put_back_after_an_interrupt(small_stack):
    with pytest.raises(KeyboardInterrupt), stack_of(2**26):
        assert pari.stacksizemax() == 2**26
        raise KeyboardInterrupt
    assert (pari.stacksize(), pari.stacksizemax()) == (2**20, 2**21)


def chain_differentials():
    phi = DLIsogeny(*bruin_flynn_testa(GF(101), 2, -3, -4))
    return (phi.dual() * phi).action_on_differentials()


def searches():
    x, z = polygen(QQ), polygen(GF(9, "a"))
    yield lambda: isogenies(curve(polygen(GF(11)) ** 6 + 1), 3)
    yield lambda: isogenies(curve(polygen(GF(100003)) ** 6 + 1), 3)
    yield lambda: isogenies(curve(z**5 + z), 5)
    yield lambda: torsion_basis(curve(polygen(GF(11)) ** 5 + 1), 5)
    yield lambda: isogenies(curve((x**3 + 5) * (4 * x**3 + 5)), 3)
    yield chain_differentials


@pytest.mark.slow
def test_no_interrupt_is_swallowed(monkeypatch):
    """LinBox's wrappers ask Parallelism for a number of threads; that is where a Ctrl-C reaches them."""
    plain, swallowed, met, stopped = Parallelism.get, [], Counter(), set()

    def get(self, field):
        frame = sys._getframe(1)
        place = (frame.f_code.co_filename, frame.f_lineno)
        met[place] += 1
        # One line may call LinBox in two ways, one after the other.
        if met[place] <= 2 and (place, met[place]) not in stopped:
            stopped.add((place, met[place]))
            raise KeyboardInterrupt(place)
        return plain(self, field)

    def finishes(call):
        met.clear()
        with suppress(KeyboardInterrupt):
            return call() is not None

    monkeypatch.setattr(sys, "unraisablehook", swallowed.append)
    monkeypatch.setattr(Parallelism, "get", get)
    for call in searches():
        while not finishes(call):
            pass
    assert stopped and not [event.exc_value for event in swallowed]


@pytest.mark.parametrize(
    "field",
    [
        FunctionField(QQ, "t"),
        QQ["t"].fraction_field(),
        FunctionField(GF(7), "t"),
        QQ["s,t"].fraction_field(),
        FunctionField(GF(2**61 - 1), "t"),
        FunctionField(NumberField(polygen(QQ) ** 2 + 1, "I"), "t"),
        FunctionField(GF(49, "a"), "t"),
    ],
)
@pytest.mark.slow
def test_isomorphisms_over_function_fields(field):
    x, t = polygen(field), field.gens()[-1]
    F = x**6 + 3 * x + t**2
    moved = x.parent()(F((x + t) / (x - 1)) * (x - 1) ** 6)
    assert is_isomorphic(curve(F), curve(F.reverse(6))) and is_isomorphic(curve(F), curve(t**2 * moved))
    assert not is_isomorphic(curve(F), curve(t * moved)) and not is_isomorphic(curve(F), curve(F + x**2))


@pytest.mark.slow
def test_a_twist_that_cannot_be_factored_stalls_nothing():
    x = polygen(QQ)
    F = 4 * x**6 - 16 * x**4 + x**3 + 11 * x**2 - 6 * x + 1
    [plain] = isogenies(curve(F), 3)
    with pytest.warns(UserWarning, match=f"not proved minimal at the primes of {P * Q},"):
        [phi] = isogenies(curve(P * Q * F), 3)
    assert {E.j_invariant() for E in phi.elliptic_factors()} == {E.j_invariant() for E in plain.elliptic_factors()}
    assert not is_isomorphic(curve(F), curve(P * Q * F))
    twist = curve(P * Q * (x**6 + x**3 + 7))
    field = NumberField(x**2 - 7 * P * Q, "r")
    assert not DivisorClass(twist, polygen(field) ** 2, field.gen()).is_zero()
    with pytest.warns(UserWarning, match="not proved minimal"):
        found = isogenies(twist, 3)
    assert found and all(map(use_of, found))
    assert not list(pari.addprimes())


def test_a_string_is_never_run_as_python(capsys):
    x, text = polygen(GF(169, "a")), "print('run') or 0"
    C = curve(x**6 + x**3 + 9)
    kernel, iso = [(x**2, 3), (1, x**3)], is_isomorphic(C, C, certificate=True)[1]
    for call in (
        lambda: iso((text, 3)),
        lambda: DivisorClass(C, x, text),
        lambda: DLIsogeny(C, kernel, point=[text] * 3),
    ):
        with pytest.raises((TypeError, ValueError)):
            call()
    assert not capsys.readouterr().out


@pytest.mark.slow
def test_the_readmes_example_works_as_typed_at_the_prompt():
    root = Path(__file__).parents[1]
    example = re.search(r"(?m)^    sage: .*\n(    .*\n)+", (root / "README.rst").read_text(encoding="utf-8"))[0]
    lines = [line.strip() for line in example.splitlines()]
    typed = "".join(line.removeprefix("sage: ") + "\n" for line in lines if line.startswith("sage: "))
    command = [sys.executable, "-m", "sage_dl.shell"]
    printed = subprocess.run(command, input=typed, capture_output=True, text=True, cwd=root, timeout=300).stdout
    assert "Error" not in printed
    assert all(part in printed for line in lines if not line.startswith("sage: ") for part in line.split("..."))


@pytest.mark.parametrize(("version", "is_refused"), [("9.5", 1), ("10.4", 1), ("10.5", 0), ("11.0.rc1", 0)])
def test_an_old_sage_is_refused(monkeypatch, version, is_refused):
    monkeypatch.setattr("sage.version.version", version)
    cause = rf"10\.5 or later.*this is Sage {version}"
    with pytest.raises(ImportError, match=cause) if is_refused else nullcontext():
        runpy.run_path(_platform.__file__)


@pytest.mark.skipif(not hasattr(pari, "genus2igusa"), reason="this PARI has no invariants to compare with")
@pytest.mark.parametrize("order", [0, 3, 7, 25, 27, (2**30 + 3) ** 2])
def test_the_invariants_for_an_old_pari_are_those_of_a_new_one(order):
    field = GF(order, "a") if order else QQ
    for top in (0, 2):
        F = [*(field.random_element() for _ in range(5)), field(2), field(top)]
        assert invariants._without_pari(field, F) == invariants.igusa_invariants(field, F)
