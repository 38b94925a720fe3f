"""The result of a search."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Iterable, overload

from ..morphisms.isogeny import DLIsogeny
from ..runtime.stored_format import FORMAT_VERSION, opened
from ..runtime.types import Stored
from ..surfaces.jacobian import Jacobian

_MOST_PRINTED = 12


def _describe(phi: DLIsogeny) -> str:
    shape = f"({', '.join(map(str, phi._invariants or ()))})"
    if isinstance(phi._target, Jacobian):
        return f"{shape} to {phi._target.equation()}"
    target = " x ".join(str(list(E.a_invariants())) for E in phi.elliptic_factors())
    field = phi.elliptic_factors()[0].base_ring()
    return f"{shape} to the product {target}" + ("" if field == phi._domain.field else f" over {field}")


class IsogenyList(Sequence):
    """
    The sequence of :class:`~sage_dl.DLIsogeny` objects that :func:`~sage_dl.isogenies` returns.

    EXAMPLES::

        sage: from sage_dl import isogenies
        sage: x = polygen(QQ)
        sage: found = isogenies(HyperellipticCurve(-x^4 + x + 2, x^3 + x + 1), 3); found
        1 isogeny with kernel (Z/ell)^2 for ell = 3 (complete for these kernels)
          (3, 3) to y^2 + ...
        sage: len(found), found[0].degree()
        (1, 9)
    """

    def __init__(
        self, isogenies: Iterable[DLIsogeny], ells: Iterable[int] | None, height: int | None, two_step: bool = False
    ) -> None:
        self._two_step = two_step
        self._isogenies = tuple(isogenies)
        self._ells = None if ells is None else tuple(ells)
        self._height = height

    @property
    def complete(self) -> bool:
        """
        Whether it is proved that no isogeny is missing, for this kind of kernel and these primes.

        Over a finite field it always is.

        EXAMPLES::

            sage: from sage_dl import isogenies
            sage: x = polygen(QQ)
            sage: isogenies(HyperellipticCurve(-x^4 + x + 2, x^3 + x + 1), 5).complete
            True
        """
        return self._height is None

    @property
    def height(self) -> int | None:
        r"""
        ``None`` if the list is complete, and otherwise the height in bits that was covered.

        For a missing isogeny, the span of :meth:`~sage_dl.DLIsogeny.projection` has a Plücker
        coordinate of at least ``2^height``, when these are written as coprime integers.
        From a product, the same holds of the coefficients that :doc:`finding` names. Over a number
        field, the span has an absolute logarithmic height of more than ``height`` bits.

        EXAMPLES::

            sage: from sage_dl import isogenies
            sage: x = polygen(QQ)
            sage: isogenies(HyperellipticCurve(-x^4 + x + 2, x^3 + x + 1), 3, height=1).height
            1
        """
        return self._height

    def __len__(self) -> int:
        return len(self._isogenies)

    @overload
    def __getitem__(self, index: int) -> DLIsogeny: ...

    @overload
    def __getitem__(self, index: slice) -> list[DLIsogeny]: ...

    def __getitem__(self, index: int | slice) -> DLIsogeny | list[DLIsogeny]:
        return list(self._isogenies[index]) if isinstance(index, slice) else self._isogenies[index]

    def __eq__(self, other: object) -> bool:
        return isinstance(other, (IsogenyList, list, tuple)) and self._isogenies == tuple(other)

    def __hash__(self) -> int:
        return hash(self._isogenies)

    def __reduce__(self) -> Stored:
        return _restore, (FORMAT_VERSION, self._isogenies, self._ells, self._height, self._two_step)

    def __repr__(self) -> str:
        number = "1 isogeny" if len(self) == 1 else f"{len(self) or 'No'} isogenies"
        scope = "odd primes ell" if self._ells is None else "ell = " + ", ".join(map(str, self._ells))
        status = (
            "complete for these kernels"
            if self.complete
            else f"not proved complete: searched up to height={self._height}"
        )
        kernel = "Z/ell^2 x (Z/ell)^2" if self._two_step else "(Z/ell)^2"
        lines = [f"{number} with kernel {kernel} for {scope} ({status})"]
        lines += [f"  {_describe(phi)}" for phi in self[:_MOST_PRINTED]]
        if len(self) > _MOST_PRINTED:
            lines.append(f"  and {len(self) - _MOST_PRINTED} more")
        return "\n".join(lines)

    def _latex_(self) -> str:
        heading, *rest = repr(self).replace("^2", "²").splitlines()
        rows = [phi._latex_() for phi in self[:_MOST_PRINTED]] + [rf"\text{{{line}}}" for line in rest[_MOST_PRINTED:]]
        return r"\begin{array}{l}" + r" \\ ".join([rf"\text{{{heading}}}", *rows]) + r"\end{array}"


def _restore(version: int, isogenies: Stored, *details: Stored) -> IsogenyList:
    """Open a pickle. Stored files name this function, so it must stay here."""
    return IsogenyList(isogenies, *opened(version, *details))
