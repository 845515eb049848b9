# SPDX-License-Identifier: GPL-3.0-or-later
"""The library's errors, in the words of the dialogs."""

import re
from typing import Any

from ...channel.settings import SETTINGS
from ...impairing.settings import IMPAIRMENTS

_ROWS: dict[str, Any] = {**IMPAIRMENTS, **SETTINGS}
_LABELS = {name: row.label for name, row in _ROWS.items() if "_" in name} | {
    "profile_file": "Profile File",
    "schedule_file": "Schedule File",
    "channel_carrier_hz": "Carrier of the File",
    "k_db": "K over All Scatter",
    "k_factors": "K Factors",
    "los_doppler_ratios": "LOS Shifts / Doppler",
    "memory_s": "Memory",
    "update_s": "Update Every",
    "peak_db": "Peak",
    "design_doppler": "Design Doppler / Rate",
}
# A name in quotes or in a file's name is the user's text.
_NAME = re.compile(r"""'[^']*'|"[^"]*"|(?<![\w/.-])\w+(?![\w/-]|\.\w)""")
_HINTS = {
    "doppler_hz is needed": "this profile has no Doppler of its own: set Doppler From to "
    "Doppler, or to Speed and carrier",
}


def cause(error: Exception) -> str:
    """What went wrong, as text that a log can hold."""
    is_a_sentence = isinstance(error, ValueError | TypeError)
    text = str(error) if is_a_sentence else f"{type(error).__name__}: {error}"
    if "reserve more with max_delay_s" in text:
        text += " (Longest Delay, on the dialog's Advanced tab)"
    return text.encode(errors="backslashreplace").decode()


def sentence(error: Exception) -> str:
    """As `cause`, with the dialog's labels in place of the names of arguments."""
    text = cause(error)
    if text.startswith(("Schedule:", "/")):  # in a schedule or a file, the user writes the names
        return text
    text = next((hint for start, hint in _HINTS.items() if text.startswith(start)), text)
    text = _NAME.sub(lambda word: _LABELS.get(word[0], word[0]), text)
    return text[:1].upper() + text[1:]
