"""The curves and label of one row. The ``csv`` module splits it, and each cell is parsed whole or stays text."""

from __future__ import annotations

import csv
import re
from contextlib import suppress
from typing import Iterator, NamedTuple, Sequence

from sage.rings.rational_field import QQ
from sage.schemes.elliptic_curves.constructor import EllipticCurve

from ..curves.model import Model
from ..runtime.types import SageCurve
from ..surfaces.pairs import product_of
from ..surfaces.product import Product
from .cells import CONSTRUCTOR, Cell, parse, polynomial_of, split

LONGEST_LINE = 10**7
CURVE_COLUMNS = ("eqn", "equation", "curve", "sextic")
FACTOR_COLUMNS = ("e1", "e2")
TWO_LISTS_OF_FIVE = "two lists of five could be the a-invariants of elliptic curves"
LMFDB_LABEL = re.compile(r"\b\d+\.[a-z]+\.?\d+(?:\.\d+)?\b")
LIKE_A_SEXTIC = re.compile(r"(?i)[a-z]\s*(\^|\*\*)\s*\{?[56]")
LIKE_A_CURVE = re.compile(
    r"(?i)\[\s*(\[\s*[-+\d\]]|[-+]?\d+\s*,)|(x\s*(\^|\*\*)\s*\{?\d)|y\s*(\^|\*\*)?2\s*=\s*[-\dx(]|"
    + "|".join([LIKE_A_SEXTIC.pattern.removeprefix("(?i)"), LMFDB_LABEL.pattern, CONSTRUCTOR.pattern])
)
_LIKE_AN_EQUATION = re.compile(r"(?i)(?<![a-z])y\s*((\^|\*\*)\s*\{?\d|2\s*=)|" + CONSTRUCTOR.pattern)
# A column with no name may be h, and so may one with such a name.
_MAY_NAME_H = re.compile(r"^$|(?<![a-z])[ghq]x?(?![a-z])|poly|coef")
_WORD_BEFORE_EQUATION = re.compile(r"\s*(?![\dxyXY]+\s|\d+\.\d+\s)(\w[\w.-]*)\s+([-\d(xyXY][^=]*=.*)")
_AMBIGUITIES = {
    r"=[-+*/^(){}\d ]*[xX][-+*/^(){}xX\d ]*(?<=\d),\d": "a comma may be part of a number; use quotes",
    r"\bx[-+*/^(){}\d ]*\t\s*([-+*/^(] ?[\d(x]|x\b)|[\dxy)] ?[-+*/^] ?\t": "a tab or line break may cut the equation",
}
_NO_CURVE = "no curve found; write [[f0, f1, ...], [h0, h1, ...]] or an equation y^2 + h(x)*y = f(x)"
_PLAIN = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹−–·×“”‘’\xa0\u202f", "0123456789--**\"\"''  ", "\ufeff\u200b")


class Entry(NamedTuple):
    """One item of a sweep's input: a curve, or the text that failed to be one and the cause."""

    position: int
    label: str | None
    model: Model | Product | None
    text: str = ""
    cause: str = ""


def plain_text(line: str) -> str:
    """Return ``line`` with ASCII for typeset signs, and with Magma's ``[* *]`` as plain brackets."""
    return re.sub("[⁰¹²³⁴-⁹]+", r"^\g<0>", line).translate(_PLAIN).replace("[*", "[").replace("*]", "]")


def table_cells(line: str, delimiters: str = "\t;|,") -> tuple[str, list[str]]:
    """Return the first delimiter that splits ``line`` and cuts no pair of brackets, and the cells."""
    closed = [(a, b) for a, b in zip("[({<", "])}>") if line.count(a) == line.count(b)]
    for delimiter in delimiters:
        with suppress(csv.Error):
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True))
            if cells[1:] and all(cell.count(a) == cell.count(b) for cell in cells for a, b in closed):
                return delimiter, cells
    return "", [line]


def column_names(header: Sequence[str]) -> list[str]:
    """Return the keys for a header's cells; ``F(x)`` is ``f``, and ``E_1`` is ``e1``."""
    return [re.sub(r"\s*\(x\)$|(?<=^e)[_ ](?=[12]$)", "", name.strip().lower()) for name in header]


def header_of(line: str) -> tuple[str, list[str]]:
    """Return the :func:`table_cells` of a header. Colons and spaces part the columns of products too."""
    delimiter, cells = table_cells(line)
    for other, names in ((":", line.split(":")), (" ", line.split())):
        if not delimiter and set(FACTOR_COLUMNS) <= set(column_names(names)):
            return other, names
    return delimiter, cells


