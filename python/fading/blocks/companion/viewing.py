# SPDX-License-Identifier: GPL-3.0-or-later
"""Turns the view's dialog red if it does not fit a channel on the canvas."""

from ...channel.controls import Controls
from .. import channels
from .editing import block_on_canvas


def _is_channel(key: str) -> bool:
    kind = getattr(channels, key.removeprefix("fading_"), None)
    return key.startswith("fading_") and isinstance(kind, type) and issubclass(kind, Controls)


def check_view() -> bool:
    """An assertion that always holds: as `check` does, it puts any cause on the field at fault."""
    if not (view := block_on_canvas()):
        return True
    found = {
        each.name: each
        for each in view.parent_flowgraph.iter_enabled_blocks()
        if _is_channel(each.key) and not each.get_bypassed()
    }
    field = view.params["channel"]
    if (name := field.get_value()) not in found:
        known = f"Here that is {' or '.join(sorted(found))}." if found else "There is none yet."
        field.add_error_message(f"It must be the ID of an enabled fading channel. {known}")
        return True
    # GRC blanks a block's ID out of its code before it looks there for the blocks to build first.
    if view.name in name:
        field.add_error_message(f"It must not contain {view.name}, the view's own ID. Rename one.")
    for side in ("tx", "rx"):
        given = found[name].params.get(f"n_{side}")
        count, antenna = given.get_evaluated() if given else 1, view.params[side].get_evaluated()
        if isinstance(count, int) and isinstance(antenna, int) and not 0 <= antenna < count:
            view.params[side].add_error_message(f"It must be from 0 to {count - 1} for {name}.")
    return True
