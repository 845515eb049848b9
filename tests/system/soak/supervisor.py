# SPDX-License-Identifier: GPL-3.0-or-later
"""Hands draws to workers, outlives their crashes and hangs, and keeps the count."""

import os
import signal
import subprocess
import sys
import tempfile
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from multiprocessing import Pipe
from pathlib import Path

from .checks import CHECKS
from .dice import Dice

ROOT = Path(__file__).parents[3]
HANG_S = 60
SANITIZER_OPTIONS = {
    "ASAN_OPTIONS": "detect_leaks=0",
    "TSAN_OPTIONS": "halt_on_error=1",
    "UBSAN_OPTIONS": "halt_on_error=1:print_stacktrace=1",
}


class Failed(Exception):
    """A check failed, or its worker crashed or hung."""


class Worker:
    """A process that is started when it is needed, and again after it has died.

    Args:
        preload: The libraries of a sanitizer, as for LD_PRELOAD.
    """

    def __init__(self, preload=None, hang_s=HANG_S):
        self.preload, self.hang_s, self.process = preload, hang_s, None

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if self.process:
            self._end()

    def ask(self, seed, check=None):
        if not self.process:
            self._start()
        try:
            self.connection.send((seed, check))
            if not self.connection.poll(self.hang_s):
                self.process.send_signal(signal.SIGABRT)  # which prints where each thread is
                self.process.send_signal(signal.SIGCONT)
                raise Failed(f"hang: no answer in {self.hang_s} s\n{self._last_words()}")
            answer, error = self.connection.recv()
        except (EOFError, ConnectionError):
            raise Failed(f"crash: {self._last_words()}") from None
        if error:
            raise Failed(error)
        return answer

    def _start(self):
        self.connection, theirs = Pipe()
        self.log = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the process)
        if self.preload:  # the sanitizers need addresses that are not randomized
            python = ["setarch", "-R", "env", f"LD_PRELOAD={self.preload}", sys.executable]
        else:
            python = [sys.executable, "-X", "faulthandler"]
        self.process = subprocess.Popen(
            [*python, "-m", f"{__package__}.worker", str(theirs.fileno())],
            cwd=ROOT,
            env={"OPENBLAS_NUM_THREADS": "1", **SANITIZER_OPTIONS, **os.environ},
            pass_fds=[theirs.fileno()],
            stdout=self.log,
            stderr=self.log,
        )
        theirs.close()

    def _last_words(self):
        with suppress(subprocess.TimeoutExpired):
            self.process.wait(10)
        self.log.seek(0)
        printed = self.log.read().decode(errors="replace").split("\nExtension modules:")[0]
        status = self._end()
        cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
        return f"{cause}\n{printed[-20_000:]}"

    def _end(self):
        process, self.process = self.process, None
        process.kill()
        self.connection.close()
        self.log.close()
        return process.wait()


@dataclass
class Outcome:
    """Of one draw."""

    seed: int
    description: str = ""
    changes: int = 0
    refused: int = 0
    ran: list = field(default_factory=list)
    failures: dict = field(default_factory=dict)
    """The cause, by the name of the check."""

    def report(self, options=""):
        lines = []
        for name, cause in self.failures.items():
            only = f" --check {name}" if name in CHECKS else ""
            lines += [
                f"FAILED {name}, seed {self.seed}: {cause.rstrip()}",
                f"  replay: ./run soak --seed {self.seed} --draws 1{only}{options}",
            ]
        return "\n".join([*lines, f"Seed {self.seed} drew: {self.description}", ""])


def checks_for(seed):
    """Each check comes up in its share of the draws."""
    return [name for name, each in CHECKS.items() if Dice(seed, f"try {name}").chance(each.share)]


def try_draw(worker, seed, checks):
    try:
        drawn = worker.ask(seed)
    except Failed as failure:
        return Outcome(seed, "nothing", failures={"drawing": str(failure)})
    outcome = Outcome(seed, drawn["text"], drawn["changes"], drawn["refused"])
    for name in checks:
        try:
            if not worker.ask(seed, name):
                continue
        except Failed as failure:
            outcome.failures[name] = str(failure)
        outcome.ran.append(name)
    return outcome


def summary(outcomes):
    ran = Counter(name for each in outcomes for name in each.ran)
    failed = Counter(name for each in outcomes for name in each.failures)
    lines = [f"{'check':30}{'ran':>8}{'failed':>8}"]
    lines += [f"{name:30}{ran[name]:8}{failed[name]:8}" for name in sorted({*CHECKS, *failed})]
    lines.append(
        f"{len(outcomes)} draws, of which {sum(bool(each.failures) for each in outcomes)} failed; "
        f"{sum(each.changes for each in outcomes)} changes drawn, of which "
        f"{sum(each.refused for each in outcomes)} were refused and left out"
    )
    return "\n".join(lines)
