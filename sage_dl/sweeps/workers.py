"""
Calls in separate Sage processes, under a time limit.

An executor may run a task in any thread, where PARI is not safe and no signal arrives. So a
task only passes text to a process of its own, which the kernel ends when its time is up.
"""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from typing import Any, Callable

# Sage's caches only grow, so a process is replaced after this many calls.
_CALLS_PER_PROCESS = 500

# Nothing is written to the lifeline, so reading it returns when the parent is gone. A process waits for that,
# since a thread would not run during a call into C, and macOS discards the signal that a pipe can send.
_PROGRAM = """
import os, signal, sys
if not os.fork():
    os.close(0), os.close(1)
    os.read({lifeline}, 1)
    os.killpg(0, signal.SIGKILL)
sys.path[:] = {path!r}
from {module} import {name} as function
from sage_dl.sweeps.workers import serve
serve(function)
"""


class WorkerDiedError(Exception):
    """The process ended before it answered."""


def serve(function: Callable[[Any], Any]) -> None:
    """Answer requests on standard input with ``function``, one line of JSON each."""
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGALRM])
    print("ready", file=answers, flush=True)
    for line in sys.stdin:
        request, seconds = json.loads(line)
        signal.setitimer(signal.ITIMER_REAL, seconds or 0)
        answer = function(request)
        signal.setitimer(signal.ITIMER_REAL, 0)
        print(json.dumps(answer), file=answers, flush=True)


class _Worker:
    def __init__(self, function: Callable[[Any], Any]) -> None:
        theirs, ours = os.pipe()
        self._lifeline = os.fdopen(ours, "wb")
        path = list(map(str, sys.path))
        program = _PROGRAM.format(lifeline=theirs, path=path, module=function.__module__, name=function.__name__)
        # A session of its own keeps the terminal's Ctrl-C for the parent alone.
        self.process: Any = subprocess.Popen(
            [sys.executable, "-c", program],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
            pass_fds=[theirs],
            start_new_session=True,
        )
        os.close(theirs)
        self.calls = 0

    def call(self, request: Any, seconds: float | None) -> Any:
        if not self.calls and "ready\n" not in self.process.stdout:
            raise RuntimeError(f"{sys.executable} could not start sage_dl in a new process; see its error output")
        self.calls += 1
        with suppress(BrokenPipeError):
            print(json.dumps([request, seconds]), file=self.process.stdin, flush=True)
        answer = self.process.stdout.readline()
        if answer.endswith("\n"):
            return json.loads(answer)
        status = self.process.wait()
        if status == -signal.SIGALRM:
            raise TimeoutError(f"the time limit of {seconds:g} s was reached")
        raise WorkerDiedError(f"the worker process ended with status {status}")

    def close(self) -> None:
        self.process.kill()
        with suppress(BrokenPipeError), self._lifeline, self.process:
            pass


class Workers:
    """Processes that run ``function``, started as threads ask for them and then reused."""

    def __init__(self, function: Callable[[Any], Any]) -> None:
        self._function = function
        self._lock = threading.Lock()
        self._idle: list[_Worker] = []
        self._busy: set[_Worker] = set()
        self._is_closed = False

    def call(self, request: Any, seconds: float | None) -> Any:
        """Return ``function(request)``, or raise ``TimeoutError`` or :class:`WorkerDiedError`."""
        with self._lock:
            if self._is_closed:
                raise RuntimeError("the workers were stopped")
            worker = self._idle.pop() if self._idle else _Worker(self._function)
            self._busy.add(worker)
        is_reusable = False
        try:
            answer = worker.call(request, seconds)
            is_reusable = worker.calls < _CALLS_PER_PROCESS
            return answer
        finally:
            with self._lock:
                self._busy.remove(worker)
                if is_reusable and not self._is_closed:
                    self._idle.append(worker)
                else:
                    worker.close()

    def close(self) -> None:
        """End every process now; calls under way raise an error."""
        with self._lock:
            self._is_closed = True
            for worker in self._busy:
                worker.process.kill()
            while self._idle:
                self._idle.pop().close()
