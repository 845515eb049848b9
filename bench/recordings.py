# SPDX-License-Identifier: GPL-3.0-or-later
"""The commands on recordings: the start, rate and memory of `apply`, and the rate of `analyze`."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import soundfile
from gnuradio import fading

from .timing import heading, row

_PIECE_SAMPLES = 1 << 20
_PIECES = (4, 64)
_LONG_SAMPLES = 10**8
_ROUNDS = 3
_START_ROUNDS = 21
_START_TARGET = 3
_IMPORTS = "import numpy, gnuradio.gr"
_CHANNEL = ("--samp-rate", "30.72M", "--profile", "EVA", "--doppler-hz", "70", "--backoff-db", "12")
_CASES = (
    ("cf32",),
    ("cf32", "--snr-db", "20"),
    ("cs16",),
    ("cu8",),
    ("wav",),
    ("sigmf",),
    ("npy",),
)


# A child's peak of memory starts from its parent's, so a small process stands between.
_LAUNCHER = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], capture_output=True, check=True)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


def _apply(*arguments: str | Path) -> tuple[float, float]:
    """Processor seconds, and the peak of resident megabytes."""
    command = [sys.executable, "-c", _LAUNCHER, "gr_fading", "apply", *arguments, *_CHANNEL]
    seconds, kilobytes = map(float, subprocess.check_output(command).split())
    return seconds, kilobytes / 1024


def _cost(folder: Path, pieces: int, suffix: str, *flags: str) -> list[float]:
    noise, recording = folder / "noise", folder / f"in.{suffix}"
    piece = np.random.default_rng(0).standard_normal(2 * _PIECE_SAMPLES, np.float32) / 8
    with noise.open("wb") as stream:
        stream.writelines([piece.tobytes()] * pieces)
    _apply(noise, recording)
    runs = [_apply(recording, folder / f"out.{suffix}", *flags) for _ in range(_ROUNDS)]
    return [statistics.median(each) for each in zip(*runs, strict=True)]


def _formats() -> None:
    sizes = [f"MB at {pieces * _PIECE_SAMPLES / 1e6:.0f} MS" for pieces in _PIECES]
    heading("gr_fading apply, EVA, file to file, less its start", "format", "MS/s", *sizes)
    for case in _CASES:
        with tempfile.TemporaryDirectory() as folder:
            (short_s, short_mb), (long_s, long_mb) = (
                _cost(Path(folder), pieces, *case) for pieces in _PIECES
            )
        rate = (_PIECES[1] - _PIECES[0]) * _PIECE_SAMPLES / (long_s - short_s)
        row(" ".join(case), f"{rate / 1e6:.0f}", f"{short_mb:.0f}", f"{long_mb:.0f}")


def _seconds(folder: Path, *command: str) -> float:
    """By the clock, with bytecode as an install has it: a first run leaves that in `folder`."""
    environment = os.environ | {"PYTHONPYCACHEPREFIX": str(folder / "bytecode")}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    environment.setdefault("OPENBLAS_NUM_THREADS", "1")  # as gr_fading does, so for its peer too
    start = time.perf_counter()
    subprocess.run(command, cwd=folder, env=environment, capture_output=True, check=True)
    return time.perf_counter() - start


def _start(folder: Path) -> None:
    heading("gr_fading apply on 15 s of audio", "ms", "peer", "ms", "ratio", "target")
    soundfile.write(folder / "in.wav", 0.05 * np.sin(0.8 * np.arange(15 * 12000)), 12000)
    ours = ("gr_fading", "apply", "in.wav", "out.wav", "--profile", "CCIR520_poor", "--snr-db", "0")
    pairs = [
        (_seconds(folder, *ours), _seconds(folder, sys.executable, "-c", _IMPORTS))
        for _ in range(1 + _START_ROUNDS)
    ][1:]
    our_ms, peer_ms = (f"{1e3 * statistics.median(each):.0f}" for each in zip(*pairs, strict=True))
    ratio = statistics.median(a / b for a, b in pairs)
    verdict = f"at most {_START_TARGET}x, {'met' if ratio <= _START_TARGET else 'MISSED'}"
    row(our_ms, f"`{_IMPORTS}`", peer_ms, f"{ratio:.2f}x", verdict)


def _whole_command(folder: Path, case: str, line: str) -> None:
    """A row for a line of the shell that reads all of gains.cf32."""
    runs = [_seconds(folder, "bash", "-o", "pipefail", "-c", line) for _ in range(1 + _ROUNDS)]
    seconds = statistics.median(runs[1:])
    row(case, f"{seconds:.2f}", f"{_LONG_SAMPLES / seconds / 1e6:.0f}")


def _write_gains(folder: Path, fm: float) -> None:
    fading.FittedArma().generate(fm, _LONG_SAMPLES).tofile(folder / "gains.cf32")


def _pipe(folder: Path) -> None:
    heading("gr_fading apply, 1e8 samples of cf32 by pipes, with its start", "case", "s", "MS/s")
    _write_gains(folder, 1e-3)
    command = "gr_fading apply - - --samp-rate 1M --profile EVA --doppler-hz 70"
    _whole_command(folder, "EVA at 1 MS/s", f"cat gains.cf32 | {command} | cat >/dev/null")


def apply() -> None:
    with tempfile.TemporaryDirectory() as folder:
        _start(Path(folder))
        _pipe(Path(folder))
    _formats()


def analyze() -> None:
    heading("gr_fading analyze, 1e8 samples of cf32, with its start", "Doppler / rate", "s", "MS/s")
    for fm in (1e-4, 1e-3):
        with tempfile.TemporaryDirectory() as folder:
            _write_gains(Path(folder), fm)
            _whole_command(Path(folder), f"{fm:g}", "gr_fading analyze gains.cf32")
