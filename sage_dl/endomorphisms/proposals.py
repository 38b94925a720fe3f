"""Ask the periods for maps at higher and higher precision, and certify what they propose."""

from __future__ import annotations

from contextlib import suppress
from functools import cache
from typing import Callable, Iterator, Sequence

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from ..algebra.fields.exact import sort_key
from ..analytic import candidates
from ..analytic.numbers import Embedding, as_matrix, entries
from ..analytic.torus import Torus, rosati
from ..construction.tangent.series import NoSuchMap
from ..curves.minimal import minimal_model
from ..runtime.types import SageMatrix
from ..search.small_models import reduced
from ..steps.changes import sign_change
from ..steps.general.sums import combination
from ..steps.models import in_model
from ..steps.step import duals
from ..surfaces.jacobian import Jacobian
from ..surfaces.surface import Surface
from .certify import TooLarge, certified
from .lattice import Lattice, Steps
from .saturation import saturation_obstacle
from .tangents import Tangents, rational_rows, tangents_of

#: The precisions that are tried in turn, in bits.
PRECISIONS = (128, 256, 512, 1024, 2048, 4096)
UNRECOGNISED = f"periods of {PRECISIONS[-1]} bits did not show every map that the Frobenius polynomials allow"


def rounds() -> Iterator[tuple[int, int]]:
    """Yield the precision and the number of primes of each attempt; the two bounds on a rank close in on it."""
    return ((bits, bits // 8) for bits in PRECISIONS)


def small_model(surface: Surface) -> tuple[Surface, Steps]:
    """Return a model on which numbers are quicker to recognise, and the changes that lead to it, if any."""
    return reduced(surface) if surface.field is QQ else (surface, [])


class Periods:
    """The tori of surfaces over one field, in one embedding."""

    def __init__(self, embedding: Embedding) -> None:
        self.embedding = embedding
        self.torus: Callable[[Surface, int], Torus] = cache(lambda surface, bits: Torus.of(surface, embedding, bits))

    def tangents(self, domain: Surface, codomain: Surface, R: SageMatrix, bits: int) -> Tangents | None:
        """Return the tangent matrices of a map on homology, if they are recognised in the field."""
        source, target = self.torus(domain, bits), self.torus(codomain, bits)
        found = self.embedding.recognised(entries(source.tangent(target, R)), bits)
        dual = found and self.embedding.recognised(entries(target.tangent(source, rosati(R))), bits)
        return Tangents(*(matrix(domain.field, 2, 2, part) for part in (found, dual))) if dual else None

    def homology(self, domain: Surface, codomain: Surface, M: SageMatrix, bits: int) -> SageMatrix | None:
        """Return the action on homology of the map with the tangent matrix ``M``, if there seems to be one."""
        source = self.torus(domain, bits)
        numbers = as_matrix([[self.embedding(c, 2 * bits) for c in row] for row in M.rows()])
        return source.homology(self.torus(codomain, bits), numbers * source.periods)

    def proposed(self, domain: Surface, codomain: Surface, bits: int) -> list[Tangents]:
        """Return what seems to be a reduced basis of the maps over the field; nothing if one is not recognised."""
        basis = candidates.rational_maps(self.torus(domain, bits), self.torus(codomain, bits), self.embedding)
        found = [self.tangents(domain, codomain, R, bits) for R in basis]
        return list(filter(None, found)) if all(found) else []


def _signed(f: Tangents) -> Tangents:
    """Fix the sign of a map, so that the result does not depend on the precision that found it."""
    trace = f.forward.trace() + f.backward.trace()
    lead = QQ(trace) if trace and trace in QQ else next(filter(None, f.forward.list()))
    return f if sort_key(lead) < sort_key(-lead) else Tangents(-f.forward, -f.backward)


def _from_words(known: Sequence[Steps], f: Tangents) -> Steps | None:
    """Return an endomorphism as a sum of the known ones, their duals and their products, if it is one."""
    letters = [*known, *map(duals, known)]
    words = [*letters, *([*first, *second] for first in known for second in known)]
    relations = rational_rows([*(tangents_of(word).forward for word in words), f.forward]).left_kernel_matrix()
    echelon = relations[:, ::-1].hermite_form()
    if not echelon or echelon[0, 0] != 1:
        return None
    surface = known[0][0].domain
    return combination(surface, surface, zip(-echelon[0][:0:-1], words))


def certified_lattice(domain: Surface, codomain: Surface, proposed: Sequence[Tangents]) -> Lattice | None:
    """
    Return the lattice of these maps, with an obstacle unless it is saturated; ``None`` if one of them is false.

    The caller must still prove the rank.
    """
    generators: list[Steps] = []
    obstacle = None
    for f in map(_signed, proposed):
        # In a large ring, most maps are cheaper to write in the others than to certify.
        steps = _from_words(generators, f) if domain == codomain and len(generators) > 1 else None
        try:
            generators.append(steps or certified(domain, codomain, f))
        except NoSuchMap:
            return None
        except TooLarge as reason:
            obstacle = str(reason)
    if obstacle is not None:
        return Lattice(generators, obstacle)
    return Lattice(generators, saturation_obstacle(domain, codomain, list(map(tangents_of, generators))), True)


def on_minimal_model(domain: Surface, quotient: Surface, M: SageMatrix) -> tuple[Surface, SageMatrix]:
    """Over Q, move a quotient to its minimal model, and with it the tangent matrix of the map onto it."""
    if quotient.field is not QQ:
        return quotient, M
    if isinstance(quotient, Jacobian) and isinstance(domain, Jacobian):
        model, change = minimal_model(quotient, [domain.sextic.discriminant()])
        return Jacobian.of(model), matrix(change.differentials()) * M
    steps = in_model([sign_change(quotient, 1)], "minimal")
    return steps[-1].codomain, tangents_of(steps).forward * M


def certified_onto(domain: Surface, quotient: Surface, M: SageMatrix, periods: Periods) -> Steps | None:
    """
    Return the proved isogeny that acts on differentials by ``M``, or ``None``. The periods propose its dual.

    Over Q it ends on the minimal model of the quotient.
    """
    codomain, M = on_minimal_model(domain, quotient, M)
    for bits in PRECISIONS:
        R = periods.homology(domain, codomain, M, bits)
        f = None if R is None else periods.tangents(domain, codomain, R, bits)
        if R is None or (f is not None and f.forward == M):
            with suppress(NoSuchMap):
                return f and certified(domain, codomain, f)
    return None
