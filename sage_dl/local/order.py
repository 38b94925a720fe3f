"""An order ``Z[theta]`` of Q or a number field: its maps to the ``p``-adic integers, and the way back."""

from __future__ import annotations

from functools import lru_cache
from typing import Sequence

from sage.libs.pari.all import pari
from sage.rings.finite_rings.finite_field_constructor import GF
from sage.rings.integer_ring import ZZ
from sage.rings.rational_field import QQ

from ..algebra.fields.exact import polynomial_ring
from ..algebra.fields.extension import Extension
from ..runtime.factoring import primitive
from ..runtime.randomness import reproducible
from ..runtime.types import Field, Form, Polynomial, Scalar
from .unramified import UnramifiedRing

# A residue that stands for no small element passes with odds of about 2 to the minus this.
_MARGIN_BITS = 32


class Order:
    """The ring that a small algebraic integer ``theta`` generates in ``field``. No discriminant is factored."""

    def __init__(self, field: Field) -> None:
        self.field, self._absolute = field, Extension(QQ, field)
        ring = polynomial_ring(QQ)
        with reproducible():
            reduced, generator = pari(ring(list(self._absolute.minimal_polynomial))).polredbest(1)
        self.modulus = polynomial_ring(ZZ)(reduced)
        self.degree = int(self.modulus.degree())
        self._generator = ring(generator.lift())
        self.theta = field(ring(pari.Mod(generator.lift(), reduced).modreverse().lift())(self._absolute.generator))
        #: By Fujiwara's bound, every conjugate of ``theta`` is at most 2 to this power.
        self.root_bits = 1 + max(
            -(-int(c.nbits()) // (self.degree - i)) for i, c in enumerate(self.modulus.list()[:-1])
        )
        self.has_real_place = bool(reduced.polsturm())
        self._discriminant = self.modulus.discriminant()
        self._above: dict[int, list[Prime]] = {}

    def primes_above(self, p: int) -> list[Prime]:
        """Return the primes of degree 1 above ``p``, if that does not divide the discriminant."""
        if p not in self._above:
            roots = pari(self.modulus).polrootsmod(p).lift() if self._discriminant % p else ()
            self._above[p] = [Prime(self, p, root) for root in sorted(map(int, roots))]
        return self._above[p]

    def primitive(self, form: Form) -> list[Polynomial]:
        """Return a rational multiple of ``form`` as polynomials in ``theta`` with coprime integer coefficients."""
        if self.field is QQ:
            return [self.modulus.parent()([c]) for c in primitive(form)]
        ring = polynomial_ring(QQ)
        entries = [ring(ring(self._absolute.coordinates(c))(self._generator)) % self.modulus for c in form]
        flat = primitive([c for entry in entries for c in entry.padded_list(self.degree)])
        return [self.modulus.parent()(list(flat[i : i + self.degree])) for i in range(0, len(flat), self.degree)]

    def size(self, element: Polynomial) -> Scalar:
        """Bound the absolute values of the conjugates of a polynomial in ``theta``."""
        return ZZ(sum(abs(c) << (i * self.root_bits) for i, c in enumerate(element)))


order_of = lru_cache(maxsize=16)(Order)


class Prime:
    """
    The prime of degree 1 above ``p`` at which ``theta`` is ``root``, a simple root of its equation.

    EXAMPLES::

        sage: from sage_dl.local.order import Order, Prime
        sage: K.<a> = QuadraticField(2)
        sage: prime = Prime(Order(K), 7, 3)
        sage: modulus = 7^prime.precision(10)
        sage: root = prime.root(prime.precision(10))
        sage: prime.reconstruct([(root + 5) / 11 % modulus], 10) == [(prime.order.theta + 5) / 11]
        True
        sage: prime.reconstruct([3^1000 % modulus], 10) is None
        True
    """

    def __init__(self, order: Order, p: int, root: int) -> None:
        self.order, self.p, self._root = order, ZZ(p), ZZ(root)

    def root(self, precision: int) -> Scalar:
        """Return ``theta`` modulo ``p^precision``."""
        if precision == 1 or self.order.degree == 1:
            return self._root if self.order.degree > 1 else -self.order.modulus[0]
        return UnramifiedRing(GF(self.p), precision).root(self.order.modulus.list(), self._root).coordinates()[0]

    def images(self, elements: Sequence[Polynomial], precision: int) -> Form:
        """Return the least integers that are congruent to these polynomials in ``theta`` modulo ``p^precision``."""
        root, modulus = self.root(precision), self.p**precision
        return tuple((element(root) + modulus // 2) % modulus - modulus // 2 for element in elements)

    def _vector_bits(self, height: int) -> int:
        """Bound the coordinates of the fraction that LLL finds for an element of this height."""
        n = self.order.degree
        # Minkowski's theorem and Cramer's rule give a short vector, and LLL loses the last term at most.
        return height + n * n.bit_length() + self.order.root_bits * n * (n - 1) // 2 + 2 * n

    def precision(self, height: int) -> int:
        """Return the power of the prime modulo which two such fractions are congruent only if they are equal."""
        n = self.order.degree
        conjugate_bits = self._vector_bits(height) + n.bit_length() + (n - 1) * self.order.root_bits
        return int(ZZ(2 ** (n * (2 * (conjugate_bits if n > 1 else height) + 1) + _MARGIN_BITS)).exact_log(self.p)) + 1

    def reconstruct(self, residues: Sequence[Scalar], height: int) -> list[Scalar] | None:
        """
        Return elements of the field with these residues modulo ``p^precision(height)``, or ``None``.

        They are the right ones if the point ``(1 : x_1 : x_2 : ...)`` has an absolute logarithmic height
        below ``height`` bits. So ``None`` proves that there is no such point.
        """
        if self.order.degree == 1:
            return self._rationals(residues, height)
        n, precision = self.order.degree, self.precision(height)
        modulus, root = self.p**precision, self.root(precision)
        powers, basis = [root.powermod(i, modulus) for i in range(n)], self.order.theta.powers(n)
        found = []
        for residue in map(ZZ, residues):
            # The columns span the pairs (a, b) in the order with a = residue * b at the prime.
            lattice = pari.matid(2 * n)
            for j, entry in enumerate([modulus, *(-c for c in powers[1:]), *(residue * c % modulus for c in powers)]):
                lattice[0, j] = entry
            shortest = list(map(ZZ, lattice * lattice.qflll()[0]))
            if any(c.nbits() > self._vector_bits(height) for c in shortest):
                return None
            a, b = (sum(c * power for c, power in zip(half, basis)) for half in (shortest[:n], shortest[n:]))
            found.append(a / b)
        return found

    def _rationals(self, residues: Sequence[Scalar], height: int) -> list[Scalar] | None:
        """Once the common denominator is known, the rest are integers, which are quick to recognise."""
        modulus, denominator, found = self.p ** self.precision(height), ZZ.one(), []
        for residue in map(ZZ, residues):
            try:
                scaled = (residue * denominator % modulus).rational_reconstruction(modulus)
            except (ArithmeticError, ValueError):
                return None
            found.append(self.order.field(scaled / denominator))
            denominator *= scaled.denominator()
            if max(denominator.nbits(), scaled.numerator().nbits()) > height:
                return None
        return found
