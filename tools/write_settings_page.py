# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes docs/reference/settings.md from the table of settings."""

import math
import re
from pathlib import Path

from gnuradio.fading.channel.settings import SETTINGS, Life, Needs, Setting

PAGE = Path(__file__).parent.parent / "docs" / "reference" / "settings.md"
_HEAD = """<!-- Written by tools/write_settings_page.py from settings.def; run `./run format`. -->
# Settings

A name means the same as a Python keyword, a GRC parameter, a key of a message or a schedule and,
with hyphens, a flag such as `--snr-db`. A bad value raises `ValueError` or `TypeError` with the
name, the value and the range. [Live control](../how-to/live-control.md) tells how each one changes.
"""
_PARTS = {
    Life.LIVE: "Arguments that can change\n\nEach has `set_<name>` and a getter `<name>()`.",
    Life.COMMAND: "Keys of changes alone",
    Life.FIXED: "Arguments that are fixed",
}
_NEEDS = {
    Needs.INPUT: "an input",
    Needs.PATHS: "a profile",
    Needs.ANTENNAS: "antennas",
    Needs.FLOWGRAPH: "a flowgraph",
    Needs.IQ: "I and Q",
}


def _row(each: Setting) -> str:
    span = "" if math.isinf(each.low) else f"{each.low:.3g} to {each.high:.3g}"
    span += " of `samp_rate`" if each.of_rate else ""
    needs = ", ".join(text for need, text in _NEEDS.items() if need in each.needs)
    meaning = re.sub(r"\b(\w+_\w+|None)\b", r"`\1`", each.help)
    return f"| `{each.name}` | {meaning} | {span.replace('e+', 'e')} | {needs} |"


def page() -> str:
    lines = [_HEAD]
    for life, title in _PARTS.items():
        rows = [_row(each) for each in SETTINGS.values() if each.life is life]
        lines += [
            f"## {title}\n",
            "| name | meaning | range | needs |",
            "|---|---|---|---|",
            *rows,
            "",
        ]
    return "\n".join(lines)


if __name__ == "__main__":
    PAGE.write_text(page())
