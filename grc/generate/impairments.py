# SPDX-License-Identifier: GPL-3.0-or-later
"""The block for a receiver's own faults."""

from typing import Any

from gnuradio.fading.impairing.settings import IMPAIRMENTS, LIVE

from .parts import (
    ADVANCED_TAB,
    SAMP_RATE,
    YES_NO,
    Block,
    Parameter,
    asking_unit,
    message_port,
    port,
)

_ARGUMENTS = [*IMPAIRMENTS, "seed", "bandwidth_hz", "antennas"]


class _Checked(Block):
    def definition(self) -> dict[str, Any]:
        plain = super().definition()
        check = "${ fading.companion.check_impairments(globals()) }"
        return plain | {"asserts": [*plain["asserts"], check]}


def _field(name: str, default: float | None, on_canvas: bool | str = "") -> Parameter:
    row = IMPAIRMENTS[name]
    label = f"{row.label} ({row.unit or 'Hz, dBc/Hz'})"
    example = " For example [(1e3, -80), (1e5, -95), (1e6, -130)]." * (name == "phase_noise")
    dtype = "raw" if default is None else "real"
    return Parameter(name, label, dtype, default, row.help + example, on_canvas=on_canvas or name)


def _code(name: str) -> str:
    """A list of points need not bring its brackets, and an empty field means None."""
    return f"${{'(%s)' % {name} if ',' in {name} else {name} or None}}"


_PORT = {"dtype": "${type}", "multiplicity": "${antennas}"}

BLOCKS: list[Block] = [
    _Checked(
        name="impairments",
        label="Radio Impairments\nclock offset, phase noise, impulses",
        summary="A receiver's own faults. Put it after the channel. With a clock offset the "
        "signal is resampled, so the number of samples changes; tags move with their samples.",
        ports_help="Inputs and outputs: one for each antenna.\nMessage input cmd: a dict or a "
        f"pair keyed by {', '.join(LIVE)}; the clock also takes ramp_s and at_sample.",
        parameters=[
            Parameter("type", "Type", {"complex": "I and Q", "float": "Audio"}, "complex"),
            SAMP_RATE,
            _field("clock_offset_ppm", 0, on_canvas=True),
            asking_unit(_field("carrier_hz", None)),
            _field("phase_noise", None),
            _field("impulses_per_s", 0),
            _field("impulse_s", None, on_canvas="impulses_per_s"),
            _field("impulse_db", 0, on_canvas="impulses_per_s"),
            Parameter(
                "seed",
                "Seed",
                "raw",
                0,
                "Any integer repeats the noises; None draws one.",
                label_code="'Seed' if phase_noise is None and not impulses_per_s "
                "else fading.companion.seed_label()",
            ),
            Parameter(
                "antennas",
                "Antennas",
                "int",
                1,
                "They share one clock and one oscillator.",
                on_canvas="antennas != 1",
            ),
            Parameter(
                "bandwidth_hz",
                "Bandwidth (Hz)",
                "raw",
                None,
                "In which resampling is exact to -50 dB. None is 0.8 of the sample rate.",
                on_canvas="bandwidth_hz",
                tab=ADVANCED_TAB,
            ),
            Parameter(
                "bypassed",
                "Bypass",
                YES_NO,
                False,
                "Passes each input on unchanged, and ignores variables and messages.",
                on_canvas="bypassed == 'True'",
            ),
        ],
        arguments=[
            "${samp_rate},",
            "{",
            *(f"    '{name}': {_code(name)}," for name in _ARGUMENTS),
            "},",
            "bypassed=${bypassed},",
            "audio=${type == 'float'},",
        ],
        maker="companion.build_impairments",
        # It cannot follow the sample rate, and must say so.
        callbacks=[
            f"try_configure(**{{'{name}': {_code(name)}}})" for name in (*LIVE, "samp_rate")
        ],
        inputs=[port("in", **_PORT), message_port("cmd")],
        outputs=[port("out", **_PORT)],
    )
]
