"""
Run the doctests of the given files, or of the whole project, and fail if a file's examples did not run.

Examples tagged ``# long time`` run only with ``--long``, which by default takes just the files that have one.
"""

import argparse
import os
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
sys.exit(DocTestController(DocTestDefaults(force_lib=True, long={long}, nthreads={jobs}), sys.argv[1:]).run())
"""
MOST_JOBS = 8


def files_with_examples(long):
    example = re.compile(r"^\s*sage: " + ".*# long time" * long, re.MULTILINE)
    paths = [path for pattern in PATTERNS for path in sorted(ROOT.glob(pattern))]
    return [path for path in paths if example.search(path.read_text(encoding="utf-8"))]


def command(long):
    jobs = min(os.cpu_count() or 1, MOST_JOBS)
    options = ["--force-lib", f"--nthreads={jobs}", *["--long"] * long]
    if not find_spec("sage.all"):
        options.append("--environment=sage.all__sagemath_schemes")
    if Path(find_spec("sage.doctest").origin).with_name("__main__.py").exists():
        return [sys.executable, "-u", "-c", RUNNER, *options]
    return [sys.executable, "-u", "-c", OLD_SAGE_RUNNER.format(long=long, jobs=jobs)]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--long", action="store_true")
    parser.add_argument("files", nargs="*", type=Path)
    arguments = parser.parse_args()
    paths = [path.resolve() for path in arguments.files] or files_with_examples(arguments.long)
    if not paths:
        sys.exit("no doctest was found")
    counts = []
    with subprocess.Popen([*command(arguments.long), *map(str, paths)], stdout=subprocess.PIPE, text=True) as process:
        for line in process.stdout:
            print(line, end="", flush=True)
            counts += map(int, re.findall(r"^\s+\[(\d+) tests?,", line))
    print(f"{sum(counts)} doctests ran, in {sum(map(bool, counts))} of {len(paths)} files")
    # Sage reports success for examples that it skips.
    if process.returncode or sum(map(bool, counts)) != len(paths):
        sys.exit("doctests failed, or a file's examples did not run")


if __name__ == "__main__":
    main()
