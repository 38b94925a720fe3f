"""The JSON Lines file of a sweep, which ``docs/sweeps.rst`` describes. It is also the state to resume from."""

from __future__ import annotations

import errno
import fcntl
import hashlib
import json
import os
from typing import IO, Any

# Each kind of sweep has a format of its own, so that a version which does not know it refuses its files.
_CONTENTS = {1: "isogenies", 2: "classes", 3: "endomorphisms"}
STATUSES = ("ok", "incomplete", "timeout", "invalid", "error")

_RECORD_START = b'{"format": '


def _identity(record: dict[str, Any]) -> bytes:
    """Return a digest of the input that a record answers, wherever that stood in the list."""
    text = json.dumps([record.get(key) for key in ("label", "field", "curve", "product", "text")], sort_keys=True)
    return hashlib.blake2b(text.encode(), digest_size=16).digest()


class SweepOutput:
    """The records in ``file``, opened with mode ``a+b``, of a sweep with these ``settings``."""

    def __init__(self, file: IO[bytes], settings: dict[str, Any]) -> None:
        self._file = file
        self._settings = settings
        self._format = next((number for number, name in _CONTENTS.items() if settings.get(name)), 1)
        self._stored: dict[bytes, list[str]] = {}
        self.counts = dict.fromkeys(STATUSES, 0)
        self._lock()
        self._read_stored()

    def _lock(self) -> None:
        try:
            fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except OSError as error:
            # Some network file systems have no locks; a sweep runs there all the same.
            if error.errno in (errno.EACCES, errno.EAGAIN):
                raise ValueError(f"another sweep is writing to {self._file.name}; wait, or name another file") from None

    def _read_stored(self) -> None:
        self._file.seek(0)
        line = b"\n"
        for number, line in enumerate(self._file, 1):
            try:
                if line.strip():
                    self._remember(json.loads(line), number)
            except (json.JSONDecodeError, UnicodeDecodeError):
                if line.endswith(b"\n") or not _RECORD_START.startswith(line[: len(_RECORD_START)]):
                    raise self._foreign(number) from None
                # A killed run left half a record.
                self._file.truncate(self._file.seek(-len(line), os.SEEK_END))
                return
        if not line.endswith(b"\n"):
            self._file.write(b"\n")

    def _foreign(self, number: int) -> ValueError:
        return ValueError(f"line {number} of {self._file.name} is no record of a sweep; name another output file")

    def _remember(self, record: Any, number: int) -> None:
        if not isinstance(record, dict) or "format" not in record:
            raise self._foreign(number)
        if record["format"] not in list(_CONTENTS):
            raise ValueError(
                f"{self._file.name} is in format {record['format']}, and this sage_dl knows formats 1 to 3; "
                "upgrade sage_dl, or name another output file"
            )
        if record["format"] != self._format:
            raise ValueError(
                f"{self._file.name} holds a sweep of {_CONTENTS[record['format']]}, not of {_CONTENTS[self._format]}; "
                "resume with the same settings, or name another output file"
            )
        if record.get("status") not in STATUSES:
            raise self._foreign(number)
        for key, value in self._settings.items():
            if record.get(key) != value:
                raise ValueError(
                    f"{self._file.name} holds a sweep with {key}={record.get(key)}, not {value}; "
                    "resume with the same settings, or name another output file"
                )
        self._stored.setdefault(_identity(record), []).append(record["status"])

    def claim(self, record: dict[str, Any]) -> bool:
        """Say whether an earlier run answered this input. Each stored record answers one occurrence."""
        statuses = self._stored.get(_identity(record))
        if not statuses:
            return False
        self.counts[statuses.pop()] += 1
        return True

    def append(self, record: dict[str, Any]) -> None:
        self._file.write(json.dumps({"format": self._format, **record}).encode() + b"\n")
        self._file.flush()
        self.counts[record["status"]] += 1
