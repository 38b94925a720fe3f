"""Run the doctests of the given files, or of the whole project, and fail if a file's examples did not run."""

import re
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PATTERNS = ("README.rst", "sage_dl/**/*.py", "doctests/**/*.py", "doctests/**/*.rst", "docs/*.rst")
# Each file runs in a fork of the runner, which imports the package once for them all.
RUNNER = "import runpy, sage_dl; runpy.run_module('sage.doctest', run_name='__main__')"
# Older Sages have only `sage -t`, which goes on to run pytest on the files and fails there.
OLD_SAGE_RUNNER = """
import sys, sage.all
from sage.doctest.control import DocTestController, DocTestDefaults
sys.exit(DocTestController(DocTestDefaults(force_lib=True, long=True), sys.argv[1:]).run())
"""


def files_with_examples():
    paths = [path for pattern in PATTERNS for path in sorted(ROOT.glob(pattern))]
    return [path for path in paths if re.search(r"^\s*sage: ", path.read_text(encoding="utf-8"), re.MULTILINE)]


def command():
    options = ["--force-lib", "--long"]
    if not find_spec("sage.all"):
        options.append("--environment=sage.all__sagemath_schemes")
    if Path(find_spec("sage.doctest").origin).with_name("__main__.py").exists():
        return [sys.executable, "-u", "-c", RUNNER, *options]
    return [sys.executable, "-u", "-c", OLD_SAGE_RUNNER]


def main(arguments):
    paths = [Path(argument).resolve() for argument in arguments] or files_with_examples()
    if not paths:
        sys.exit("no doctest was found")
    counts = []
    with subprocess.Popen([*command(), *map(str, paths)], stdout=subprocess.PIPE, text=True) as process:
        for line in process.stdout:
            print(line, end="", flush=True)
            counts += map(int, re.findall(r"^\s+\[(\d+) tests?,", line))
    print(f"{sum(counts)} doctests ran, in {sum(map(bool, counts))} of {len(paths)} files")
    # Sage reports success for examples that it skips.
    if process.returncode or sum(map(bool, counts)) != len(paths):
        sys.exit("doctests failed, or a file's examples did not run")


if __name__ == "__main__":
    main(sys.argv[1:])
