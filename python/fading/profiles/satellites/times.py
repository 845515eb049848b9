# SPDX-License-Identifier: GPL-3.0-or-later
"""Dates and times, which are UTC once they are read."""

import re
import reprlib
from datetime import datetime, timedelta, timezone
from typing import Any

NOW = "now"
_EXAMPLE = "2026-03-01T12:00:00Z"
# Python 3.10's `fromisoformat` takes neither a Z nor a fraction of any length.
_ISO = re.compile(
    r"(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d)?)((?<=:\d\d:\d\d)\.\d+)?)? ?"
    r"(Z|UTC|[+-]\d\d(?::?\d\d)?)?"
)


def utc(value: Any) -> datetime:
    """The start of a pass, from a `value` that is a datetime, ISO 8601 text, or "now"."""
    if isinstance(value, str):
        value = datetime.now(timezone.utc) if is_now(value) else _parsed(value)
    if not isinstance(value, datetime):
        raise TypeError(
            f"start must be a datetime, or text such as {_EXAMPLE}, got {reprlib.repr(value)}"
        )
    if value.utcoffset() is None:
        raise ValueError(
            f"start {value.isoformat()} has no time zone, so it is ambiguous; end it with Z for "
            "UTC or an offset such as +01:00, or give a datetime its tzinfo"
        )
    if not 1957 <= value.year <= 2056:
        raise ValueError(f"start must be in the years of elements, 1957 to 2056, got {value.year}")
    return value.astimezone(timezone.utc)


def is_now(value: Any) -> bool:
    """Whether `value` is the word for the present."""
    return isinstance(value, str) and value.strip().lower() == NOW


def _parsed(text: str) -> datetime:
    if not (found := _ISO.fullmatch(text.strip().upper())):
        raise ValueError(f"start must be {NOW}, or as in {_EXAMPLE}, got {reprlib.repr(text)}")
    day, time, fraction, zone = found.groups("")
    if zone:
        zone = "+00:00" if zone.isalpha() else f"{zone[:3]}:{zone[3:].lstrip(':') or '00'}"
    try:
        whole = datetime.fromisoformat(f"{day}T{time or '00:00'}{zone}")
    except ValueError as error:
        raise ValueError(f"start {text!r} is no time: {error}") from None
    return whole + timedelta(seconds=float(fraction or 0))


def text(time: datetime, after_s: float = 0) -> str:
    """The moment `after_s` past a `time` in UTC, to the nearest second."""
    return f"{time + timedelta(seconds=after_s + 0.5):%Y-%m-%dT%H:%M:%SZ}"
