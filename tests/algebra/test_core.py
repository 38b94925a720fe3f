"""The compiled core against Sage's own arithmetic. ``make sanitize`` runs this file under the sanitizers."""

import gc
import os
import signal
import subprocess
import sys
import weakref
from itertools import product
from operator import add, mul, sub, truediv

import pytest
from sage.matrix.constructor import matrix
from sage.misc.prandom import choice, randrange
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.polynomial.polynomial_ring import polygen
from sage.rings.rational_field import QQ

import sage_dl
from sage_dl.algebra.core import compiled_arithmetic, pure_python

pytestmark = [pytest.mark.core, pytest.mark.skipif(sage_dl.arithmetic() != "compiled", reason="the core is not in use")]

# The primes just below and just above 2^(64 n): every carry, and a top limb that is full or nearly empty.
GAPS = {1: (59, 13), 2: (159, 51), 3: (237, 133), 4: (189, 297), 5: (197, 27), 8: (569, 75), 16: (105, 643)}
PRIMES = [3, 5, 7, 251, 257, 2**61 - 1, 2**127 - 1, 2**255 - 19, 2**521 - 1, 2**2048 - 1557]
PRIMES += [p for n, (below, above) in GAPS.items() for p in (2 ** (64 * n) - below, 2 ** (64 * n) + above)]
LENGTHS = [(0, 0), (0, 3), (3, 0), (1, 1), (2, 5), (7, 7), (9, 3), (60, 4), (55, 70)]


def fields_of(p):
    """Yield F_p, and F_p^2 with a random modulus, a binomial, and x^2 + 1 if that is one."""
    k = GF(p, proof=False)
    yield k
    x = polygen(k)
    nonsquares = (d for d in iter(k.random_element, None) if not d.is_square())
    moduli = [(x + k.random_element()) ** 2 - next(nonsquares), x * x - next(nonsquares), x * x + 1]
    for modulus in moduli[: 2 + (p % 4 == 3)]:
        yield GF((p, 2), "z", modulus=modulus, proof=False, check_irreducible=False)


