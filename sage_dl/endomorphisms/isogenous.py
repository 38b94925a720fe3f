"""Whether two surfaces are isogenous: a prime says no, and a map or Tate's theorem says yes."""

from __future__ import annotations

from collections import defaultdict, deque
from contextlib import suppress
from itertools import count, islice
from typing import Hashable, Sequence

from sage.rings.rational_field import QQ

from ..algebra.families.specialization import reductions
from ..algebra.fields.exact import is_finite, is_number_field
from ..analytic.candidates import short_vectors
from ..analytic.numbers import Embedding
from ..construction.tangent.series import NoSuchMap
from ..morphisms.surface_map import SurfaceMap, from_steps
from ..parents.point import group_of
from ..parents.spellings import surface_of
from ..runtime.types import UserInput
from ..search.neighbours import isogenies
from ..steps.changes import isomorphisms
from ..steps.step import duals, joined
from ..surfaces.point_count import frobenius_polynomial
from ..surfaces.surface import Surface
from .certify import TooLarge, certified
from .finding import shared_field
from .lattice import Steps
from .proposals import PRECISIONS, Periods, rounds, small_model
from .ranks import Frobenii, common_reductions
from .tangents import Tangents, combined, gram_of, has_isogeny

#: The search for a path over a finite field follows these primes, and gives up after so many surfaces.
PATH_PRIMES, MOST_PATH_VERTICES = (2, 3, 5, 7), 2000
_PLACES_OF_A_FAMILY = 40


def _least_isogeny(maps: Sequence[Tangents]) -> Tangents:
    """Return an isogeny of least degree among the shortest combinations."""
    gram = gram_of(maps)
    for bound in (gram[0, 0] << n for n in count()):
        found = [combined(v, maps) for v in short_vectors(gram, bound) or ()]
        if any(f.degree for f in found):
            return min((f for f in found if f.degree), key=lambda f: (QQ(f.degree), QQ(f.pairing(f))))
        if not found:
            raise TooLarge("every isogeny is far longer than the maps through an elliptic curve")
    raise AssertionError


def small_isogeny(domain: Surface, codomain: Surface) -> Steps | None:
    """Return a proved isogeny over a number field, or ``None`` if a prime shows that there is none."""
    frobenii = Frobenii(domain, codomain)
    for bits, primes in rounds():
        if any(first != second for first, second in frobenii.first(primes)):
            return None
        if bits == PRECISIONS[0]:
            (first, way), (second, other_way) = small_model(domain), small_model(codomain)
            periods = Periods(Embedding(domain.field))
        proposed = periods.proposed(first, second, bits)
        with suppress(NoSuchMap):
            if has_isogeny(proposed):
                return joined(way, certified(first, second, _least_isogeny(proposed)), duals(other_way))
    raise TooLarge(f"{primes} primes show no difference, and periods of {bits} bits show no isogeny")


def _path(domain: Surface, codomain: Surface) -> Steps:
    """Walk from both ends, by the smaller primes first, until the two walks meet."""
    ends = domain, codomain
    seen: dict[Hashable, list[tuple[int, Surface, Steps]]] = defaultdict(list)
    waiting: dict[int, deque[tuple[int, Surface, Steps]]] = {
        ell: deque() for ell in PATH_PRIMES if ell != domain.field.characteristic()
    }
    arrivals: list[tuple[int, Surface, Steps]] = [(side, end, []) for side, end in enumerate(ends)]
    for _ in range(MOST_PATH_VERTICES):
        for side, surface, way in arrivals:
            alike = seen[surface.invariants()]
            known = ((other, change) for other in alike for change in islice(isomorphisms(surface, other[1]), 1))
            (other_side, _, other_way), change = next(known, ((None, None, []), None))
            if change is None:
                alike.append((side, surface, way))
                for queue in waiting.values():
                    queue.append(alike[-1])
            elif other_side != side:
                steps = joined(way, [change], duals(other_way))
                return duals(steps) if side else steps
        ell = next((ell for ell, queue in waiting.items() if queue), None)
        if ell is None:
            break
        (side, surface, way), arrivals = waiting[ell].popleft(), []
        # A kernel that needs too large an extension is one way less, and no reason to stop.
        with suppress(ValueError, NotImplementedError):
            arrivals = [(side, f._target, [*way, *f._steps]) for f in isogenies(group_of(surface), ell)]
    raise NotImplementedError(
        f"the surfaces are isogenous, but no path joins them among the {sum(map(len, seen.values()))} surfaces that "
        f"one-step isogenies for ell = {', '.join(map(str, waiting))} reached from them; omit certificate="
    )


def _over_other_field(domain: Surface, codomain: Surface) -> Steps | None:
    places = islice(reductions(domain.field, bits=4), _PLACES_OF_A_FAMILY)
    if any(first != second for first, second in common_reductions([domain, codomain], places)):
        return None
    for change in isomorphisms(domain, codomain):
        return [change]
    raise TooLarge(f"no reduction shows a difference, and over {domain.field} no isogeny is searched for")


def is_isogenous(A: UserInput, B: UserInput, certificate: bool = False) -> bool | tuple[bool, SurfaceMap | None]:
    """
    Say whether two surfaces are isogenous over their base field. The answer is proved.

    Over Q and number fields, a prime with two different Frobenius polynomials says no, and a certified isogeny says
    yes. Over a finite field those polynomials decide, by Tate's theorem. If neither proof is within reach,
    ``NotImplementedError`` says why.

    INPUT:

    - ``A``, ``B`` -- surfaces over one field, in any spelling that :class:`AbelianSurface` takes
    - ``certificate`` -- (default: ``False``) whether to return a pair: the answer, and an isogeny of small degree
      from ``A`` to ``B`` or ``None``. Over a finite field that is a path, which a bounded search may fail to find.

    EXAMPLES:

    Two modular curves of level 29, whose Jacobians are joined by no isogeny that scales the polarization::

        sage: from sage_dl import is_isogenous
        sage: x = polygen(QQ)
        sage: C = HyperellipticCurve(x^6 - 4*x^5 - 12*x^4 + 2*x^3 + 8*x^2 + 8*x - 7)
        sage: X = HyperellipticCurve(x^4 + x^3 + 3*x^2 + x + 2, x^3 + x^2 + x)
        sage: answer, phi = is_isogenous(C, X, certificate=True); phi
        Cyclic isogeny of degree 7 from Jacobian of ... to Jacobian of ...
        sage: (phi.dual() * phi).characteristic_polynomial().factor()
        (x^2 - 6*x + 7)^2
        sage: is_isogenous(C, HyperellipticCurve(-C.hyperelliptic_polynomials()[0]))
        False

    ALGORITHM:

    Periods propose the map, and polynomial identities prove it; see :doc:`proofs/homomorphisms`.
    """
    domain, codomain = surface_of(A), surface_of(B)
    field = shared_field(domain, codomain)
    if is_finite(field):
        answer = frobenius_polynomial(domain) == frobenius_polynomial(codomain)
        steps = _path(domain, codomain) if answer and certificate else None
    else:
        try:
            steps = (small_isogeny if is_number_field(field) else _over_other_field)(domain, codomain)
        except TooLarge as reason:
            raise NotImplementedError(f"cannot decide whether these surfaces are isogenous: {reason}") from None
        answer = steps is not None
    return (answer, from_steps(steps) if steps else None) if certificate else answer
