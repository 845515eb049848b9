# SPDX-License-Identifier: GPL-3.0-or-later
"""Profile files: their size, their encoding, and which reader they go to."""

import codecs
import re
import warnings
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..support.files import PathLike, replacing
from . import json_format
from .tracers import foreign, loading

MAX_BYTES = 1 << 20
MAX_MOVING_BYTES = 1 << 25
_LARGE_KEYS = ("trajectories", "clusters", "los_matrix")

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Windows-1252, with its five gaps kept apart, so that names in other code pages still differ.
_WINDOWS = {code: bytes([code]).decode("cp1252", "ignore") or chr(code) for code in range(128, 160)}


def read(
    path: PathLike,
    delay_spread_s: float | None,
    options: Mapping[str, Any],
    columns: Any = None,
    channel_carrier_hz: float | None = None,
) -> dict[str, Any]:
    """The arguments of `Profile` in the file `path`; the rest are those of `Profile.load`."""
    data = _contents(Path(path))
    try:
        return _read(path, data, delay_spread_s, options, columns, channel_carrier_hz)
    except ValueError:
        if re.search(rb"(?m)^1 .{67}\s+^2 .{67}", data[:4096]):
            raise ValueError(
                "these are two-line elements; give them with a site, to --tle or satellite_pass"
            ) from None
        foreign.check_name(Path(path), data)  # only now: one of ours may have any name
        raise


def _read(
    path: PathLike,
    data: bytes,
    delay_spread_s: float | None,
    options: Mapping[str, Any],
    columns: Any,
    channel_carrier_hz: float | None,
) -> dict[str, Any]:
    options = {key: value for key, value in options.items() if value is not None}
    if loading.is_traced(data):
        _check_no_columns(columns)
        return _read_traced(Path(path), data, delay_spread_s, options)
    _check_size(data, moves=True)
    text = decode(data).replace("\ufeff", "").rstrip("\x1a\0")
    text = re.sub(r"(?m)^```\w*", "", text)  # Markdown's fences
    if not text.strip():
        raise ValueError("the file is empty")
    if "\0" in text:
        raise ValueError("this is not a text file; save it as CSV or JSON")
    if re.search(r"(?m)^[ \t]*(\[ *)?\{", text):
        _check_no_columns(columns)
        _check_size(data, moves=any(f'"{key}"' in text for key in _LARGE_KEYS))
        document = json_format.parse(text)
        if loading.FILE_KEY in document:
            traced, data = _named(Path(path).parent, document.pop(loading.FILE_KEY))
            return _read_traced(traced, data, delay_spread_s, document | dict(options))
        found = json_format.arguments(document, delay_spread_s)
    else:
        found = _read_table(path, data, text, delay_spread_s, options, columns, channel_carrier_hz)
    if options:
        raise ValueError(f"this is no ray tracer's file, so it takes no {', '.join(options)}")
    return {"name": Path(path).stem} | found


def _check_no_columns(columns: Any) -> None:
    if columns is not None:
        raise ValueError("this is no table, so it takes no columns")


def _contents(path: Path) -> bytes:
    """Up to a byte more than a file of its kind may hold."""
    if path.is_dir():
        raise ValueError("this is a folder; give the file, such as NIST Q-D's qdOutput.json")
    with path.open("rb") as stream:
        pieces = [stream.read(MAX_MOVING_BYTES + 1)]
        foreign.check_start(pieces[0])
        if loading.is_traced(pieces[0]):
            while sum(map(len, pieces)) <= loading.MAX_BYTES and pieces[-1]:
                pieces.append(stream.read(MAX_MOVING_BYTES))
    return b"".join(pieces)


def sources(path: Path) -> list[Path]:
    """The profile file `path`, and the ray tracer's file that it names, if it names one."""
    with suppress(OSError, ValueError, KeyError, TypeError):
        if path.is_file() and path.stat().st_size <= MAX_BYTES:
            document = json_format.parse(decode(path.read_bytes()).replace("\ufeff", ""))
            return [path, path.parent / document[loading.FILE_KEY]]
    return [path]


