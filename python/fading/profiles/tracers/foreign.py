# SPDX-License-Identifier: GPL-3.0-or-later
"""Other ray tracers' files, which are refused by name."""

import re
from collections.abc import Collection
from pathlib import Path

REMEDY = "save its rays as a, tau, times_s and carrier_hz in an .npz or .mat file"

_FILE_NAMES = {
    r".*\.p2m": "a Wireless InSite file",
    r".*\.(str|ray|fpp)": "a WinProp file",
    r"\w+_t\d+_tx\d+_r\d+\.(mat|npz)|.*\.(CIR|DoA|DoD)\.mat": "a DeepMIMO file",
}
_STARTS = {
    rb"\x89HDF": "an HDF5 file, as QuaDRiGa and others write",
    rb"\x93NUMPY": "a single NumPy array",
    rb"\x80[\x02-\x05]": "a pickle",
    rb"# Created by Octave": "one of Octave's text files (-v7 saves a .mat)",
    rb"# *(<Transmitter|Receiver Set:)": "a Wireless InSite file",
}
_VARIABLES = {
    "a QuaDRiGa file": {"coeff", "h_channel", "qd_channel"},
    "a DeepMIMO file": {"DeepMIMO_dataset", "CIR_array_full", "channels", "rx_locs"},
}


def _refuse(kinds: list[str]) -> None:
    if kinds:
        raise ValueError(f"this is {kinds[0]}, which is not read; {REMEDY}") from None


def check_start(data: bytes) -> None:
    """Refuse a file whose first bytes, in `data`, show it to be another tool's."""
    _refuse([kind for start, kind in _STARTS.items() if re.match(start, data)])


def check_name(path: Path, data: bytes) -> None:
    """The same by the name in `path`, for a file whose `data` could not be read."""
    _refuse([kind for name, kind in _FILE_NAMES.items() if re.fullmatch(name, path.name, re.I)])
    if re.fullmatch(r"Tx\d+Rx\d+\.txt", path.name) and re.match(rb"\d+\s*\n", data):
        raise ValueError("this is NIST Q-D's text output; run it with outputFormat json")


def check_variables(names: Collection[str]) -> None:
    """Refuse arrays whose `names` are another tool's."""
    for kind, known in _VARIABLES.items():
        if known.intersection(names):
            raise ValueError(f"this looks like {kind}, which is not read; {REMEDY}")
