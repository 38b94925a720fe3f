"""The isogenies from a curve alone. This checks the input and picks the search for the field."""

from __future__ import annotations

from sage.rings.rational_field import QQ

from ..algebra.fields.exact import is_finite, is_number_field
from ..construction.dolgachev_lehavi.codomain import check_model_name
from ..local.reductions import Reductions
from ..morphisms.isogeny import DLIsogeny
from ..morphisms.surface_map import from_steps
from ..parents.abelian_surface import surface_of
from ..parents.point import wrap
from ..runtime.arguments import LARGEST_ELL, checked_prime, checked_primes, positive_integer
from ..runtime.types import Polynomial, UserInput
from ..steps.changes import unfolded
from ..steps.models import in_model
from ..steps.routes import steps_by
from ..steps.step import joined
from ..surfaces.frobenius import checked_frobenius
from ..surfaces.jacobian import Jacobian
from ..surfaces.product import Product
from ..surfaces.surface import Surface
from ..torsion.bases import DEFAULT_MAX_DEGREE, torsion_of
from .finite_field.one_step import rational_kernels
from .finite_field.two_step import two_step_kernels
from .isogeny_list import IsogenyList
from .jacobians.dieulefait import possible_primes
from .jacobians.findings import kernel_invariants
from .jacobians.jacobian_search import JacobianSearch
from .jacobians.two_step import LARGEST_LIFTED_ELL
from .products.product_search import ProductSearch
from .small_models import reduced, shared_factors


def _over_finite_field(
    domain: Surface, ells: list[int], two_step: bool, model: str, chi: Polynomial | None, max_degree: int
) -> IsogenyList:
    # All kernels come first, so that a refusal does not wait for isogenies.
    if two_step:
        groups = [(ell, G) for ell in ells for G in two_step_kernels(domain, ell, chi, max_degree)]
        found = [
            DLIsogeny(domain, [wrap(domain, G.extension, P) for P in G.generators], ell=ell, model=model, check=False)
            for ell, G in groups
        ]
    else:
        sources = [torsion_of(domain, ell, chi) for ell in ells]
        kernels = [kernel for torsion in sources for kernel in rational_kernels(torsion, max_degree)]
        found = [from_steps(in_model(steps_by(kernel), model)) for kernel in kernels]
    return IsogenyList(found, ells, None, two_step)


def _over_number_field(
    given: Surface, ells: list[int] | None, two_step: bool, model: str, height: int | None
) -> IsogenyList:
    if given.field is not QQ and isinstance(given, Product):
        raise NotImplementedError(
            f"kernels in a product are searched over finite fields and Q only, not over {given.field}; "
            "if you know a kernel, pass it to DLIsogeny, and in a graph omit through_products"
        )
    if given.field is not QQ and ells is None:
        raise NotImplementedError(
            f"the primes that can occur are bounded over Q only, not over {given.field}; "
            "pass ell, as in isogenies(J, [2, 3, 5])"
        )
    domain, changes = unfolded(given)
    search: JacobianSearch | ProductSearch
    if isinstance(domain, Product):
        search = ProductSearch(domain)
        primes = ells or search.possible_primes(two_step)
    else:
        shared = () if ells else shared_factors(reduced(domain)[0])
        # Periods give a codomain on its minimal model alone.
        by_periods = (LARGEST_LIFTED_ELL if model == "minimal" else LARGEST_ELL) + 1
        search = JacobianSearch(Jacobian.of(domain), Reductions(Jacobian.of(domain), *shared), by_periods)
        primes = ells or possible_primes(search.reductions.factors, two_step)
    findings = {ell: search.isogenies(ell, two_step, height) for ell in [checked_prime(QQ, ell) for ell in primes]}
    found = [
        from_steps(joined(changes, in_model(steps, model)), None, kernel_invariants(ell, two_step))
        for ell, finding in findings.items()
        for steps in finding.isogenies
    ]
    covered = min((finding.height for finding in findings.values() if finding.height is not None), default=None)
    return IsogenyList(found, ells, covered, two_step)


