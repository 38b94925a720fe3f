"""The isogeny as a Sage morphism. It checks, caches and delegates."""

from __future__ import annotations

from itertools import islice

from ..construction.dolgachev_lehavi.codomain import check_model_name
from ..parents.point import group_of, is_point, locate_all, wrap
from ..parents.spellings import surface_of
from ..runtime.arguments import LARGEST_ELL, prime_steps
from ..runtime.types import UserInput
from ..steps.changes import isomorphisms, sign_change
from ..steps.models import in_model
from ..steps.step import Step, joined
from ..surfaces.surface import Surface
from . import composition
from .chain import steps_along
from .continuations import Continuations, walk
from .isomorphism import Isomorphism
from .paper import PaperObjects

_MOST_PRINTED_DEGREES = 6
# Every point of a kernel of prime level may be listed.
_MOST_GENERATORS = LARGEST_ELL**2


def onto_model(steps: list[Step], codomain: Surface) -> list[Step]:
    """Return ``steps``, followed by an isomorphism onto this very model."""
    reached = steps[-1].codomain
    change = sign_change(reached, 1, codomain) if reached == codomain else next(isomorphisms(reached, codomain), None)
    if change is None:
        raise ValueError(
            f"the given codomain is not isomorphic over {codomain.field} to the quotient, {group_of(reached)}"
        )
    return joined(steps, [change])


