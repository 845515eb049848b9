# SPDX-License-Identifier: GPL-3.0-or-later
"""Finds the channel that a view or a meter names: on the canvas, and in the program."""

from collections.abc import Iterator
from typing import Any

from gnuradio import gr

from ...channel.controls import Controls
from .. import channels
from .editing import block_on_canvas


def _is_channel(key: str) -> bool:
    kind = getattr(channels, key.removeprefix("fading_"), None)
    return key.startswith("fading_") and isinstance(kind, type) and issubclass(kind, Controls)


def _is_hier_block(block: Any) -> bool:
    return "grc_source" in block.extra_data


def _channels_in(hier_block: Any) -> Iterator[tuple[str, Controls]]:
    for name, each in vars(hier_block).items():
        if isinstance(each, Controls):
            yield name, each
        elif isinstance(each, gr.hier_block2):
            yield from ((f"{name}.{inner}", found) for inner, found in _channels_in(each))


def channel_in(block: Any, inner: str) -> Controls:
    """`block` if it is a channel; in a hier block, the one with the ID `inner` or the only one."""
    if isinstance(block, Controls):
        return block
    found = dict(_channels_in(block))
    if inner in found or (not inner and len(found) == 1):
        return found[inner or next(iter(found))]
    name = type(block).__name__
    if not found:
        raise ValueError(f"Channel View: the hier block {name} holds no fading channel")
    raise ValueError(
        f"Channel View: ID in Hier Block must be {' or '.join(sorted(found))} for {name}, "
        f"got {inner!r}"
    )


def watched_by(block: Any, *, or_hier_block: bool = False) -> Any:
    """The block on the canvas that Channel ID names. If there is none, the field turns red."""
    found = {
        each.name: each
        for each in block.parent_flowgraph.iter_enabled_blocks()
        if (_is_channel(each.key) or (or_hier_block and _is_hier_block(each)))
        and not each.get_bypassed()
    }
    field = block.params["channel"]
    if (name := field.get_evaluated()) not in found:
        kinds = "fading channel" + ", or of a hier block with one" * or_hier_block
        known = f"Here that is {' or '.join(sorted(found))}." if found else "There is none yet."
        field.add_error_message(f"It must be the ID of an enabled {kinds}. {known}")
        return None
    # GRC blanks a block's ID out of its code before it looks there for the blocks to build first.
    if block.name in name:
        field.add_error_message(f"It must not contain {block.name}, this block's ID. Rename one.")
    return found[name]


def check_view() -> bool:
    """An assertion that always holds: as `check` does, it puts any cause on the field at fault."""
    if not (view := block_on_canvas()):
        return True
    if not (watched := watched_by(view, or_hier_block=True)):
        return True
    name = watched.name
    if _is_hier_block(watched):  # what it holds is known only when the program starts
        return True
    if view.params["inner"].get_evaluated():
        view.params["inner"].add_error_message(f"It must be empty: {name} is not a hier block.")
    for side in ("tx", "rx"):
        given = watched.params.get(f"n_{side}")
        count, antenna = given.get_evaluated() if given else 1, view.params[side].get_evaluated()
        if isinstance(count, int) and isinstance(antenna, int) and not 0 <= antenna < count:
            view.params[side].add_error_message(f"It must be from 0 to {count - 1} for {name}.")
    return True
