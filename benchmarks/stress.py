"""
Try many kernels over tiny fields, where special positions are the rule.

    python -m benchmarks.stress [PAIRS] [SEED]

Each pair of a curve and a kernel is distinct. Its quotient must have the Weil polynomial
that PARI counts for the curve, pass ``verify()``, and agree between the fast and plain routes.
Then ``stress_surfaces`` tries as many cases of the other kinds.
"""

from __future__ import annotations

import sys
from collections import Counter
from itertools import cycle, islice, product
from typing import Any, Iterator

import sage_dl  # noqa: F401  (starts Sage)

# isort: split
from sage.arith.misc import prime_powers
from sage.misc.prandom import choice, sample
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import DLIsogeny, torsion_basis
from sage_dl.algebra import forms
from sage_dl.algebra.fields.extension import Extension
from sage_dl.construction.dolgachev_lehavi.fast.codomain import generic_quotient
from sage_dl.construction.dolgachev_lehavi.from_kernel import plain_quotient
from sage_dl.construction.dolgachev_lehavi.projection import forms_through_centre
from sage_dl.curves.model import is_squarefree_sextic
from sage_dl.runtime.randomness import reproducible
from sage_dl.surfaces import group_law
from sage_dl.surfaces.points import frobenius_image
from sage_dl.torsion.kernel import Kernel
from tests.oracles import codomain_weil_polynomial, weil_polynomial
from tests.tiny_surfaces import random_sextic

from . import stress_surfaces

_KERNELS_PER_CURVE = 24
_LARGEST_TORSION_DEGREE = 12


def _stable_planes(basis: Any, ell: int) -> list[Any]:
    """List the stable isotropic planes by brute force, as pairs of coordinate vectors."""
    F, extension = basis[0]._surface.F, basis[0]._extension
    halves = [
        {c: (c[0] * P + c[1] * Q)._point for c in product(range(ell), repeat=2)} for P, Q in (basis[:2], basis[2:])
    ]
    lower = {D: c for c, D in halves[0].items()}

    def coordinates(D: Any) -> tuple[int, ...]:
        rests = ((group_law.add(F, D, group_law.negate(E)), c) for c, E in halves[1].items())
        return next(lower[rest] + c for rest, c in rests if rest in lower)

    frobenius = [coordinates(frobenius_image(extension, D._point)) for D in basis]

    def pairing(u: Any, v: Any) -> int:
        return (u[0] * v[2] - u[2] * v[0] + u[1] * v[3] - u[3] * v[1]) % ell

    def image(u: Any) -> list[int]:
        return [sum(c * row[i] for c, row in zip(u, frobenius)) for i in range(4)]

    residues = range(ell)
    planes: list[Any] = [((1, 0, a, b), (0, 1, b, c)) for a, b, c in product(residues, repeat=3)]
    planes += [((1, a, b, 0), (0, 0, -a, 1)) for a, b in product(residues, repeat=2)]
    planes += [((0, 1, 0, a), (0, 0, 1, 0)) for a in residues] + [((0, 0, 1, 0), (0, 0, 0, 1))]
    return [plane for plane in planes if not any(pairing(image(u), v) for u in plane for v in plane)]


def pairs() -> Iterator[tuple[Any, int, list[Any]]]:
    """Yield ``(curve, ell, generators)`` without end."""
    orders, seen = [q for q in prime_powers(3, 200) if q % 2], set()
    for ell in cycle((3, 5, 7)):
        while True:
            field = GF(choice(orders[: choice((5, 14, len(orders)))]), "a")
            F = random_sextic(field)
            if field.characteristic() == ell or (field, ell, F) in seen or not is_squarefree_sextic(F):
                continue
            seen.add((field, ell, F))
            curve = HyperellipticCurve(F)
            try:
                basis = torsion_basis(curve, ell, max_degree=_LARGEST_TORSION_DEGREE // field.degree() or 1)
            except ValueError:
                continue
            planes = _stable_planes(basis, ell)
            for plane in sample(planes, min(len(planes), _KERNELS_PER_CURVE)):
                yield curve, ell, [sum(c * D for c, D in zip(vector, basis)) for vector in plane]
            break


def special_positions(phi: DLIsogeny) -> set[str]:
    """Name the special positions that the kernel of ``phi`` is in."""
    step = phi._steps[0]
    kernel, quotient = step.kernel, step.quotient
    quadratics = [a for a, _ in kernel.elements()]
    g_squared = quotient.hyperplane // quotient.domain.sextic
    tests = {
        "kernel points not rational": any(frobenius_image(kernel.extension, D) != D for D in kernel.generators),
        "base field not prime": quotient.domain.field.degree() > 1,
        "characteristic below ell": quotient.domain.field.characteristic() < kernel.ell,
        "one point at infinity": any(a[1] and not a[2] for a in quadratics),
        "two points at infinity": any(not a[1] and not a[2] for a in quadratics),
        "double root": any(a[2] and a[1] ** 2 == 4 * a[0] for a in quadratics),
        "Weierstrass point": any(not forms.resultant(a, kernel.F) for a in quadratics),
        "coinciding secants": len(set(quadratics)) < len(quadratics),
        "g of low degree": g_squared.degree() < 2 * kernel.ell - 6,
        "g meets F": g_squared.gcd(quotient.domain.sextic).degree() > 0,
        "dim V above 4": len(forms_through_centre(kernel)) > 4,
        "split": phi.is_split(),
        "split into conjugates": phi.is_split() and not quotient.extension.is_trivial,
    }
    return {name for name, holds in tests.items() if holds}


def check_pair(curve: Any, ell: int, generators: list[Any]) -> set[str]:
    phi = DLIsogeny(curve, generators)
    assert codomain_weil_polynomial(phi) == weil_polynomial(curve)
    assert phi.verify() and phi.ell() == ell
    kinds = {f"ell = {ell}", "pairs", *special_positions(phi)}
    kernel = phi._steps[0].kernel
    upper, field = kernel.extension, kernel.extension.field
    fast = generic_quotient(Kernel(kernel.base.over(upper), Extension(field, field), ell, kernel.generators))
    if fast is not None:
        plain = plain_quotient(kernel) if upper.is_trivial else phi._steps[0].quotient
        assert fast.f == upper.embed_form(plain.f)
        assert fast.space == [upper.embed_polynomial(p) for p in plain.space]
        kinds.add("fast route applies")
    return kinds


def run(number: int, seed: int = 0) -> tuple[Counter[str], list[str]]:
    """Return the counts by kind of position, and a description of each failure."""
    counts: Counter[str] = Counter()
    failures = []
    with reproducible(seed):
        for curve, ell, generators in islice(pairs(), number):
            try:
                counts.update(check_pair(curve, ell, generators))
            except Exception as error:
                failures.append(f"{error!r}: ell = {ell}, {curve}, {generators}")
                print(failures[-1], flush=True)
    return counts, failures


if __name__ == "__main__":
    failed = 0
    for title, part in (("Odd primes from Jacobians", run), ("Every other kind", stress_surfaces.run)):
        totals, failures = part(*([int(argument) for argument in sys.argv[1:]] or [20000]))
        print(title)
        for kind, total in [*totals.most_common(), ("failures", len(failures))]:
            print(f"{total:7} {kind}", flush=True)
        failed += len(failures)
    sys.exit(bool(failed))
