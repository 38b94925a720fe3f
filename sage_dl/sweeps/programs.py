"""The curves that a Magma or Sage program builds. Its statements are parsed one by one, and never run."""

from __future__ import annotations

import re
from typing import Iterator, NamedTuple

from ..runtime.types import Polynomial
from .cells import CONSTRUCTOR, parse, split
from .curve_lines import LIKE_A_CURVE, LMFDB_LABEL, Entry, plain_text

_TARGET = r"[A-Za-z_][\w.`]*(?:<[^<>]*>|\[[^][]*\])?"
_ASSIGNMENT = re.compile(rf"(?![yY]2?\s*=)({_TARGET}(?:\s*,\s*{_TARGET})*)\s*([-+*/^]*)(:?)=(?!=)\s*(.*)", re.DOTALL)
_BRANCH = re.compile(
    r"(?:\w+\s*:=\s*)?(?:function|procedure)\b|(?:if|elif|for|while|case|when|def)\b.*(?:\b(?:then|do)\b|:)"
    r"|(?:else|try|repeat|until|catch|except)\b|end\s+(?:if|for|while|case|try|function|procedure)$"
)
_COMMAND = re.compile(r"[A-Za-z_.]{3}[\w.]*\(.*\)$|(?:print|printf|assert|return|load|time)\s")
_GENERATOR = re.compile(r"\w+\.?<(\w+)>\s*:?=\s*(?:PolynomialRing\(|(?:QQ|ZZ)\[)|(\w+)\s*=\s*polygen\((?:QQ|ZZ)\b")
_OTHER_FIELD = re.compile(r"\b(GF|FiniteField|GaloisField|Zmod|Qp|(Number|Quadratic|Cyclotomic|pAdic)Field)\(")
# A name before a bracket or a dot is called, indexed or a ring, and is not its value.
_NAME = re.compile(r"(?<![\w.`\"'])[A-Za-z_]\w*(?![\w\"']|\s*[(\[.!|=])")
_KEEP_THE_CURVE = {"Jacobian", "jacobian", "AbelianSurface", "Append", "append", "Include", "print"}


class _Named(NamedTuple):
    number: int
    statement: str
    value: Polynomial


def _constructors(statement: str) -> Iterator[tuple[str, set[str]]]:
    """Yield the text of each constructor, and the functions and methods that the statement applies to it."""
    around: list[re.Match[str]] = []
    for mark in re.finditer(r"(?<!\w)(\w*)\(|\)(?:\.(\w+))?", statement):
        if mark[0].endswith("("):
            around.append(mark)
        elif around:
            start = around.pop().start()
            if CONSTRUCTOR.match(statement, start):
                applied = {outer[1] for outer in around} | {mark[2]}
                yield statement[start : mark.start() + 1], applied - {"", None}


def has_open_constructor(text: str) -> bool:
    """Say whether ``text`` ends inside the parentheses of a curve's constructor."""
    return bool(CONSTRUCTOR.search(text)) and text.count("(") > text.count(")") and not text.endswith(";")


