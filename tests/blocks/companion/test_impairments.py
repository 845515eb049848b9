# SPDX-License-Identifier: GPL-3.0-or-later
"""The dialog of Radio Impairments."""

import numpy as np
import pytest
from gnuradio import fading

from tests.blocks.companion.canvas import RATE, emitted, faults, opened, wired


@pytest.mark.parametrize("kind", ["complex", "float"])
def test_the_program_gives_the_samples_of_the_class_and_follows_variables(kind):
    given = {"carrier_hz": 1e6, "impulses_per_s": 900, "impulse_db": -3, "seed": 4}
    fields = given | {"clock_offset_ppm": "ppm", "phase_noise": "(10, -50), (1e3, -90)"}
    top_block = wired("impairments", {"ppm": 5}, type=kind, **fields)
    top_block.set_ppm(-800)
    given |= {"clock_offset_ppm": -800, "phase_noise": [(10, -50), (1e3, -90)]}
    wanted = fading.Impairments(RATE, **given).apply(np.ones(400, kind))
    assert np.array_equal(emitted(top_block), wanted)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"clock_offset_ppm": 5000}, "Clock Offset must be from -1000 to 1000"),
        ({"clock_offset_ppm": 20, "carrier_hz": 2.4e9}, "more than half the sample rate"),
        ({"phase_noise": -90}, "Phase Noise must be from 2 to"),
        ({"antennas": 65}, "Antennas must be"),
    ],
)
def test_a_bad_field_turns_it_red(fields, words):
    assert words in " ".join(faults(opened("impairments", **fields)))


def test_its_defaults_are_sound_and_fields_may_be_empty():
    assert faults(opened("impairments", carrier_hz="", phase_noise="")) == []
