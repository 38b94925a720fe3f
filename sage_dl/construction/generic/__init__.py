"""
Fast paths for general position, over finite fields and Q, in PARI's arithmetic.

Each raises one of ``SPECIAL_POSITION`` where its formulas do not apply, and the caller
then uses the plain construction, against which the tests compare it.
"""

from cypari2.handle_error import PariError
from sage.rings.rational_field import QQ

from ...algebra.fields import is_finite
from ...algebra.types import Field

SPECIAL_POSITION = (ZeroDivisionError, PariError)


def supports(field: Field) -> bool:
    return field is QQ or is_finite(field)