def isogenies(
    J: UserInput,
    ell: UserInput = None,
    *,
    two_step: bool = False,
    model: str | None = None,
    frobenius: UserInput = None,
    max_degree: int | None = None,
    height: int | None = None,
) -> IsogenyList:
    r"""
    Return the `(\ell, \ell)`-isogenies from ``J`` over its base field, one for each kernel.

    The result is a sequence of :class:`DLIsogeny` objects, split ones included. Its
    attribute ``complete`` is true when it is proved that none is missing, as it always is
    over a finite field. Otherwise its attribute ``height`` says how far the search went.
    It speaks of the kind of kernel and the primes that were asked for, and of no others.

    INPUT:

    - ``J`` -- a surface over a finite field or `\QQ`, or a Jacobian over a number field, in any
      spelling that :class:`AbelianSurface` takes

    - ``ell`` -- a prime up to 1000, or a list of them. Over `\QQ` it may be omitted:
      Dieulefait's test then finds the odd primes that can occur. That works when the
      endomorphisms over `\QQ` are the integers; where it fails, an error asks for a list.

    - ``two_step`` -- (default: ``False``) if true, return instead the isogenies of degree `\ell^4`
      with kernel `\ZZ/\ell^2\ZZ \times (\ZZ/\ell\ZZ)^2`

    - ``model`` -- the codomains' equation, as in :class:`DLIsogeny`. The default is
      ``"minimal"`` over `\QQ` and ``"conic"`` over other fields.

    - ``frobenius`` -- (finite fields) the Frobenius polynomial, as in :func:`torsion_basis`,
      which says when it is needed

    - ``max_degree`` -- (finite fields; default: 200) the largest degree of an extension
      to work in. A kernel's points have degree at most `\ell^2 - 1`.

    - ``height`` -- (`\QQ` and number fields) the size in bits of the kernels to look for, when the list cannot
      be proved complete. The default grows with `\ell` and the curve's coefficients.

    EXAMPLES:

    Most curves over `\QQ` have none, and a few primes prove it::

        sage: from sage_dl import isogenies
        sage: x = polygen(QQ)
        sage: C = HyperellipticCurve(x^5 - x + 1)
        sage: isogenies(C, [3, 5, 7])
        No isogenies with kernel (Z/ell)^2 for ell = 3, 5, 7 (complete for these kernels)

    The result holds real isogenies::

        sage: C = HyperellipticCurve(2*x^5 + x^4 - 2*x^3 + 2*x^2 - x + 1, x^2 + x)
        sage: [phi] = isogenies(C)
        sage: phi.ell(), phi.verify(), phi.dual().codomain_curve() == C
        (5, True, True)

    A curve may gain isogenies in a number field::

        sage: C = HyperellipticCurve(x^5 - x)
        sage: len(isogenies(C, 3)), len(isogenies(C.change_ring(QuadraticField(-2)), 3))
        (0, 2)

    Over a finite field where all of `J[3]` is rational, there are `(3 + 1)(3^2 + 1)`::

        sage: x = polygen(GF(11^2))
        sage: len(isogenies(HyperellipticCurve(x^6 + 1), 3))
        40
        sage: E = EllipticCurve(GF(11^2), [1, 0])
        sage: len(isogenies((E, E), 2)), len(isogenies((E, E), 2, two_step=True))
        (15, 30)

    ALGORITHM:

    Over a finite field, the kernels are the isotropic planes that Frobenius keeps. Over
    `\QQ`, the kernels modulo a good prime are lifted `p`-adically, their projections are
    reconstructed over `\QQ`, and each result is proved by polynomial identities. Over a
    number field the prime has degree 1, and lattice reduction does the reconstruction.
    """
    domain = surface_of(J)
    finite = is_finite(domain.field)
    if not finite and not is_number_field(domain.field):
        raise NotImplementedError(
            "kernels are searched over finite fields, Q and fields made with NumberField only, "
            f"not over {domain.field}; if you know a kernel, pass it to DLIsogeny"
        )
    if model is None:
        model = "minimal" if domain.field is QQ else "conic"
    check_model_name(domain.field, model)
    foreign = {"height": height} if finite else {"frobenius": frobenius, "max_degree": max_degree}
    for name, value in foreign.items():
        if value is not None:
            raise ValueError(f"{name}= has no meaning over {domain.field}; omit it")
    ells = None if ell is None else checked_primes(domain.field, ell)
    if not finite:
        height = None if height is None else positive_integer("height", height)
        return _over_number_field(domain, ells, bool(two_step), model, height)
    if ells is None:
        raise ValueError("over a finite field infinitely many primes occur; pass ell, as in isogenies(J, 3)")
    max_degree = DEFAULT_MAX_DEGREE if max_degree is None else positive_integer("max_degree", max_degree)
    chi = None if frobenius is None else checked_frobenius(domain, frobenius)
    return _over_finite_field(domain, ells, bool(two_step), model, chi, max_degree)
