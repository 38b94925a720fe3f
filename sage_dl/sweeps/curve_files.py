"""Files of curves over Q as people have them: tables, lists, and the LMFDB's downloads."""

from __future__ import annotations

import json
import re
from collections import deque
from itertools import accumulate, chain, islice
from pathlib import Path
from typing import Iterable, Iterator

from .curve_lines import (
    CURVE_COLUMNS,
    FACTOR_COLUMNS,
    LIKE_A_CURVE,
    LIKE_A_SEXTIC,
    LONGEST_LINE,
    Entry,
    cells_under,
    column_names,
    entries_of_line,
    header_of,
    plain_text,
    table_cells,
)
from .programs import Program, has_open_constructor

# A '#' before a number, as in "curve #1", is text unless a curve has just ended.
_QUOTED_OR_COMMENT = re.compile(
    r'((?!^"#\s)"[^"]*"|^#(?:\d+|N/A)[,;:|\t])|/\*.*?(\*/|$)'
    r'|(?:^"?#|(?<=[\d\]x)]\s)#|(?<=\s)#(?!\d|N/A)|(?<=[,;\]])#\s|(?<![^\s,;\]])//|(?<!\S)\\\\).*'
)
_LIST_START = re.compile(r"(?:(\w+)\s*:?=\s*)?\{?\[\*?")
_OPEN_CELL = re.compile(r'(?:^|[,;|\t])"(?!"")(?:[^"]|"")*$')
_MOST_LINES_IN_ROW = 100


