"""
One cyclic subgroup of the kernel, with the additions that its points share.

Two values belong to a kernel point ``e = [P + Q - D_inf]``. The first is ``g`` modulo its
``a``, up to a scalar. The second is the pair ``K_i(e) = Z_i(P) + Z_i(Q)``, where ``Z_1, Z_2``
are the logarithmic derivatives of the codomain's theta function. Both come from the
cubics that double-and-add meets.
"""

from __future__ import annotations

from ...algebra import forms, residues
from ...algebra.forms import SpecialPosition
from ...runtime.types import Form, Scalar
from ...surfaces.group_law import generic_chord


class WrongOrder(ValueError):
    """The multiples of a generator do not close up."""


def _cocycle(cubic: Form, points: tuple[Form, Form, Form]) -> tuple[Scalar, Scalar]:
    """
    Return ``2 (K(e) + K(e') - K(e + e')) / ell`` from the cubic ``c`` through the three.

    It is ``(4 c1 + c2 p1 + c3 p2, 2 c2 + c3 p1)``, with ``p_k`` the power sums of the six abscissae.
    """
    _, c1, c2, c3 = cubic
    u, v, w = points
    trace, norms = u[1] + v[1] + w[1], u[0] + v[0] + w[0]
    squares = u[1] * u[1] + v[1] * v[1] + w[1] * w[1] - norms - norms
    return c1 * 4 - c2 * trace + c3 * squares, c2 + c2 - c3 * trace


def _negate(point: Form) -> Form:
    return point[0], point[1], -point[2], -point[3]


class KernelLine:
    """The multiples ``k * e`` of a point ``(a0, a1, b0, b1)``, for ``|k| <= (ell - 1)/2``."""

    def __init__(self, F: Form, ell: int, generator: Form) -> None:
        self._F, self._ell = F, ell
        self._points = {1: tuple(generator), -1: _negate(generator)}
        self._cubics: dict[tuple[int, int], Form] = {}
        self._defects: dict[int, Form] = {}
        self._summands: dict[int, tuple[int, int]] = {}
        self._first_sum: Form | None = None

    def _centred(self, k: int) -> int:
        return (k + self._ell // 2) % self._ell - self._ell // 2

    def _add(self, i: int, j: int) -> tuple[int, Form]:
        """Add two known multiples; return the index of the sum and the cubic through them."""
        k = self._centred(i + j)
        if (i, j) not in self._cubics:
            total, cubic = generic_chord(self._F, self._points[i], None if i == j else self._points[j])
            self._cubics[i, j], self._cubics[-i, -j] = cubic, forms.negate(cubic)
            if k not in self._points:
                self._points[k], self._points[-k] = total, _negate(total)
                self._summands[k], self._summands[-k] = (i, j), (-i, -j)
            elif self._points[k] != total:
                raise WrongOrder(f"a generator has the wrong order: it does not have order {self._ell}")
        return k, self._cubics[i, j]

    def point(self, k: int) -> Form:
        if k not in self._points:
            self.point(k // 2), self.point(k - k // 2)
            self._add(k // 2, k - k // 2)
        return self._points[k]

    def hyperplane_direction(self, k: int) -> Form:
        """Return ``g mod a`` at ``k * e``, up to a scalar: ``b^(m - 1)`` over the Miller value at ``m = ell // 2``."""
        point = self.point(k)
        a0, a1, b0, b1 = point
        b, index = (b0, b1), k
        # The value is kept times b^(1 - n) at the multiple n, which needs a factor 1/b at each step.
        over_b = residues.conjugate(b, point)
        value: Form | None = None
        m = self._ell // 2
        n = min(m, m + 1, key=lambda target: target.bit_length() + 2 * bin(target).count("1"))
        for bit in bin(n)[3:]:
            if value is not None:
                value = residues.times(value, value, point)
            for doubling in (True, False)[: 1 + (bit == "1")]:
                index, cubic = self._add(index, index if doubling else k)
                total = self._points[index]
                factor = residues.conjugate((total[0] - a0, total[1] - a1), point)
                if value is not None:
                    r0, r1 = forms.remainder(cubic, a0, a1)
                    line = residues.times((r0 + b0, r1 + b1), over_b, point)
                    factor = residues.times(residues.times(value, line, point), factor, point)
                value = factor
        if value is None:
            return a0**0, a0 - a0
        if n > m:
            # The step from m to m + 1 only divides the value by the sum's a.
            value = residues.times(value, (total[0] - a0, total[1] - a1), point)
        direction = residues.conjugate(value, point)
        if not value[0] * direction[0] + value[1] * value[1] * a0:
            raise SpecialPosition("a multiple of the point meets its support")
        return direction

    def _defect(self, i: int, j: int) -> Form:
        """Return the cocycle of the sum of two known multiples."""
        k, cubic = self._add(i, j)
        return _cocycle(cubic, (self._points[i], self._points[j], self._points[k]))

    def _expansion(self, k: int) -> Form:
        """Return ``(n, T1, T2)`` such that ``2 K(k e) = 2n K(e) - ell T``."""
        if abs(k) == 1:
            return k, 0, 0
        if k not in self._defects:
            i, j = self._summands[k]
            self._defects[k] = forms.plus(forms.plus(self._expansion(i), self._expansion(j)), (0, *self._defect(i, j)))
        return self._defects[k]

    def doubled_sums(self, k: int) -> Form:
        """Return ``2 K_1`` and ``2 K_2`` at ``k * e``. The first call also checks the order of ``e``."""
        m = self._ell // 2
        if self._first_sum is None:
            self.point(m)
            n, *expansion = self._expansion(m)
            # Doubling m*e gives -e, so (2n + 1) 2K(e) = ell (2T + cocycle).
            over_turns = forms.reciprocal(self._F[0] ** 0 * ((2 * n + 1) // self._ell))
            self._first_sum = [(t + t + c) * over_turns for t, c in zip(expansion, self._defect(m, m))]
        self.point(k)
        n, *expansion = self._expansion(k)
        return [first * n - t * self._ell for first, t in zip(self._first_sum, expansion)]
