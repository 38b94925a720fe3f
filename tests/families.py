"""Published families of curves with a known kernel."""

from sage.rings.polynomial.polynomial_ring import polygen
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve


def bruin_flynn_testa(field, r, s, t):
    """Return the curve C_rst of arXiv:1401.0580, and two generators of a (3, 3) kernel."""
    x = polygen(field)
    r, s, t = field(r), field(s), field(t)
    shared = (s - s * t) * x**3 + 3 * s * (r - t) * (x**2 + r * x) - s * t * t + s * r**3
    G1, G2 = shared - x**3 + t, shared + x**3 - t
    H1, H2 = x**2 + r * x + t, x**2 + x + r
    return HyperellipticCurve(G1**2 + 4 * s * H1**3), [(H1, G1), (H2, G2)]


def random_bruin_flynn_testa(field):
    while True:
        try:
            curve, kernel = bruin_flynn_testa(field, *(field.random_element() for _ in range(3)))
        except ValueError:
            continue
        if curve.genus() == 2 and all(b % a for a, b in kernel):
            return curve, kernel


def flynn(field):
    """Return Flynn's curve with real multiplication by the square root of 5, and its 5-isogenous partner."""
    x = polygen(field)
    return (
        HyperellipticCurve(x**5 + 25 * x**4 - 200 * x**3 + 560 * x**2 - 640 * x + 256),
        HyperellipticCurve(x**5 - 125 * x**4 + 5000 * x**3 - 175000 * x**2 + 1250000 * x - 81250000),
    )
