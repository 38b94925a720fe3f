"""The (2, 2)-kernels over a number field. Only those with three conjugate lines need more than over Q."""

from __future__ import annotations

from itertools import combinations, count
from typing import Iterator

from sage.matrix.constructor import matrix
from sage.matrix.special import companion_matrix

from ...algebra.fields.exact import irreducible_factors
from ...algebra.fields.extension import Extension
from ...runtime.types import Polynomial
from ..jacobians.richelot import RationalTwoTorsion


def _pair_resolvent(monic: Polynomial) -> Polynomial | None:
    """Return the polynomial of the products of two roots, if those differ from each other and from the squares."""
    m, pairs = companion_matrix(monic), list(combinations(range(monic.degree()), 2))
    exterior_square = matrix([[m[i, k] * m[j, n] - m[i, n] * m[j, k] for k, n in pairs] for i, j in pairs])
    resolvent = exterior_square.charpoly("x")
    return resolvent if resolvent.gcd(resolvent.derivative() * (m * m).charpoly("x")).is_one() else None


class FieldTwoTorsion(RationalTwoTorsion):
    """The rational subgroups of the 2-torsion of a Jacobian over a number field."""

    def _conjugate_quadratics(self) -> Iterator[tuple[Extension, Polynomial]]:
        """The cubic factors of the resolvent are the orbits of three pairs of roots."""
        if [factor.degree() for factor in self._factors] not in ([6], [3, 3]):
            return
        x = self._monic.parent().gen()
        shift, resolvent = next((t, found) for t in count() if (found := _pair_resolvent(self._monic(x + t))))
        for cubic in (factor for factor in irreducible_factors(resolvent) if factor.degree() == 3):
            extension, product = Extension.adjoin(cubic)
            shifted = extension.embed_polynomial(self._monic(x + shift))
            partners = shifted.parent()([c * product**i for i, c in enumerate(shifted)][::-1])
            G = shifted.gcd(partners).monic()(shifted.parent().gen() - shift)
            # The pairs within one cubic factor overlap.
            if len(self._factors) == 1 or all(extension.embed_polynomial(factor) % G for factor in self._factors):
                yield extension, G