class Program:
    """The polynomials that the lines so far have named, where it is certain what they are."""

    def __init__(self) -> None:
        self.has_started = False
        self._names: dict[str, _Named] = {}
        self._unused: dict[str, _Named] = {}
        self._has_list = False

    def _forget(self, names: list[str]) -> Iterator[Entry]:
        for name in names:
            self._names.pop(name, None)
            if named := self._unused.pop(name, None):
                cause = f"no curve is built from {name}; write its equation, or add HyperellipticCurve({name})"
                yield Entry(named.number, None, None, named.statement, cause)

    def finish(self) -> Iterator[Entry]:
        """Forget every name, and report the quintics and sextics that nothing has used."""
        return self._forget(list(self._names))

    def _with_values(self, text: str) -> str:
        def value(name: re.Match[str]) -> str:
            return f"({self._names[name[0]].value})" if name[0] in self._names else name[0]

        return _NAME.sub(value, " ".join(text.split()))

    def _use(self, text: str) -> None:
        for name in _NAME.findall(text):
            self._unused.pop(name, None)

    def _built(self, number: int, statement: str, text: str) -> Iterator[str | Entry]:
        """Yield the rows for the constructors in ``text``, which is a statement without its target."""
        found = list(_constructors(text))
        # A download ends with the code that makes curves of its list's rows.
        if self._has_list and found and all(re.search(r"\w\[[^,]*?\]", call) for call, _ in found):
            return
        self._use(text)
        applied = set().union(*(functions for _, functions in found))
        if unknown := sorted(applied - _KEEP_THE_CURVE):
            cause = f"{unknown[0]} may change the curve, and is not run; give the curve in a statement of its own"
            yield Entry(number, None, None, statement, cause)
        elif applied or _COMMAND.match(text) or _BRANCH.match(text):
            yield from [self._with_values(call) for call, _ in found] or [text]
        else:
            for call, _ in found:
                text = text.replace(call, self._with_values(call))
            yield text

    def _assigned(self, number: int, statement: str, is_ended: bool) -> Iterator[str | Entry]:
        """Note what an assignment names, or yield it if it may hold a curve."""
        targets, operator, colon, text = _ASSIGNMENT.fullmatch(statement).groups()  # type: ignore[union-attr]
        if _OTHER_FIELD.search(text.split("=")[0]) and not CONSTRUCTOR.search(text):
            raise ValueError(f"line {number} sets up another base field; a file holds curves over Q")
        self.has_started = self.has_started or bool(colon or re.match(r"\{?\[|Poly|QQ", text))
        if CONSTRUCTOR.search(text):
            yield from self._built(number, statement, text)
            yield from self._forget(re.findall(r"\w+", targets))
            return
        self._has_list = self._has_list or bool(targets == "data" and re.match(r"\{?\[(?!\])", text))
        generator = _GENERATOR.match(statement)
        value = parse("x" if generator else self._with_values(text)).value
        name = generator[1] or generator[2] if generator else targets
        # Magma's statement goes on until its semicolon.
        is_known = name.isidentifier() and hasattr(value, "degree") and not operator and (is_ended or not colon)
        if is_known:
            self._use(text)
        yield from self._forget(re.findall(r"\w+", targets))
        if is_known:
            self.has_started = True
            self._names[name] = _Named(number, statement, value)
            if value.degree() >= 5:
                self._unused[name] = self._names[name]
        elif LIKE_A_CURVE.search(text) or re.match(r"\{?\[", text):
            yield statement

    def rows(self, number: int, line: str) -> list[str | Entry]:
        """Return what is left of a line without its code, with values for names, and the entries for its faults."""
        text = plain_text(line)
        pieces = [piece.strip() for piece in split(text, ";")]
        if not (CONSTRUCTOR.search(text) or self._names or any(map(_ASSIGNMENT.fullmatch, pieces))):
            return [line]
        rows: list[str | Entry] = []
        cells, targets = [], set()
        for i, piece in enumerate(pieces):
            if is_branch := _BRANCH.match(piece):
                # Which branch runs, and how often, is not known.
                rows += self.finish()
            rows += self._forget(re.findall(r"~(\w+)", piece))
            if not is_branch and (assignment := _ASSIGNMENT.fullmatch(piece)):
                targets.add(assignment[1])
                rows += self._assigned(number, piece, i + 1 < len(pieces))
            elif CONSTRUCTOR.search(piece):
                rows += self._built(number, piece, piece)
            elif LIKE_A_CURVE.search(piece) or not (is_branch or _COMMAND.match(piece) or piece in targets):
                cells.append(piece)
        if not targets and sorted(pieces) == sorted([*map(str, rows), *cells]):
            return [line]
        rest = ";".join(filter(None, cells))
        if any(map(LIKE_A_CURVE.search, cells)) and not LMFDB_LABEL.fullmatch(rest):
            return [*rows, rest]
        # What is neither code nor a curve may be the label.
        return [f"{rest};{row}" if rest and isinstance(row, str) else row for row in rows] or [rest]
