"""Run the doctests of the given files, or of the whole project, and fail if a file's examples did not run."""

import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PATTERNS = ("README.rst", "sage_dl/**/*.py", "doctests/**/*.py", "doctests/**/*.rst", "docs/*.rst")


def files_with_examples():
    paths = [path for pattern in PATTERNS for path in sorted(ROOT.glob(pattern))]
    return [path for path in paths if re.search(r"^\s*sage: ", path.read_text(encoding="utf-8"), re.MULTILINE)]


def main(arguments):
    paths = [Path(argument).resolve() for argument in arguments] or files_with_examples()
    if not paths:
        sys.exit("no doctest was found")
    environment = "sage.repl.ipython_kernel.all_jupyter" if find_spec("sage.all") else "sage.all__sagemath_schemes"
    command = [sys.executable, "-m", "sage.doctest", f"--environment={environment}", "--force-lib", "--long"]
    counts = []
    with subprocess.Popen([*command, *map(str, paths)], stdout=subprocess.PIPE, text=True) as process:
        for line in process.stdout:
            print(line, end="", flush=True)
            counts += map(int, re.findall(r"^\s+\[(\d+) tests?,", line))
    print(f"{sum(counts)} doctests ran, in {sum(map(bool, counts))} of {len(paths)} files")
    # Sage reports success for examples that it skips.
    if process.returncode or sum(map(bool, counts)) != len(paths):
        sys.exit("doctests failed, or a file's examples did not run")


if __name__ == "__main__":
    main(sys.argv[1:])
