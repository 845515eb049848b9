# SPDX-License-Identifier: GPL-3.0-or-later
"""What the view's dialog needs to know of the canvas of GNU Radio Companion."""

import inspect

_KINDS = ("fading_source", "flat_channel", "multipath_channel", "mimo_channel", "audio_channel")


def is_channel_id(name: str, tx: int = 0, rx: int = 0) -> bool:
    """Whether `name` is an enabled channel, with antennas `tx` and `rx`, on the calling canvas.

    GRC shows a block's checks nothing of other blocks, so the canvas is found among the callers.
    Where there is none, any name passes.
    """
    frame = inspect.currentframe()
    while frame and not hasattr(frame.f_locals.get("self"), "iter_enabled_blocks"):
        frame = frame.f_back
    if frame is None:
        return True
    for block in frame.f_locals["self"].iter_enabled_blocks():
        if block.name == name and block.key.removeprefix("fading_") in _KINDS:
            n_tx, n_rx = (
                block.params[key].get_evaluated() if key in block.params else 1
                for key in ("n_tx", "n_rx")
            )
            return not block.get_bypassed() and 0 <= tx < n_tx and 0 <= rx < n_rx
    return False
