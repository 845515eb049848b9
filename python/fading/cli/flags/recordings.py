# SPDX-License-Identifier: GPL-3.0-or-later
"""The flags that describe a recording, for every command that reads one."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ... import _kernel
from ...recordings.encoding import Encoding, encoding_named
from ...recordings.reading import Stated, open_recording
from ...recordings.recording import Recording
from ...recordings.signatures import ARCHIVE, FILE_META, NPY, RAW, WAV
from ...support import checks
from . import options

_CONTAINERS = {"raw": RAW, "wav": WAV, "npy": NPY, "sigmf": ARCHIVE, "file-meta": FILE_META}
FORMAT_NAMES = (
    "cf32, cf64, cs16, cs8, cu8, sc16q11; float32, int16 and the like for I and Q or audio"
)


def file_format(text: str) -> tuple[str | None, Encoding | None]:
    """The container or the encoding that a format flag names."""
    found = _CONTAINERS.get(text.lower()), encoding_named(text)
    if not any(found):
        raise argparse.ArgumentTypeError(
            f"unknown format {text!r}; choose from {FORMAT_NAMES}; {', '.join(_CONTAINERS)}"
        )
    return found


def add_input(parser: argparse.ArgumentParser) -> None:
    """Adds --format, --audio, --n-tx, --samp-rate and --carrier-hz."""
    group = parser.add_argument_group("input", "Needed only for what the file does not say.")
    group.add_argument(
        "--format",
        type=file_format,
        default=(None, None),
        help=f"{FORMAT_NAMES} (default: by the extension, else cf32)",
    )
    group.add_argument("--audio", action="store_true", help="the samples are real")
    group.add_argument("--n-tx", type=int, help="antennas, interleaved sample by sample")
    options.add_tuning(group, required=False)


@contextmanager
def open_input(path: str, arguments: argparse.Namespace) -> Iterator[Recording]:
    """The recording at `path`, held to the flags of `add_input`. Prints what was assumed.

    Its `header.samp_rate` and `header.carrier_hz` are the file's, else the flags', else None.
    """
    if arguments.n_tx is not None:
        checks.integer("--n-tx", arguments.n_tx, 1, _kernel.MAX_ANTENNAS)
    container, encoding = arguments.format
    stated = Stated(
        container,
        encoding,
        arguments.audio,
        arguments.n_tx,
        arguments.samp_rate,
        arguments.carrier_hz,
    )
    with open_recording(path, stated) as recording:
        for note in recording.notes:
            print(f"gr_fading {arguments.command}: {note}", file=sys.stderr)
        yield recording
