# SPDX-License-Identifier: GPL-3.0-or-later
"""Profile files: their size, their encoding, and which reader they go to."""

import codecs
import re
import warnings
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ..support.files import PathLike, replacing
from . import json_format
from .tables import over_time, static

MAX_BYTES = 1 << 20
MAX_MOVING_BYTES = 1 << 25

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read(path: PathLike, delay_spread_s: float | None) -> dict[str, Any]:
    """The arguments of `Profile` in the file `path`; `delay_spread_s` scales normalized delays."""
    with Path(path).open("rb") as stream:
        data = stream.read(MAX_MOVING_BYTES + 1)
    _check_size(data, moves=True)
    text = decode(data).replace("\ufeff", "").rstrip("\x1a\0")
    text = re.sub(r"(?m)^```\w*", "", text)  # Markdown's fences
    if not text.strip():
        raise ValueError("the file is empty")
    if "\0" in text:
        raise ValueError("this is not a text file; save it as CSV or JSON")
    is_json = re.search(r"(?m)^[ \t]*(\[ *)?\{", text)
    timed_table = None if is_json else over_time.find(text)
    _check_size(data, moves=bool(timed_table or (is_json and '"trajectories"' in text)))
    if timed_table:
        if delay_spread_s is not None:
            raise ValueError("the delays are in units of time, so delay_spread_s must be None")
        found, doubts = over_time.parse(text, timed_table)
    else:
        document, doubts = (json_format.parse(text), []) if is_json else static.parse(text)
    for doubt in doubts:
        warnings.warn(f"{path}: {doubt}", stacklevel=3)
    found = found if timed_table else json_format.arguments(document, delay_spread_s)
    return {"name": Path(path).stem} | found


def write(path: PathLike, fields: Mapping[str, Any]) -> None:
    """Write the `fields` of a `Profile` to the file `path`, if `read` could take them back."""
    data = json_format.dump(fields).encode()
    moves = any(fields["trajectories"])
    if len(data) > (most := MAX_MOVING_BYTES if moves else MAX_BYTES):
        what = "trajectories" if moves else "own spectra"
        raise ValueError(f"the profile's {what} take more than a file's {most} bytes")
    with replacing(path) as stream:
        stream.write(data)


def _check_size(data: bytes, *, moves: bool) -> None:
    if len(data) > (MAX_MOVING_BYTES if moves else MAX_BYTES):
        raise ValueError(
            f"a profile file may hold {MAX_BYTES} bytes at most, "
            f"or {MAX_MOVING_BYTES} if its paths move"
        )


def decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if not encoding and data.count(0) > len(data) // 3:  # UTF-16 without its mark
        encoding = "utf-16-le" if data[1::2].count(0) > data[0::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise ValueError(f"the {encoding} text is damaged at byte {error.start}") from None
        # The code page cannot change a number, and a unit that it garbles is refused.
        return data.decode("cp1252", errors="replace")
