"""The ``sage-dl`` command."""

from __future__ import annotations

import argparse
import signal
import sys
from pathlib import Path
from typing import Sequence

from .classes.isogeny_class import isogeny_class
from .curves.model import Model
from .sweeps.curve_lines import entries_of_line
from .sweeps.sweep import DEFAULT_TIME_LIMIT, sweep
from .sweeps.task import scope

_INTERRUPTED = 128 + signal.SIGINT


def _primes(text: str) -> list[int]:
    try:
        return [int(part) for part in text.replace(",", " ").split()]
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected primes such as 3,5,7, not {text!r}") from None


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="sage-dl", description="Explicit isogenies of genus 2 Jacobians.")
    commands = parser.add_subparsers(dest="command", required=True)
    add = commands.add_parser(
        "class",
        help="print the isogeny class of one curve",
        description="Print the isogeny class of a curve over Q, and the matrix of the degrees between its members.",
        epilog="The exit status is 0 if a class was printed, proved complete or not, and 2 if the curve was refused.",
    ).add_argument
    add("curve", metavar="CURVE", help='in quotes, an equation such as "y^2 + (x^3+1)*y = x^2 + x", or [[f], [h]]')
    add("-l", "--ells", type=_primes, help="the primes to follow if no proof finds its own (default: 2,3,5,7)")
    add("--max-members", type=int, help="stop at this size (default: 100, or none where there is a proof)")
    add = commands.add_parser(
        "sweep",
        help="find the isogenies, the class or the endomorphisms of every curve in a file",
        description="Find the isogenies of every curve over Q in FILE. The same command resumes a stopped run.",
        epilog="The exit status is 0 if every curve was searched, 1 if some were not, and 2 if the sweep was refused.",
    ).add_argument
    add("file", metavar="FILE", type=Path, help="one curve a line, as [[f], [h]] or an equation; or an LMFDB download")
    add("--classes", action="store_true", help="find whole isogeny classes; --ells is then as for 'sage-dl class'")
    add("--endomorphisms", action="store_true", help="find the endomorphism rings, over Q and over its closure")
    add("-l", "--ells", type=_primes, help="primes, such as 3,5,7 (default: all odd ones that can occur, if End = Z)")
    add("-o", "--output", type=Path, help="the JSON Lines file (default: FILE's name, the kind of sweep, .jsonl)")
    add("-j", "--jobs", type=int, help="the number of processes (default: all cores)")
    add("--time-limit", type=float, default=DEFAULT_TIME_LIMIT, help="seconds for one curve (default: %(default)s)")
    add("--height", type=int, help="the size in bits of the kernels to look for")
    return parser


def _print_class(options: argparse.Namespace) -> int:
    entry, *others = entries_of_line(1, options.curve)
    if others:
        raise ValueError(f"that is {1 + len(others)} curves; give one, or run 'sage-dl sweep --classes' on a file")
    if entry.model is None:
        raise ValueError(entry.cause)
    found = isogeny_class(entry.model, ells=options.ells, max_members=options.max_members)
    # The class itself prints only its first members.
    members = [*(Model.of(curve).equation() for curve in found.curves), *found.products]
    print(repr(found).splitlines()[0], *(f"  {i}: {member}" for i, member in enumerate(members)), sep="\n")
    print("Degrees:", found.matrix().str(), *filter(None, [found.obstacle]), sep="\n")
    return 0


def _sweep(options: argparse.Namespace) -> int:
    contents = "classes" if options.classes else "endomorphisms" if options.endomorphisms else "isogenies"
    output = options.output or options.file.parent / f"{options.file.stem}.{contents}.jsonl"
    settings = {name: getattr(options, name) for name in ("classes", "endomorphisms", "time_limit", "height", "jobs")}
    try:
        counts = sweep(options.file, options.ells, output, **settings)
    except KeyboardInterrupt:
        print(f"sage-dl: stopped; the same command resumes from {output}", file=sys.stderr)
        return _INTERRUPTED
    print(f"{output}: " + ", ".join(f"{count} {status}" for status, count in counts.items() if count))
    if options.classes and counts["incomplete"]:
        print("An 'incomplete' class may lack members; its 'obstacle' says why.")
    if options.endomorphisms and counts["incomplete"]:
        print("An 'incomplete' record has null for a ring that is not proved; its 'obstacle' says why.")
    if contents == "isogenies" and (counts["ok"] or counts["incomplete"]):
        print(f"Only {scope(options.ells and sorted(set(options.ells)))}, were sought; 'ok' proves none is missing.")
    return int(counts["ok"] + counts["incomplete"] < sum(counts.values()))


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    options = _parser().parse_args(arguments)
    try:
        return _sweep(options) if options.command == "sweep" else _print_class(options)
    except KeyboardInterrupt:
        return _INTERRUPTED
    except (NotImplementedError, OSError, ValueError) as error:
        print(f"sage-dl: {error}", file=sys.stderr)
        return 2


if __name__ == "__main__":
    sys.exit(main())
