# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF's JSON: checked on the way in, and brought up to date on the way out."""

import json
import math
import re
import reprlib
import warnings
from typing import Any

from .encoding import Encoding, encoding_named

START, COUNT = "core:sample_start", "core:sample_count"
_WHOLE = {
    "global": ("core:num_channels", "core:offset", "core:trailing_bytes"),
    "captures": (START, "core:header_bytes", "core:global_index"),
    "annotations": (START, COUNT),
}
_REAL = {"global": ("core:sample_rate",), "captures": ("core:frequency",), "annotations": ()}


def parse(name: str, text: bytes) -> dict[str, Any]:
    """The metadata, with all three sections, and every value that we rely on checked."""
    try:
        metadata = json.loads(text, object_pairs_hook=_once_each)
    except UnicodeDecodeError as error:
        raise ValueError(f"{name} must be in UTF-8, as SigMF demands: {error}") from None
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{name} is not valid JSON: {error}") from None
    if not isinstance(metadata, dict) or not isinstance(metadata.get("global"), dict):
        raise ValueError(f'{name} is not SigMF metadata: it has no "global" object')
    _check(name, "global", metadata["global"])
    for section in ("captures", "annotations"):
        entries = metadata[section] = metadata.get(section) or []
        if not isinstance(entries, list) or not all(isinstance(each, dict) for each in entries):
            raise ValueError(f"{name}: {section} must be a list of objects")
        for index, entry in enumerate(entries):
            _check(f"{name}: {section}[{index}]", section, entry)
            if START not in entry:
                raise ValueError(f"{name}: {section}[{index}] has no {START}")
        entries.sort(key=lambda each: each[START])
    for key in ("core:sample_rate", "core:num_channels"):
        if (value := metadata["global"].get(key, 1)) <= 0:
            raise ValueError(f"{name}: {key} must be above 0, got {value}")
    _check_extensions(name, metadata["global"].get("core:extensions", []))
    return metadata


def encoding_of(name: str, metadata: dict[str, Any]) -> Encoding:
    datatype = metadata["global"].get("core:datatype")
    if not re.fullmatch(r"[cr]((f64|[fiu]32|[iu]16)_[lb]e|[iu]8(_[lb]e)?)", str(datatype)):
        raise ValueError(
            f"{name}: core:datatype must be one of SigMF's, with its byte order, such as "
            f"cf32_le, ri16_be or cu8, got {reprlib.repr(datatype)}"
        )
    encoding = encoding_named(datatype)
    assert encoding
    return encoding


def _once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, value in pairs:
        if found.setdefault(key, value) is not value and found[key] != value:
            raise ValueError(f"{key} is given twice")
    return found


def _check(where: str, section: str, entry: dict[str, Any]) -> None:
    known = _WHOLE[section] + _REAL[section]
    spellings = {re.sub(r"core|[\W_]", "", key): key for key in known}
    for key, value in list(entry.items()):
        if key not in known:
            meant = spellings.get(re.sub(r"core|[\W_]", "", key.lower()))
            if meant and meant not in entry:
                raise ValueError(f"{where}: write {meant}, not {key!r}")
        elif value is None:
            del entry[key]
        elif type(value) not in (int, float) or not abs(value) < 2**63 or math.isnan(value):
            raise ValueError(f"{where}: {key} must be a number, got {reprlib.repr(value)}")
        elif key in _WHOLE[section]:
            if value < 0 or value % 1:
                raise ValueError(f"{where}: {key} must be a whole number from 0, got {value}")
            entry[key] = int(value)


def _check_extensions(name: str, extensions: Any) -> None:
    for each in extensions if isinstance(extensions, list) else []:
        if isinstance(each, dict) and each.get("optional") is False:
            warnings.warn(
                f"{name} says that it cannot be read without the extension "
                f"{reprlib.repr(each.get('name'))}; reading it by the core fields alone",
                stacklevel=2,
            )
