# SPDX-License-Identifier: GPL-3.0-or-later
"""The rate and the memory of `gr_fading apply`, by format."""

import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

from .timing import heading, row

_PIECE_SAMPLES = 1 << 20
_PIECES = (4, 64)
_ROUNDS = 3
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


def apply() -> None:
    sizes = [f"MB at {pieces * _PIECE_SAMPLES / 1e6:.0f} MS" for pieces in _PIECES]
    heading("gr_fading apply, EVA, file to file, less its start", "format", "MS/s", *sizes)
    for case in _CASES:
        with tempfile.TemporaryDirectory() as folder:
            (short_s, short_mb), (long_s, long_mb) = (
                _cost(Path(folder), pieces, *case) for pieces in _PIECES
            )
        rate = (_PIECES[1] - _PIECES[0]) * _PIECE_SAMPLES / (long_s - short_s)
        row(" ".join(case), f"{rate / 1e6:.0f}", f"{short_mb:.0f}", f"{long_mb:.0f}")
