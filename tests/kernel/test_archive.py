# SPDX-License-Identifier: GPL-3.0-or-later
"""A snapshot has a format number, and one that cannot be read is refused by name."""

import struct

import pytest
from gnuradio import fading

SIGNATURE = b"gr-fading snapshot"


def restored(edit):
    state = fading.Channel(1e6, 70, "EVA").__getstate__()
    fading.Channel.__new__(fading.Channel).__setstate__(state | {"saved": edit(state["saved"])})


def test_a_later_format_is_refused_with_its_number():
    with pytest.raises(ValueError, match=r"saved in format 77 by a later .* up to format 3"):
        restored(
            lambda saved: saved.replace(SIGNATURE + struct.pack("I", 3), SIGNATURE + b"M\0\0\0")
        )


def test_other_bytes_are_refused():
    with pytest.raises(ValueError, match="not a saved channel"):
        restored(lambda saved: saved.replace(SIGNATURE, SIGNATURE.upper()))


@pytest.mark.parametrize("kept", [0, 0.0001, 0.01, 0.5, 0.9999])
def test_a_snapshot_that_is_cut_off_is_refused(kept):
    with pytest.raises(ValueError, match="cut off"):
        restored(lambda saved: saved[: int(kept * len(saved))])