def _checked(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(lines, 1):
        if "\0" in line:
            raise ValueError("this is not a text file; unpack it, or save it as CSV or plain text in UTF-8")
        if len(line) > LONGEST_LINE:
            raise ValueError(f"line {number} has more than {LONGEST_LINE} characters, the limit; give one curve a line")
        yield number, line.lstrip("\ufeff")


def _uncommented(line: str) -> str:
    return _QUOTED_OR_COMMENT.sub(lambda match: match[1] or "", line).strip()


def _whole_rows(lines: Iterator[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Join the lines of a row whose quoted cell holds a line break. A stray quote joins nothing."""
    ahead: deque[tuple[int, str]] = deque()
    while first := ahead.popleft() if ahead else next(lines, None):
        number, row = first
        if row.count('"') % 2 and _OPEN_CELL.search(_uncommented(row)):
            ahead.extend(islice(lines, _MOST_LINES_IN_ROW - len(ahead)))
            rows = accumulate((line for _, line in ahead), initial=row)
            count, whole = next(((i, text) for i, text in enumerate(rows) if text.count('"') % 2 == 0), (0, row))
            if table_cells(whole.strip())[0] or re.fullmatch(r'"[^"]*"\s*', whole):
                row, ahead = whole, deque(islice(ahead, count, None))
        yield number, row


def _without_comments(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Yield the numbers and the text of the lines that hold more than comments."""
    in_comment = False
    for number, line in lines:
        line = "/*" * in_comment + line.strip()
        in_comment = any(match[2] == "" for match in _QUOTED_OR_COMMENT.finditer(line))
        if text := _uncommented(line):
            yield number, text
    if in_comment:
        raise ValueError("a comment that starts with /* is never closed; end it with */")


def _glue(first: str, last: str, text: str) -> str | None:
    """Return what joins ``text`` to the row with these ``first`` and ``last`` lines: a tab if in doubt, or ``None``."""
    if re.search(r"[^,\[\]\s]\s?\\$", last):
        return ""
    if last.endswith(":="):
        return " "
    if "Hyperelliptic Curve" in first and (last.endswith((" by", " over")) or text.startswith(("over", "Field"))):
        return " "
    if not ("=" in first or LIKE_A_SEXTIC.search(first)) or re.search(r"[=\[]|[,;:|\t][^,;:|\t]*\^", text):
        return None
    if re.search(r"[\dxy)}]\s*[-+*/^=]$", last):
        return " "
    if text.startswith("-") and LIKE_A_SEXTIC.search(text) and ("=" in first) != text.startswith("- "):
        return "\t"
    is_h = "=" not in first and last.endswith(",") and re.fullmatch(r"[-+*/^()\dx ]+[\]>,;]*", text)
    is_new = text[:1] != "+" and "=" not in first and LIKE_A_SEXTIC.search(text)
    return " " if (is_h or re.match(r"[-+*/^]\s*[\w(]", text)) and not is_new else None


def _joined(lines: Iterable[tuple[int, str]]) -> Iterator[tuple[int, str]]:
    """Join the parts of a row that was wrapped, since its first part alone may be another curve."""
    start, held, depth, outside = 0, [""], 0, 0
    for number, text in chain(lines, [(0, "")]):
        # An item of a list may have each bracket and number on a line of its own.
        is_open = held[0] in ("[", "{") and depth > outside > 0
        if "=" not in text and "Curve" not in text and len(held) < _MOST_LINES_IN_ROW and not held[-1].endswith("\\"):
            is_open = is_open or has_open_constructor("".join(held))
        glue = " " if is_open else _glue(held[0][:1000], plain_text(held[-1][-9:]), plain_text(text))
        if text and glue is not None:
            held.append(glue + text)
        else:
            yield start, "".join(part.removesuffix("\\") for part in held).strip()
            start, held, outside = number, [text], depth
        depth += text.count("[") + text.count("{") - text.count("]") - text.count("}")


class _Reader:
    """What the lines so far say about the next: the header, the list that is open, and the program around it."""

    def __init__(self) -> None:
        self._header, self._labels, self._program = header_of(""), deque[str](), Program()
        self._list_name, self._in_preamble = "", True

    def _is_under(self, names: Iterable[str], line: str) -> bool:
        """Say whether the line is a row of a table that has one of these columns."""
        return bool(set(names) & set(column_names(self._header[1])) and cells_under(self._header, line))

    def _entries_of_row(self, number: int, line: str) -> Iterator[Entry]:
        # A list may open or close on a row's line.
        surplus, start = line.count("[") - line.count("]"), _LIST_START.match(line)
        in_list = self._list_name or (start and start[1])
        if start and surplus == 1 and not self._list_name:
            self._list_name, line = start[1] or "data", line[start.end() :]
        elif surplus == -1 and self._list_name:
            self._list_name, line = "", re.sub(r"\*?\]\}?;?$", "", line)
        if in_list == "labels":
            # Older downloads from the LMFDB list the labels first, in the order of the curves.
            self._labels.extend(re.findall(r"[\"']([^\"']*)[\"']", line))
            return
        text = plain_text(line)
        if not LIKE_A_CURVE.search(text):
            is_code = in_list == "columns" or (self._program.has_started and not in_list)
            if is_code or not re.search(r"\w", text) or header_of(text) == self._header:
                return
            if (
                self._in_preamble
                and not self._is_under(FACTOR_COLUMNS, line)
                and not (in_list and re.match(r"[-\d]", text))
                and not any(entry.model for entry in entries_of_line(number, line))
            ):
                self._header = header_of(text)
                return
        self._in_preamble = False
        for entry in entries_of_line(number, line, self._header):
            yield entry._replace(label=self._labels.popleft()) if self._labels else entry

    def entries(self, lines: Iterable[tuple[int, str]]) -> Iterator[Entry]:
        for number, line in lines:
            is_row = self._is_under(("label", "name", "f", *CURVE_COLUMNS, *FACTOR_COLUMNS), line)
            for row in [line] if is_row else self._program.rows(number, line):
                yield from self._entries_of_row(number, row) if isinstance(row, str) else [row]
        yield from self._program.finish()


def read_curves(path: Path) -> Iterator[Entry]:
    """Yield an entry for each curve of a file, and one with the cause for each line that fails to hold its curve."""
    with path.open("rb") as file:
        encoding = json.detect_encoding(file.read(4))
    with path.open(encoding=encoding, errors="replace") as lines:
        yield from _Reader().entries(_joined(_without_comments(_whole_rows(_checked(lines)))))