def cells_under(header: tuple[str, Sequence[str]], line: str) -> list[str] | None:
    """Return the cells of a line, if they are as many as the header's. Brackets may stand in for quotes."""
    delimiter, names = header
    if delimiter == " ":
        ways = [re.findall(r'"[^"]*"|(?:\[[^]]*\]|\S)+', line)]
    else:
        ways = [table_cells(line, delimiter)[1], split(line, delimiter)]
    return next((cells for cells in ways if len(cells) == len(names) > 1), None)


def _parts(text: str, key: str) -> list[Cell]:
    """Parse a table's cell, which may be a short row itself, as ``label: curve`` is."""
    parts = []
    for piece in split(text, ",;:|$" if "=" in text else ",;:|$ \t"):
        match = _WORD_BEFORE_EQUATION.match(piece)
        parts += [parse(part, key) for part in (match.groups() if match else [piece])]
    return parts if len(parts) == 1 or any(map(_curves, parts)) else [Cell(text.strip(), ValueError(), key)]


def _pair(cells: list[Cell], is_list: bool) -> list[Cell]:
    """Return the two cells that are ``f`` and ``h``, if their keys or their brackets say so."""
    if {"f", "h"} <= set(named := {cell.key: cell for cell in cells}):
        return [named["f"], named["h"]]
    if is_list and len(cells) == 2 and all(isinstance(cell.value, list) for cell in cells):
        return [] if any(re.search(r"[\[xX]", cell.text[1:]) for cell in cells) else cells
    given = [cell for cell in cells if is_list and not isinstance(cell.value, (list, tuple, ValueError))]
    certain = [cell for cell in given if re.search(r"[\[xX]", cell.text)]
    pair = given if len(cells) == 2 else certain
    return pair if certain and len(pair) == 2 and pair[1].value.degree() < 5 else []


def _label(cells: list[Cell]) -> str | None:
    texts = [cell.text for cell in cells if re.search(r"\w", cell.text) and not re.search(r"^\[|=", cell.text)]
    named = [cell.text for cell in cells if cell.key in ("label", "name") and cell.text]
    return next(iter([*named, *filter(LMFDB_LABEL.fullmatch, texts), *texts]), None)


def _curves(cell: Cell) -> list[tuple[str, Cell]]:
    """Return each curve of a cell: its spelling, and a cell with its ``(f, h)`` or error, and its label as the key."""
    text, value, key = cell
    if isinstance(value, list) and key in ("f", "sextic") and not re.search(r"[\[xX]", text[1:]):
        with suppress(ValueError):
            value = polynomial_of(cell)
    if isinstance(value, list):
        return _curves_in_row(value, text, is_list=True)
    if isinstance(value, tuple) or _LIKE_AN_EQUATION.search(text):
        return [("equation", Cell(text, value))]
    if isinstance(value, ValueError):
        return [("sextic", Cell(text, value))] if LIKE_A_SEXTIC.search(text) else []
    return [("sextic", Cell(text, (value, 0 * value)))] if value.degree() >= 5 else []


def _may_hold_h(others: list[Cell], place: int, key: str) -> bool:
    """Say whether one of the cells may be ``h``, for an ``f`` that stood at this place among them, under ``key``."""
    if not re.search(r"^f$|poly|model", key):
        # What was taken for a header may be a title.
        others = [cell._replace(key="") for cell in others]
    constants = [cell for i, cell in enumerate(others) if _MAY_NAME_H.search(cell.key) and (cell.key or i == place)]
    return any(re.match(r"\[|[-+\d./]*\d$", cell.text) for cell in constants) or any(
        re.search(r"\b\d*[xX]\b|!\[", cell.text) for cell in others if cell.key not in ("label", "name")
    )


