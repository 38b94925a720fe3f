"""The grammar of a cell: polynomials and equations over Q, in lists, strings and constructors. Nothing is evaluated."""

from __future__ import annotations

import re
from itertools import accumulate
from typing import NamedTuple

from sage.rings.rational_field import QQ

from ..runtime.types import Polynomial

_X, _Y = QQ["x"].gen(), QQ["x"]["y"].gen()
_LARGEST_DEGREE, _LARGEST_BITS, _DEEPEST_NESTING = 24, 10**6, 50
_STRING = r""""(?:[^"\\]|\\.)*"?|(?<!\w)'[^']*'"""
_PUNCTUATION = re.compile(_STRING + r"|[][(){}<>,;|$]|:(?!=)|(?<=\])\s|\s(?=\[)")
CONSTRUCTOR = re.compile(r"(?:HyperellipticCurve\w*|hyperelliptic_curve)\(")
_RATIONALS = r"(?:(?:RationalField|Rationals|IntegerRing|Integers)\(\)|QQ?|ZZ?)"
_RING = rf"(?:[A-Z]|Q+x|PolynomialRing\({_RATIONALS}\)|(?:QQ|ZZ)\[.x.\])"
# R![1, 2], R([1, 2]), and Magma's saved Polynomial([RationalField() | 1, 2]) and Polynomial(\[1, 2]).
_COERCED = re.compile(
    rf"(?:\w+|{_RING})\s*!\s*(\[.*\]|-?\d+)"
    rf"|(?:{_RING}|Polrev|Polynomial)\(\s*(?:{_RATIONALS}\s*,\s*)?\\?(\[.*\])\s*\)|R\((0)\)"
)
_NUMBER = r"[-+]?\d+(?:[./]\d+)?"
_LABEL_OR_FACTOR = re.compile(rf"(?i)-\s|\({_NUMBER}\)\s*y|(\({_NUMBER}\)|{_NUMBER})\s+([xy(]|[-+]\S)")
_GAP = re.compile(r"(?i)[\dxy)](\s\s+|\n)[-+]?[\dxy(]|[-+]\s*\d+\s[-+]\d+$")
_PRINTED = "over (?:Rational Field|Integer Ring) defined by(.+)|defined by(.+)over Rational Field"


class Cell(NamedTuple):
    """Text, with its ``key`` in a header or dictionary. Its value is a polynomial, ``(f, h)``, cells, or an error."""

    text: str
    value: Polynomial
    key: str = ""


def _checked(value: Polynomial, exponent: int = 1) -> Polynomial:
    """Bound the size of ``value^exponent``, and with it the cost of each operation."""
    degree = max((i + p.degree() for i, p in enumerate(value.list())), default=0)
    bits = max((c.height().nbits() for p in value.list() for c in p.list()), default=1)
    if exponent * degree > _LARGEST_DEGREE or exponent * bits > _LARGEST_BITS:
        raise ValueError(f"a term is too large: the limits are degree {_LARGEST_DEGREE} and {_LARGEST_BITS} bits")
    return value


def _unexpected(token: str) -> ValueError:
    if re.match(r"\d*\.\d|0\d", token):
        return ValueError(f"{token!r} is not exact, or has a leading zero; write numbers as 1000 or 3/2")
    return ValueError(f"unexpected {repr(token) if token else 'end'}; use integers, x, y, parentheses and + - * / ^")


def _atom(tokens: list[str]) -> Polynomial:
    token = tokens.pop()
    if token in ("x", "y") or re.fullmatch("0|[1-9][0-9]*", token):
        return _Y if token == "y" else _checked(_Y.parent()(_X if token == "x" else QQ(token)))
    if token in ("(", "{"):
        value, closing = _sum(tokens), ")" if token == "(" else "}"
        if (token := tokens.pop()) == closing:
            return value
    raise _unexpected(token)


def _power(tokens: list[str]) -> Polynomial:
    sign = 1
    while tokens[-1] in ("+", "-"):
        sign *= int(tokens.pop() + "1")
    base, exponent = _atom(tokens), _atom(tokens) if tokens[-1] in ("^", "**") and tokens.pop() else _Y**0
    if exponent != abs(n := int(exponent[0][0])):
        raise ValueError("an exponent must be a non-negative integer")
    return sign * _checked(base, n) ** n


