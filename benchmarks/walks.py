"""Time a (2,2)-step of a walk beside the plain Richelot loop: ``python -m benchmarks.walks``."""

from __future__ import annotations

from random import Random
from typing import Any

from sage_dl import DLIsogeny

# isort: split
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.polynomial.polynomial_ring import polygen

from .timing import least_time, multiplication_time

PRIMES = {127: 2**127 - 1, 251: 5 * 2**248 - 1}
DIGITS = Random(0).choices(range(8), k=200)

#: A step of ``ThetaCGLDim2`` in the Python code of ThetaCGL (GiacomoPope/ThetaCGL, commit 14064cb), unmodified,
#: as a cost in the sense of ``peers.py``.
THETA_CGL = {127: 226, 251: 215}


def square_root(z: Any) -> Any:
    """Return a root in ``GF(p)[i]`` by two powers in ``GF(p)``, since Sage's own takes far longer."""
    field, (x, y) = z.parent(), z.list()
    exponent = (field.characteristic() + 1) // 4
    t = (x + (x * x + y * y) ** exponent) / 2 or x
    r = t**exponent
    return field([r, y / (2 * r)] if r * r == t else [y / (2 * r), r])


def plain_loop(roots: list[Any], digits: list[int]) -> list[Any]:
    """Walk on Sage's elements, with no twist, no map, no fixed order of the roots and no special position."""
    for digit in digits:
        a, b, c = ((roots[2 * n + (digit >> n & 1)], roots[2 * n + 1 - (digit >> n & 1)]) for n in range(3))
        G = [(r * s, r + s) for r, s in ((a[1], b[0]), (b[1], c[0]), (c[1], a[0]))]
        roots = []
        for (m, s), (n, t) in zip(G, G[1:] + G[:1]):
            middle, inverse = m - n, ~(s - t)
            root = square_root(middle * middle - (s - t) * (m * t - n * s))
            roots += [(middle + root) * inverse, (middle - root) * inverse]
    return roots


def first_steps(bits: int) -> DLIsogeny:
    """Return a step onto a superspecial curve that is far from the special one at the start."""
    x = polygen(GF(PRIMES[bits] ** 2, "i", modulus=[1, 0, 1]))
    return DLIsogeny(x**5 - x, [(x, 0), (x**2 - 1, 0)]).walk(DIGITS[:40]).continuations()[0]


def step_by_step(phi: DLIsogeny, digits: list[int]) -> None:
    for digit in digits:
        phi = phi.continuations()[digit]


def compare(bits: int) -> None:
    phi = first_steps(bits)
    f = phi.codomain_curve().hyperelliptic_polynomials()[0]
    roots, theta = f.roots(multiplicities=False), THETA_CGL[bits] * multiplication_time(f.base_ring())
    plain = least_time(lambda _: plain_loop(roots, DIGITS)) / len(DIGITS)
    rows = {
        "the plain loop": plain,
        "ThetaCGL, from its recorded cost": theta,
        "walk(digits)": least_time(lambda _: phi.walk(DIGITS)) / len(DIGITS),
        "continuations()[digit]": least_time(lambda _: step_by_step(phi, DIGITS[:50])) / 50,
        "walk(digits), then its steps": least_time(lambda _: phi.walk(DIGITS).factors()) / len(DIGITS),
    }
    for label, seconds in rows.items():
        ratios = f"{seconds / plain:6.2f} x the plain loop {seconds / theta:6.2f} x ThetaCGL"
        print(f"{bits} bits, {label:34}{1000 * seconds:8.3f} ms {ratios}", flush=True)


if __name__ == "__main__":
    for bits in PRIMES:
        compare(bits)