def _curves_in_row(cells: list[Cell], text: str, is_list: bool) -> list[tuple[str, Cell]]:
    pair = _pair(cells, is_list)
    cells = [cell for cell in cells if cell.text and not any(cell is part for part in pair)]
    held = {i: found for i, cell in enumerate(cells) if (found := _curves(cell))}
    try:
        if pair and not held:
            if blank := [cell.key for cell in pair if not cell.text]:
                raise ValueError(f"the cell for {blank[0]} is empty; write 0 if that is meant")
            if all(not cell.key and isinstance(cell.value, list) and len(cell.value) == 5 for cell in pair):
                raise ValueError(f"{TWO_LISTS_OF_FIVE}; put them in columns headed E1 and E2, or shorten h")
            spelling = "pair of lists" if "[" in pair[0].text else "pair"
            return [(spelling, Cell(text, tuple(map(polynomial_of, pair)), _label(cells) or ""))]
        if not held or (not pair and len(held) == len(cells) and len({found[0][0] for found in held.values()}) == 1):
            return [curve for found in held.values() for curve in found]
        named = [i for i in held if cells[i].key in CURVE_COLUMNS]
        # In the input of genus2isogenies, the fifth column lists the curves, whatever the fourth looks like.
        named += [i for i in held if i == 4 and re.match(r"([^:]*:){4}\s*\[\[\[[^:]*$", text)]
        equations = [i for i in held if held[i][0][0] == "equation"]
        i, *rivals = named or equations or [i for i in held if cells[i].key == "f"] or held
        if rivals or (pair and not named):
            raise ValueError("several columns could be the curve; keep one, or head it 'equation'")
        others = cells[:i] + cells[i + 1 :]
        if not named and held[i][0][0] == "sextic" and _may_hold_h(others, i, cells[i].key):
            raise ValueError("the cell beside f may be h; write [f, h], or head the columns 'f' and 'h', or 'sextic'")
        if any(re.match(r"(mod|over (GF|F_|Finite))\b", cell.text) for cell in others):
            raise ValueError("the row names another base field; a file holds curves over Q")
        label = _label(others) or ""
        return [(spelling, curve._replace(key=curve.key or label)) for spelling, curve in held[i]]
    except ValueError as error:
        return [("pair of lists", Cell(text, error))]


def _elliptic_curve(cell: Cell) -> SageCurve:
    parts = parse(re.sub(r"^EllipticCurve\((.*)\)$", r"\1", cell.text)).value
    if not isinstance(parts, list) or len(parts) not in (2, 5):
        raise ValueError(f"{cell.key.upper()} must be a-invariants, as [0, 0, 1, -1, 0] or [-1, 0], not {cell.text!r}")
    coefficients = polynomial_of(Cell("", parts))
    try:
        return EllipticCurve(QQ, coefficients.padded_list(len(parts)))
    except ArithmeticError:
        raise ValueError(f"{cell.key.upper()} is singular") from None


def _product(position: int, line: str, cells: list[Cell]) -> Entry | None:
    """Return the product of the columns ``E1`` and ``E2``, unless the row has a curve of genus 2 as well."""
    cells = cells[0].value if len(cells) == 1 and isinstance(cells[0].value, list) else cells
    factors = sorted((cell for cell in cells if cell.key in FACTOR_COLUMNS), key=lambda cell: cell.key)
    others = [cell for cell in cells if cell.key not in FACTOR_COLUMNS]
    if tuple(cell.key for cell in factors) != FACTOR_COLUMNS or _curves_in_row(others, line, is_list=False):
        return None
    try:
        return Entry(position, _label(others), product_of(*map(_elliptic_curve, factors)))
    except ValueError as error:
        return Entry(position, _label(others), None, line, str(error))


def entries_of_line(position: int, line: str, header: tuple[str, Sequence[str]] = ("", ())) -> Iterator[Entry]:
    """Yield the curves of a line, or the cause of its failure. ``header`` is the :func:`header_of` the table."""
    if len(line) > LONGEST_LINE:
        yield Entry(position, None, None, line[:100], f"the line has more than {LONGEST_LINE} characters, the limit")
        return
    text = re.sub(r"^\s*\w+\s*:?=\s*(?=\{?\[)", "", plain_text(line))
    texts = cells_under(header, text)
    columns = zip(texts, column_names(header[1])) if texts else ((cell, "") for cell in table_cells(text)[1])
    cells = [part for cell, name in columns for part in _parts(cell, name)]
    if product := _product(position, line, cells):
        yield product
        return
    found, loose = _curves_in_row(cells, text, is_list=False), "\n".join(texts) if texts else text
    doubts = [doubt for pattern, doubt in _AMBIGUITIES.items() if re.search(pattern, loose)]
    if not found or (doubts and "pair" not in found[0][0]):
        found = [("", Cell(text, ValueError([*doubts, _NO_CURVE][0])))]
    sure_label = _label([cell for cell in cells if cell.key in ("label", "name") or LMFDB_LABEL.fullmatch(cell.text)])
    for _, (own_text, curve, label) in found:
        try:
            if isinstance(curve, ValueError):
                raise curve
            yield Entry(position, label or sure_label, Model.from_polynomials(*curve))
        except ValueError as error:
            yield Entry(position, label or sure_label, None, own_text if found[1:] else line, str(error))
