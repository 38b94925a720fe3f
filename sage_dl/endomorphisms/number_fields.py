"""Every homomorphism over Q or a number field: periods raise a rank, and primes lower a bound, until they meet."""

from __future__ import annotations

from itertools import islice

from sage.matrix.constructor import matrix
from sage.rings.rational_field import QQ

from ..algebra.fields.extension import Extension
from ..analytic.numbers import Embedding
from ..search.small_models import shared_factors
from ..surfaces.surface import Surface
from .bounds import rank_bound
from .geometric import defined_over, geometric_endomorphisms, integers
from .lattice import Lattice
from .proposals import UNRECOGNISED, Periods, certified_lattice, rounds, small_model
from .ranks import Frobenii, ring_bound, unlike_bound
from .tangents import Tangents, has_isogeny, tangents_of

# After so many attempts the primes may never bound the rank over the field, and the geometric ring decides.
_ROUNDS_OVER_THE_FIELD = 3


def _fixed_part(surface: Surface) -> Lattice | None:
    """Return the endomorphisms over the base field as those of the geometric ring that Galois fixes."""
    extension, lattice = geometric_endomorphisms(surface)
    if not lattice.has_full_rank:
        return None
    base = Extension(QQ, surface.field)
    fixed = defined_over(
        list(map(tangents_of, lattice.generators)), extension.embed_form(base.generator.powers(base.degree))
    )
    descended = [Tangents(*(matrix(surface.field, 2, 2, extension.descend_form(M.list())) for M in f)) for f in fixed]
    return certified_lattice(surface, surface, descended)


def _of_unproved_rank(lattice: Lattice, reason: str | None) -> Lattice:
    """The obstacle to a rank is the graver one, so it replaces that to saturation."""
    own = None if lattice.has_full_rank else lattice.obstacle
    return Lattice(lattice.generators, own or reason or UNRECOGNISED)


def _endomorphisms(surface: Surface) -> Lattice:
    periods, frobenii = Periods(Embedding(surface.field)), Frobenii(surface)
    factors = shared_factors(surface)[0] if surface.field is QQ else None

    def bound(primes: int) -> int:
        if factors is not None:
            return rank_bound(factors, primes)
        return ring_bound((chi for [chi] in frobenii.first(primes)), geometric=False)

    proposed: list[Tangents] = []
    for bits, primes in islice(rounds(), _ROUNDS_OVER_THE_FIELD):
        rank = bound(primes)
        if rank == 1:
            return integers(surface)
        proposed = periods.proposed(surface, surface, bits)
        if len(proposed) == rank and (lattice := certified_lattice(surface, surface, proposed)):
            return lattice
    if lattice := _fixed_part(surface):
        return lattice
    lattice = (proposed and certified_lattice(surface, surface, proposed)) or integers(surface)
    return _of_unproved_rank(lattice, geometric_endomorphisms(surface).lattice.obstacle)


def _between(domain: Surface, codomain: Surface) -> Lattice:
    periods, frobenii = Periods(Embedding(domain.field)), Frobenii(domain, codomain)
    proposed: list[Tangents] = []
    for bits, primes in rounds():
        bound, doubt = unlike_bound(frobenii.first(primes), domain.field is QQ), None
        if bound == 0:
            return Lattice([])
        proposed = periods.proposed(domain, codomain, bits)
        if bound is None and has_isogeny(proposed):
            ring = homomorphisms(domain, domain)
            bound, doubt = len(ring.generators), None if ring.has_full_rank else ring.obstacle
        if len(proposed) == bound and (lattice := certified_lattice(domain, codomain, proposed)):
            return _of_unproved_rank(lattice, doubt) if doubt else lattice
    return _of_unproved_rank(certified_lattice(domain, codomain, proposed) or Lattice([]), UNRECOGNISED)


def homomorphisms(domain: Surface, codomain: Surface) -> Lattice:
    """Return the lattice of the maps over the common base field of the two surfaces."""
    if codomain not in domain.lattices:
        (first, way), (second, other_way) = small_model(domain), small_model(codomain)
        lattice = _endomorphisms(first) if domain == codomain else _between(first, second)
        domain.lattices[codomain] = lattice.between(way, other_way)
    return domain.lattices[codomain]