class DLIsogeny(PaperObjects):
    r"""
    The isogeny from a principally polarized surface with a given maximal isotropic kernel.

    The codomain is the exact twist over the base field: a Jacobian, a product of elliptic
    curves, or a Weil restriction. To find kernels, see :func:`~sage_dl.isogenies`.

    Call it as ``DLIsogeny(J, kernel, *, ell=None, model="conic", point=None, codomain=None, check=True)``.

    INPUT:

    - ``J`` -- a surface, in any spelling that :class:`AbelianSurface` takes, over an exact
      field of odd or zero characteristic

    - ``kernel`` -- any list that generates a Galois-stable maximal isotropic subgroup of
      `J[N]`, alone or with its conjugates. Here `N` is prime to the characteristic, and its
      primes are at most 1000. The points lie over the base field or an extension. On a
      Jacobian they are Sage points, :class:`DivisorClass` objects, pairs ``(a, b)`` or triples
      ``(a, b, d)``, so that a point of order 2 is ``(G, 0)``. On a product they are pairs
      ``(P, Q)``. Over an infinite field, conjugates only complete a kernel `(\ZZ/N\ZZ)^2`.

    - ``ell`` -- (optional) the order of the generators, or the prime of which it is a power

    - ``model`` -- the codomain's equation:

      - ``"conic"`` (default) -- from a parametrization of the conic, as in Smith's paper.
        For `\ell = 2` and from a product there is no conic, and this is the normalized model.
      - ``"normalized"`` -- the one that keeps `dx/y` and `x\,dx/y`; it is the fastest
      - ``"minimal"`` -- over `\QQ`, the reduced minimal model

    - ``point`` -- (optional) the point of :meth:`conic` to parametrize from. By default it
      is the image of a rational Weierstrass point, if there is one.

    - ``codomain`` -- (optional) the very surface to end on, in place of ``model``

    - ``check`` -- (default: ``True``) whether to check order, isotropy and Galois
      stability first; without that, a bad kernel may give a meaningless result

    EXAMPLES::

        sage: from sage_dl import DivisorClass, DLIsogeny
        sage: x = polygen(GF(997))
        sage: C = HyperellipticCurve(x^6 + 113*x^5 + 99*x^4 + 363*x^3 + 64*x^2 + 503*x + 630)
        sage: kernel = [(x^2 + 392*x + 208, 579*x + 603), (x^2 + 48*x + 527, 918*x + 832)]
        sage: phi = DLIsogeny(C, kernel, model="normalized")
        sage: X = phi.codomain_curve(); X
        Hyperelliptic Curve over Finite Field of size 997 defined by
         y^2 = 871*x^6 + 592*x^5 + 481*x^4 + 269*x^3 + 534*x^2 + 291*x + 217
        sage: X.frobenius_polynomial() == C.frobenius_polynomial()
        True

    It maps points, and it has a dual::

        sage: D = DivisorClass(C, x + 76, x^3 + 76^3)
        sage: phi(D)
        <x + 8, 301*x^3 + 368, 2>
        sage: phi.dual()(phi(D)) == 3*D
        True

    A kernel over `\QQ` whose points are not all rational, on a curve of Flynn's::

        sage: x = polygen(QQ); K.<s> = QuadraticField(5)
        sage: C = HyperellipticCurve(x^5 + 25*x^4 - 200*x^3 + 560*x^2 - 640*x + 256)
        sage: psi = DLIsogeny(C, [(x, 16), (x - 4, 16*s)])
        sage: psi.degree(), psi.codomain_curve().base_ring()
        (25, Rational Field)

    Richelot's isogeny, onto a model of our choice::

        sage: H = HyperellipticCurve(x*(x^2 - 1)*(x^2 + x + 3))
        sage: X = DLIsogeny(H, [(x, 0), (x^2 - 1, 0)], model="minimal").codomain_curve()
        sage: DLIsogeny(H, [(x, 0), (x^2 + x + 3, 0)], codomain=X).codomain_curve() is X
        True

    Two elliptic curves, glued along their 5-torsion::

        sage: E1, E2 = EllipticCurve(GF(71), [1, 47]), EllipticCurve(GF(71), [2, 63])
        sage: glue = DLIsogeny((E1, E2), [(E1(49, 58), E2(57, 42)), (E1(70, 51), E2(10, 36))])
        sage: glue.codomain_curve().frobenius_polynomial()(1) == E1.order() * E2.order()
        True
        sage: glue((E1(2, 25), 0))
        <x^2 + 25*x + 62, 9*x + 67, 2>

    Bad input is refused::

        sage: DLIsogeny(C, [(x, 16)])
        Traceback (most recent call last):
        ...
        ValueError: too few independent generators: ...

    ALGORITHM:

    From a Jacobian and for odd `\ell`, that of Dolgachev and Lehavi, as made explicit by Smith.
    It is linear algebra on `O(\ell)` points of the kernel. For `\ell = 2` it is Richelot's, and
    :doc:`products` has the gluing. Every other kernel is a chain of these.
    """

    def __init__(
        self,
        J: UserInput,
        kernel: UserInput,
        *,
        ell: UserInput = None,
        model: str = "conic",
        point: UserInput = None,
        codomain: UserInput = None,
        check: bool = True,
    ) -> None:
        domain, target = surface_of(J), None if codomain is None else surface_of(codomain)
        check_model_name(domain.field, model, point)
        if target is not None and (model != "conic" or point is not None):
            raise ValueError("codomain= already names the model; omit model= and point=")
        if ell is not None:
            prime_steps(domain.field, ell)
        if is_point(kernel):
            kernel = [kernel]
        if not hasattr(kernel, "__iter__"):
            raise TypeError(f"the kernel must be a list of generators, not {kernel!r}")
        listed = list(islice(kernel, _MOST_GENERATORS + 1))
        if len(listed) > _MOST_GENERATORS:
            raise ValueError(f"the kernel lists more than {_MOST_GENERATORS} points; four generators are enough")
        extension, points = locate_all(domain, listed)
        steps, invariants = steps_along(domain, extension, points, ell and int(ell), check)
        is_prime_step = len(steps) == 1 and steps[0].kernel is not None
        generators = None if is_prime_step else [wrap(domain, extension, P) for P in points if P is not None]
        self._assemble(
            in_model(steps, model, point) if target is None else onto_model(steps, target), generators, invariants
        )

    def factors(self) -> tuple[DLIsogeny, ...]:
        """
        Return the prime steps, in the order in which they are applied.

        Two steps whose middle surface was not found over the base field stay together.

        EXAMPLES::

            sage: from sage_dl.examples import paper_example
            sage: phi = paper_example()
            sage: (phi.dual() * phi).factors() == (phi, phi.dual())
            True
        """
        return tuple(map(DLIsogeny._of, composition.factors(self._steps)))

    def continuations(self) -> Continuations:
        r"""
        Return the `\ell^3` isogenies from the codomain that do not turn back, as a lazy sequence.

        Their kernels meet that of the last step's dual in zero alone, so that they extend a
        chain with kernel `(\ZZ/\ell^n\ZZ)^2`. The field must be finite, and all of them rational,
        as on a superspecial surface over `\GF{p^2}`. Their order, and the normalized models on which
        they end, depend on the last step alone, and are the same on every Sage.

        EXAMPLES:

        A walk that the digits of a message steer::

            sage: from sage_dl import isogenies
            sage: E = EllipticCurve(GF(59^2, "i", modulus=[1, 0, 1]), [1, 0])
            sage: phi = isogenies((E, E), 3)[0]
            sage: for digit in 2026.digits(27):
            ....:     phi = phi.continuations()[digit] * phi
            sage: phi.degree(), len(phi.continuations())
            (6561, 27)
        """
        return Continuations(self._steps)

    def walk(self, digits: UserInput) -> DLIsogeny | Isomorphism:
        r"""
        Return the composite of the :meth:`continuations` that these digits choose in turn, from the codomain on.

        For `\ell = 2` only the last curve is found at first, at three square roots a digit. The steps are made
        when a point is mapped, or the walk is verified or saved. With no digit it is the identity.

        INPUT:

        - ``digits`` -- up to `10^5` integers from 0 to `\ell^3 - 1`

        EXAMPLES:

        The hash function of Castryck, Decru and Smith is such a walk::

            sage: from sage_dl import DLIsogeny
            sage: x = polygen(GF((2^127 - 1)^2, "i", modulus=[1, 0, 1]))
            sage: start = DLIsogeny(x^5 - x, [(x, 0), (x^2 - 1, 0)]).continuations()[1]
            sage: start.walk((3^1000).digits(8))
            (2^529, 2^529)-isogeny in 529 steps from ...
            sage: first = start.continuations()[5]
            sage: start.walk([5, 2]) == first.continuations()[2] * first
            True
            sage: start.walk([5, 2, 8])
            Traceback (most recent call last):
            ...
            ValueError: the digit at position 2 is 8, and must be from 0 to 7
        """
        steps, level = walk(self._steps, digits)
        return DLIsogeny._of(steps, None, (level, level)) if steps else Isomorphism._of([sign_change(self._target, 1)])

    def _name(self) -> str:
        degrees = [degree for step in self._steps for degree in step.part_degrees() if degree > 1]
        if self._invariants is None:
            parts = (
                f" = {'*'.join(map(str, degrees))}"
                if len(degrees) <= _MOST_PRINTED_DEGREES
                else f" in {len(degrees)} steps"
            )
            return f"Composite isogeny of degree {composition.written(self.degree())}{parts}"
        name = f"({', '.join(map(composition.written, self._invariants))})-isogeny"
        return name if len(degrees) == 1 else f"{name} in {len(degrees)} steps"
