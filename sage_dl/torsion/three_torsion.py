"""The old names of ``division_torsion``."""

from ..surfaces.division_points import SMALLEST_FIELDS
from ..surfaces.jacobian import Jacobian
from .division_torsion import DivisionTorsion

SMALLEST_FIELD = SMALLEST_FIELDS[3]


class ThreeTorsion(DivisionTorsion):
    def __init__(self, model: Jacobian) -> None:
        super().__init__(model, 3)
