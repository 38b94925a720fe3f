"""
Fast paths for general position, over finite fields and Q, in the fastest arithmetic at hand.

Each raises ``SpecialPosition`` where its formulas do not apply, and the caller
then uses the plain construction, against which the tests compare it. Divisors are
tested before dividing, because PARI's own errors travel as signals.
"""

from sage.rings.rational_field import QQ

from ....algebra.fields.exact import is_finite
from ....runtime.types import Field


def supports(field: Field) -> bool:
    return field is QQ or is_finite(field)