def awkward_element(field):
    """Return an element whose coordinates, plain or in Montgomery's form, have limbs that are empty or full."""
    p = int(field.characteristic())
    limbs = -(-p.bit_length() // 64)
    scale = choice([1, pow(2, -64 * (limbs + 1), p)])

    def coordinate():
        pattern = sum(choice([0, 1, 2**63, 2**64 - 1]) << 64 * i for i in range(limbs))
        return field(scale * choice([0, 1, p - 1, p - 2, p // 2, pattern, pattern, randrange(p)]))

    return coordinate() + coordinate() * field.gen() if field.degree() == 2 else coordinate()


def each_prime(primes):
    return pytest.mark.parametrize("p", primes, ids=lambda p: f"{p.bit_length()}bits")


@each_prime(PRIMES)
def test_scalars_agree_with_sage(p):
    assert ZZ(p).is_pseudoprime()
    for field in fields_of(p):
        core = compiled_arithmetic(field)
        for _ in range(120):
            A, B = awkward_element(field), awkward_element(field)
            a, b = core.scalars((A, B))
            n = choice([0, 1, -1, 4, 2**63 - 1, -(2**63), 2**63, 2**64, p, -p - 1, -(7**800)])
            assert (core.element(a), core.element(-a), bool(a), a == b, a != b) == (A, -A, bool(A), A == B, A != B)
            assert (a == n) == (field(n) == A) and hash(a + b - b) == hash(a)
            operands = [(a, b, A, B), (a, a, A, A), (a, n, A, field(n)), (n, b, field(n), B)]
            for operation, (x, y, X, Y) in product((add, sub, mul, truediv), operands):
                if operation is truediv and not Y:
                    with pytest.raises(ZeroDivisionError):
                        x / y
                else:
                    # Equal limbs, not only equal values: every result is fully reduced.
                    assert operation(x, y) == core.scalar(operation(X, Y))
        A = field.gen() + 1 if field.degree() == 2 else field(2)
        for exponent in (0, 1, -1, -5, 2**70 + 3):
            assert core.element(core.scalar(A) ** exponent) == A ** ZZ(exponent)


@pytest.mark.slow
@each_prime([3, 257, *PRIMES[10:12], *PRIMES[16:18], PRIMES[-2]])
def test_polynomials_agree_with_sage(p):
    for field in fields_of(p):
        core, ring = compiled_arithmetic(field), field["x"]

        def compiled(P, core=core):
            return core.polynomial(core.scalars(P.list()))

        # The largest residue, to fill every sum; and lengths on both sides of the switch to packed products.
        largest = core.element(core.native(-1) / 2 ** (64 * (1 - (-p.bit_length() // 64)))) * (1 + field.gen())
        pairs = [[ring([awkward_element(field) for _ in range(n)]) for n in sizes] for sizes in LENGTHS]
        for P, Q in [*pairs, (ring([largest] * 47),) * 2, (ring([largest] * 49),) * 2]:
            a, b = compiled(P), compiled(Q)
            results = [(a * b, P * Q), (a + b, P + Q), (a - b, P - Q), (a.derivative(), P.derivative())]
            results += [(a.shift(2), P.shift(2)), (3 - a * 2, 3 - P * 2)]
            if Q:
                results += [(a // b, P // Q), (a % b, P % Q)]
            if 0 < Q.degree() < 8:
                results.append(((a * b).gcd(b * b), (P * Q).gcd(Q * Q).monic()))
                inverse = core.inverse_modulo(a, b)
                assert inverse is None if P.gcd(Q).degree() else inverse * a % b == 1
            assert all(ours == compiled(theirs) for ours, theirs in results)
            quadratic = awkward_element(field), awkward_element(field)
            expected = [(R % ring([*quadratic, 1])).padded_list(2) for R in (P, Q)]
            assert [list(core.elements(r)) for r in core.remainders([a, b])(core.scalars(quadratic))] == expected


@each_prime([3, 5, PRIMES[10], PRIMES[16], PRIMES[17]])
def test_null_spaces_agree_with_sage(p):
    for field in fields_of(p):
        core = compiled_arithmetic(field)
        for height, rank, width in [(0, 0, 3), (2, 0, 0), (3, 0, 3), (4, 4, 4), (3, 3, 7), (9, 3, 6), (6, 5, 6)] * 2:
            left, right = (
                matrix(field, *shape, lambda i, j, field=field: awkward_element(field))
                for shape in ((height, rank), (rank, width))
            )
            rows = [
                [sum((left[i, k] * right[k, j] for k in range(rank)), field(0)) for j in range(width)]
                for i in range(height)
            ]
            reduced = matrix(field, height, width, rows).echelon_form()
            pivots = reduced.pivots()
            expected = [
                tuple(-reduced[pivots.index(j), free] if j in pivots else field(j == free) for j in range(width))
                for free in range(width)
                if free not in pivots
            ]
            assert [core.elements(v) for v in core.null_space([core.scalars(row) for row in rows], width)] == expected


def test_many_fields_are_alive_at_once_and_are_released():
    fields = [GF(power.next_prime()) for power in ZZ(2).powers(120)[20:]]
    cores = [compiled_arithmetic(field) for field in fields]
    thirds = [core.native(1) / 3 for core in cores]
    for field, core, third in zip(fields, cores, thirds):
        assert compiled_arithmetic(field) is core and core.element(third) == ~field(3)
    first = weakref.ref(cores[0])
    del cores
    gc.collect()
    assert first() is None and thirds[0] * 3 == 1


def test_nothing_mixes_silently():
    core, other = compiled_arithmetic(GF(7)), compiled_arithmetic(GF(11))
    a, native = core.native(3), core.native
    for stranger, operation in product((other.native(3), GF(7)(3), 0.5, "3"), (add, mul, truediv, type(a).__eq__)):
        with pytest.raises(TypeError):
            operation(a, stranger)
    for error, call in [
        (TypeError, lambda: native.product([a, other.native(1)], [a])),
        (TypeError, lambda: native.product([a], 5)),
        (TypeError, lambda: native.remainders(([a],), (a, a))),
        (TypeError, lambda: native.remainders(((None,),), (a, a))),
        (TypeError, lambda: native.element(ZZ(1))),
        (ValueError, lambda: native.element(1, 2)),
        (ValueError, lambda: native.remainders(((a,),), (a,))),
        (ValueError, lambda: native.null_space([[a, a], [a]], 2)),
        (ValueError, lambda: native.null_space([], -1)),
        (ValueError, lambda: type(native)(8)),
        (ValueError, lambda: type(native)(1)),
        (OverflowError, lambda: type(native)(2**2048 + 1)),
        (OverflowError, lambda: type(native)(-7)),
        (ZeroDivisionError, lambda: native.divide([a], [])),
        (ZeroDivisionError, lambda: native.divide([a], [a, 0])),
        (ZeroDivisionError, lambda: native(0) ** -1),
    ]:
        with pytest.raises(error):
            call()


def test_other_fields_are_left_to_sage():
    assert not any(map(compiled_arithmetic, (QQ, GF(2), GF(4), GF(27), GF(2**2203 - 1, proof=False))))


@pytest.mark.parametrize("loop", ["power", "product", "divide", "remainders", "null_space"])
def test_long_loops_can_be_interrupted(loop):
    """A handler that raises on its third call stops the loop only if the loop itself runs handlers."""
    native = compiled_arithmetic(GF(PRIMES[-2], proof=False)).native
    row = tuple([native(3) / 7] * 20000)
    rows = [[native(i + 2) ** j for j in range(150)] for i in range(150)]
    method, *arguments = {
        "power": (pow, row[0], 1 << 3_000_000),
        "product": (native.product, row * 5, row[:47]),
        "divide": (native.divide, row, row[:5000]),
        "remainders": (native.remainders, (row,) * 500, row[:2]),
        "null_space": (native.null_space, rows * 10, 150),
    }[loop]
    calls, finished = [], []

    def handler(*_):
        calls.append(len(finished))
        if len(calls) == 3:
            raise KeyboardInterrupt

    before = signal.signal(signal.SIGVTALRM, handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.005, 0.005)
            finished.append(method(*arguments))
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, before)
    assert not finished


@pytest.mark.slow
def test_the_core_can_be_switched_off():
    with pure_python():
        assert sage_dl.arithmetic() == "python" and compiled_arithmetic(GF(7)) is None
    assert sage_dl.arithmetic() == "compiled"
    script = "import sage_dl; print(sage_dl.arithmetic())"
    output = subprocess.check_output([sys.executable, "-c", script], env={**os.environ, "SAGE_DL_PURE": "1"})
    assert output.split() == [b"python"]
