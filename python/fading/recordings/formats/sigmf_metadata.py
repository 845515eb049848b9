# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF's JSON: checked on the way in, and brought up to date on the way out."""

import json
import re
import reprlib
import warnings
from functools import lru_cache
from typing import Any

from ...support import numerals
from ...support.files import check_size
from ..encoding import Encoding, encoding_named
from ..source import Source

MOST_BYTES, MOST_VALUES = 64 << 20, 4_000_000
START, COUNT = "core:sample_start", "core:sample_count"
_WHOLE = {
    "global": ("core:num_channels", "core:offset", "core:trailing_bytes"),
    "captures": (START, COUNT, "core:header_bytes", "core:global_index"),
    "annotations": (START, COUNT),
}
_REAL = {"global": ("core:sample_rate",), "captures": ("core:frequency",), "annotations": ()}
_DATATYPE = re.compile(r"[cr]((f64|[fiu]32|[iu]16)_[lb]e|[iu]8(_[lb]e)?)")


def text_in(source: Source, offset: int, size: int) -> bytes:
    """The metadata's bytes, if there are not too many to parse."""
    what = f"{source.name}: SigMF metadata"
    check_size(what, size, MOST_BYTES)
    text = source.read(offset, size)
    if sum(map(text.count, (b",", b"[", b"{"))) > MOST_VALUES:
        raise ValueError(f"{what} may hold {MOST_VALUES} values at most")
    return text


def parse(name: str, text: bytes) -> dict[str, Any]:
    """The metadata, with all three sections, and every value that we rely on checked.

    What departs from SigMF but can mean only one thing is mended, with a warning.
    """
    try:
        metadata = json.loads(text, object_pairs_hook=_once_each)
    except UnicodeDecodeError as error:
        raise ValueError(f"{name} must be in UTF-8, as SigMF demands: {error}") from None
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{name} is not valid JSON: {error}") from None
    if not isinstance(metadata, dict) or not isinstance(metadata.get("global"), dict):
        raise ValueError(f'{name} is not SigMF metadata: it has no "global" object')
    facts = metadata["global"]
    mended: set[str] = set()
    _check(name, "global", facts, mended)
    facts["core:datatype"] = _datatype(name, facts.get("core:datatype"), mended)
    for section in ("captures", "annotations"):
        metadata[section] = _entries(name, section, metadata.get(section) or [], mended)
    for key in ("core:sample_rate", "core:num_channels"):
        if (value := facts.get(key, 1)) <= 0:
            raise ValueError(f"{name}: {key} must be above 0, got {value}")
    _check_extensions(name, facts.get("core:extensions", []))
    if mended:
        warnings.warn(f"{name} is not strict SigMF: {'; '.join(sorted(mended))}", stacklevel=2)
    return metadata


def encoding_of(metadata: dict[str, Any]) -> Encoding:
    encoding = encoding_named(metadata["global"]["core:datatype"])
    assert encoding
    return encoding


def _datatype(name: str, given: Any, mended: set[str]) -> str:
    if isinstance(given, str) and _DATATYPE.fullmatch(given):
        return given
    found = encoding_named(given.strip()) if isinstance(given, str) else None
    if found and found.is_complex is not None and not found.spare_bits:
        order = "" if found.bits == 8 else "_be" if found.big_endian else "_le"
        if _DATATYPE.fullmatch(meant := f"{'rc'[found.is_complex]}{found.kind}{found.bits}{order}"):
            mended.add(f"taking core:datatype {given!r} as {meant}")
            return meant
    raise ValueError(
        f"{name}: core:datatype must be one of SigMF's, such as cf32_le, ri16_be or cu8, "
        f"got {reprlib.repr(given)}"
    )


def _entries(name: str, section: str, entries: Any, mended: set[str]) -> list[dict[str, Any]]:
    if isinstance(entries, dict) and any(key.startswith("core:") for key in entries):
        mended.add(f"taking {section} as a list of one")
        entries = [entries]
    if not isinstance(entries, list) or not all(isinstance(each, dict) for each in entries):
        raise ValueError(f"{name}: {section} must be a list of objects")
    for index, entry in enumerate(entries):
        _check(f"{name}: {section}[{index}]", section, entry, mended)
        if START not in entry:
            if section != "captures" or len(entries) > 1:
                raise ValueError(f"{name}: {section}[{index}] has no {START}")
            mended.add(f"taking its one capture, which has no {START}, for the whole")
            entry[START] = 0
    return sorted(entries, key=lambda each: each[START])


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if found.setdefault(key, value) is not value and found[key] != value:
            raise ValueError(f"{key} is given twice")
    return found


def _check(where: str, section: str, entry: dict[str, Any], mended: set[str]) -> None:
    for key, value in list(entry.items()):
        if key != (meant := _meant(section, key)):
            if meant and meant not in entry:
                raise ValueError(f"{where}: write {meant}, not {key!r}")
        elif value is None:
            del entry[key]
        else:
            try:
                entry[key] = _number(value, key in _WHOLE[section])
            except ValueError as error:
                raise ValueError(f"{where}: {key} {error}") from None
            if isinstance(value, str):
                mended.add(f"taking the text of {key} as a number")


@lru_cache(256)
def _meant(section: str, key: str) -> str | None:
    """The key that we rely on of which `key` is a spelling."""
    spellings = {re.sub(r"core|[\W_]", "", each): each for each in _WHOLE[section] + _REAL[section]}
    return spellings.get(re.sub(r"core|[\W_]", "", key.lower()))


def _number(given: Any, is_whole: bool) -> float:
    value = given
    if isinstance(given, str):  # a large index is more exact than a float
        is_digits = given.isdecimal() and len(given) < 20
        value = int(given) if is_digits else numerals.find(given, is_radio_frequency=True)
    if type(value) not in (int, float) or not abs(value) < 2**63:
        raise ValueError(f"must be a number, got {reprlib.repr(given)}")
    if is_whole and (value < 0 or value % 1):
        raise ValueError(f"must be a whole number from 0, got {value}")
    return int(value) if is_whole else value


def _check_extensions(name: str, extensions: Any) -> None:
    for each in extensions if isinstance(extensions, list) else []:
        if isinstance(each, dict) and each.get("optional") is False:
            warnings.warn(
                f"{name} says that it cannot be read without the extension "
                f"{reprlib.repr(each.get('name'))}; reading it by the core fields alone",
                stacklevel=2,
            )
