"""Curves and points over small fields by enumeration, independent of the package's search."""

from itertools import product

from sage.rings.polynomial.polynomial_ring_constructor import PolynomialRing
from sage.schemes.hyperelliptic_curves.constructor import HyperellipticCurve

from sage_dl import DivisorClass


def random_curve(field, degree, h_degree=-1):
    ring = PolynomialRing(field, "x")
    while True:
        F = ring.random_element(degree)
        h = ring.random_element(h_degree) if h_degree >= 0 else ring.zero()
        if F.degree() == degree and F.gcd(F.derivative()) == 1:
            return HyperellipticCurve(F - h**2 / 4, h, check_squarefree=False)


def count_points(F):
    """Count the points of y^2 = F, those at infinity too."""
    field = F.base_ring()
    squares = {c * c for c in field}
    return sum(1 if not v else 2 * (v in squares) for v in [F[6], *map(F, field)])


def frobenius(curve):
    """Return the Frobenius polynomial's coefficients, lowest first, by counting points."""
    f, h = curve.hyperelliptic_polynomials()
    F, field = 4 * f + h * h, curve.base_ring()
    q = field.order()
    square = field.extension(2, "s")
    embedding = field.hom([field.modulus().change_ring(square).any_root()], square) if field.degree() > 1 else square
    s1 = q + 1 - count_points(F)
    s2 = q * q + 1 - count_points(PolynomialRing(square, "x")([embedding(c) for c in F]))
    return [q * q, -q * s1, (s1 * s1 - s2) // 2, -s1, 1]


def all_classes(curve):
    """List every point of the Jacobian over a tiny field."""
    f, h = curve.hyperelliptic_polynomials()
    ring, field = f.parent(), curve.base_ring()
    x = ring.gen()
    pairs = list(product(field, repeat=2))
    triples = [(ring([*a, 1]), ring(list(b)), 2) for a in pairs for b in pairs]
    if (4 * f + h * h).degree() == 5:
        triples += [(x - x0, ring(y0), 1) for x0, y0 in pairs]
    else:
        triples += [(x - x0, y0 + c * (x**3 - x0**3), 2) for x0, y0 in pairs for c in field]
        triples += [(ring(1), ring([0, 0, *b]), 2) for b in pairs]
    classes = [DivisorClass(curve, 1, 0, 0)]
    for a, b, d in triples:
        value = b * b + h * b - f
        if value % a == 0 and value.degree() <= 6 - (d - a.degree()):
            classes.append(DivisorClass(curve, a, b, d))
    return classes


def random_class(curve, field=None):
    """Return a sum of two random points of the curve."""
    field = field or curve.base_ring()
    f, h = (p.change_ring(field) for p in curve.hyperelliptic_polynomials())
    ring, points = f.parent(), {}
    while len(points) < 2:
        x0 = field.random_element()
        ordinates = ring([-f(x0), h(x0), 1]).roots(multiplicities=False)
        if ordinates:
            points[x0] = sorted(ordinates, key=str)[0]
    (x1, y1), (x2, y2) = points.items()
    x = ring.gen()
    return DivisorClass(curve, (x - x1) * (x - x2), y1 + (y2 - y1) / (x2 - x1) * (x - x1))
