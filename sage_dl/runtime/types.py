"""Names for Sage's objects in annotations. Sage ships no type information."""

from typing import Any, Sequence

Ring = Any
Field = Any
Scalar = Any
Polynomial = Any

#: A binary form, as its coefficients from the lowest degree up. The length fixes the
#: degree, so zeros at the end are roots at infinity.
Form = Sequence[Scalar]

PariObject = Any
SageCurve = Any
SageGraph = Any
SageMatrix = Any
SagePoint = Any
SageVector = Any

#: What a user passed, before it is checked.
UserInput = Any
#: Plain data for a pickle: Sage's fields and their elements, in tuples, lists and dictionaries.
Stored = Any