def _named(folder: Path, name: Any) -> tuple[Path, bytes]:
    if not isinstance(name, str) or not (path := folder / name).is_file():
        raise ValueError(f"{loading.FILE_KEY} must name a file, from this one's folder: {name!r}")
    if not loading.is_traced(data := _contents(path)):
        raise ValueError(f"{loading.FILE_KEY} must be .npz, .mat or NIST's Q-D JSON: {name!r}")
    return path, data


def _read_traced(
    path: Path, data: bytes, delay_spread_s: float | None, options: Mapping[str, Any]
) -> dict[str, Any]:
    if delay_spread_s is not None:
        raise ValueError("the delays are in seconds, so delay_spread_s must be None")
    found, caveats = loading.read(path, data, options)
    for caveat in caveats:
        warnings.warn(f"{path}: {caveat}", stacklevel=5)
    return {"name": path.stem} | found


def _read_table(
    path: PathLike,
    data: bytes,
    text: str,
    delay_spread_s: float | None,
    options: dict[str, Any],
    columns: Any,
    channel_carrier_hz: float | None,
) -> dict[str, Any]:
    """It takes out of `options` what it uses."""
    from .tables import bare, layout, ledger, over_time, rows, static  # slow, and seldom needed

    text = rows.plain(text)
    try:
        table = layout.find(text) if columns is None else None
    except ValueError:
        if not (table := bare.under_own_header(text)):
            bare.refuse_two_columns(text)
            _check_size(data, moves=False)
            raise
    table = table or bare.with_columns(text, columns)
    _check_size(data, moves=layout.is_over_time(table))
    layout.read_paths(table, text)
    if not layout.is_over_time(table):
        document = static.parse(table, ledger.unread(text, table))
        found, caveats = json_format.arguments(document, delay_spread_s), list[str]()
    elif delay_spread_s is None:
        is_alone = bare.gives_delays_alone(table)
        carrier_hz = options.pop("carrier_hz", channel_carrier_hz) if is_alone else None
        found, caveats = over_time.parse(table, carrier_hz)
        found["carrier_hz"] = carrier_hz or None
    else:
        raise ValueError("the delays are in units of time, so delay_spread_s must be None")
    for caveat in ledger.warnings_of(text, table) + caveats:
        warnings.warn(f"{path}: {caveat}", stacklevel=5)
    return found


def write(path: PathLike, fields: Mapping[str, Any]) -> None:
    """Write the `fields` of a `Profile` to the file `path`, if `read` could take them back."""
    moves = any(fields["trajectories"]) or any(fields["clusters"])
    moves = moves or isinstance(fields["los_matrix"], tuple)
    most = MAX_MOVING_BYTES if moves else MAX_BYTES
    matrices = [each.matrices() for each in fields["trajectories"] if each]
    # A gain takes ten bytes at the least, so a long drive is refused before it becomes text.
    least = 10 * sum(each.size for each in matrices if each is not None)
    if least > most or len(data := json_format.dump(fields).encode()) > most:
        what = "trajectories and matrices" if moves else "own spectra"
        hint = "; keep a traced drive as its arrays in an .npz file, which loads too" * moves
        raise ValueError(f"the profile's {what} take more than a file's {most} bytes{hint}")
    with replacing(path) as stream:
        stream.write(data)


def _check_size(data: bytes, *, moves: bool) -> None:
    if len(data) > (MAX_MOVING_BYTES if moves else MAX_BYTES):
        raise ValueError(
            f"a profile file may hold {MAX_BYTES >> 20} MiB ({MAX_BYTES} bytes) at most, "
            f"or {MAX_MOVING_BYTES >> 20} MiB ({MAX_MOVING_BYTES} bytes) if its paths move or "
            "have matrices"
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
        return data.decode("latin-1").translate(_WINDOWS)