def _product(tokens: list[str]) -> Polynomial:
    value, operator = _power(tokens), ""
    while tokens[-1] in ("*", "/", "x", "y", "("):
        previous, operator, factor = operator, tokens.pop() if tokens[-1] in "*/" else "", _power(tokens)
        if not operator and (previous == "/" or factor == factor[0][0]):
            raise ValueError("1/2x, or a number in parentheses after a term, can be read in two ways; write the '*'")
        if operator == "/" and not factor == factor[0][0] != 0:
            raise ValueError("only division by a nonzero number is allowed")
        value = _checked(value * (~factor[0][0] if operator == "/" else factor))
    return value


def _sum(tokens: list[str]) -> Polynomial:
    value = _product(tokens)
    while tokens[-1] in ("+", "-"):
        value = _checked(value + _product(tokens))
    return value


def _expression(text: str) -> Polynomial:
    """Return a polynomial in ``x``, or the ``(f, h)`` of an equation that can be arranged as ``y^2 + h*y = f``."""
    tokens = ["", *reversed(re.findall(r"[0-9.]+|\*\*|==|\S", text.lower()))]
    left, right = _sum(tokens), _sum(tokens) if tokens[-1] in ("=", "==") and tokens.pop() else None
    if tokens[-1]:
        raise _unexpected(tokens[-1])
    if right is None and left.degree() <= 0:
        return left[0]
    if right is None or (value := left - right).degree() != 2 or value[2].degree() > 0:
        raise ValueError("the equation is not of the form y^2 + h(x)*y = f(x)")
    return -value[0] / value[2][0], value[1] / value[2][0]


def split(text: str, separators: str = ",") -> list[str]:
    """Cut ``text`` at the separators that are outside its brackets and strings."""
    marks = list(_PUNCTUATION.finditer(text))
    depths = accumulate((mark[0] in "[({<") - (mark[0] in "])}>") for mark in marks)
    cuts = [mark.start() for mark, depth in zip(marks, depths) if not depth and mark[0] in separators]
    return [text[start + 1 : end] for start, end in zip([-1, *cuts], [*cuts, len(text)])] if text.strip() else []


def polynomial_of(cell: Cell) -> Polynomial:
    """Return the polynomial that a cell holds, as such or as its coefficients from the lowest degree up."""
    is_list = isinstance(cell.value, list)
    for _, value, _ in cell.value if is_list else [cell]:
        if isinstance(value, (list, tuple, ValueError)) or (is_list and value.degree() > 0):
            raise value if isinstance(value, ValueError) else ValueError("expected a polynomial, or its coefficients")
    return _X.parent()([part.value[0] for part in cell.value]) if is_list else cell.value


def _value(text: str) -> Polynomial:
    if max(accumulate((c in "[({<") - (c in "])}>") for c in text), default=0) > _DEEPEST_NESTING:
        raise ValueError(f"brackets are nested more than {_DEEPEST_NESTING} deep")
    if match := _COERCED.fullmatch(text):
        return polynomial_of(parse(re.sub(rf"^\[\s*{_RATIONALS}\s*\|", "[", match[1] or match[2] or match[3])))
    if match := re.fullmatch(r"(?s)(?:\w+\s*:?=\s*)?(?:HyperellipticCurve|hyperelliptic_curve)\((.+)\)", text):
        given = [parse(piece) for piece in split(match[1])]
        if len(given) == 1:
            given = given[0].value if isinstance(given[0].value, list) else [*given, parse("0")]
        if len(given) != 2:
            raise ValueError("HyperellipticCurve must be given f, or f and h")
        return tuple(map(polynomial_of, given))
    if text[:1] + text[-1:] in ("[]", "<>", "{}", "()") and ((pieces := split(text[1:-1]))[1:] or text[0] != "("):
        return [parse(piece) for piece in pieces]
    if _LABEL_OR_FACTOR.match(text):
        raise ValueError("the first number or dash may be a label or a factor; put ':' or '*' after it")
    match = re.fullmatch(f"Hyperelliptic Curve (?:{_PRINTED})", text)
    value = _expression(match[1] or match[2] if match else text)
    if _GAP.search(text):
        raise ValueError("a gap may part two columns; put ';' in it, or close it")
    return value


def parse(text: str, key: str = "") -> Cell:
    """Parse all of ``text``. What is not in the grammar stays text, and its value is the error."""
    if match := re.fullmatch(r"""\s*["'](\w+)["']\s*:(.*)""", text):
        key, text = match[1].lower(), match[2]
    text = text.strip()
    text = text[1:-1].strip("$ ") if re.fullmatch(_STRING, text) and text[0] == text[1:][-1:] else text
    try:
        return Cell(text, _value(text), key)
    except ValueError as error:
        return Cell(text, error.with_traceback(None), key)
