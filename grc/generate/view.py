# SPDX-License-Identifier: GPL-3.0-or-later
"""The live view of a channel: a widget with no ports."""

from typing import Any

from .parts import YES_NO, Block, Parameter, ranged

_LOOK = ("tx", "rx", "span_s", "bandwidth_hz")


class _Widget(Block):
    def definition(self) -> dict[str, Any]:
        plain = super().definition()
        check = "${ fading.companion.check_view() }"
        return plain | {"asserts": [*plain["asserts"], check]}


def _automatic(name: str, label: str, help: str, high: float) -> Parameter:
    return Parameter(
        name,
        label,
        "raw",
        None,
        help,
        on_canvas=f"{name} is not None",
        valid=f"{name} is None or 1e-9 <= {name} <= {high:g}",
        reason="must be above 0, or None",
    )


def _antenna(name: str, side: str) -> Parameter:
    return Parameter(
        name,
        f"{side} Antenna",
        "int",
        0,
        f"The {side.lower()} antenna of the pair that is shown first, counted from 0.",
        on_canvas=f"{name} != 0",
    )


BLOCKS: list[Block] = [
    _Widget(
        name="channel_view",
        label="Channel View",
        summary="Shows a fading channel while your signal flows through it: impulse response, "
        "frequency response and waterfall, level, and Doppler spectrum against theory.",
        ports_help="It has no ports, and changes no sample: give it the channel's ID.",
        parameters=[
            Parameter(
                "channel",
                "Channel ID",
                "name",
                "fading_multipath_channel_0",
                "The ID of any fading channel or Fading Source, as its block shows it; or of a "
                "hier block that holds one.",
                on_canvas=True,
            ),
            Parameter(
                "inner",
                "ID in Hier Block",
                "string",
                "",
                "The channel's ID inside that hier block, if it holds several. For one in a "
                "further hier block, join the IDs with a dot.",
                on_canvas="inner",
            ),
            Parameter("title", "Title", "string", '""', on_canvas="title"),
            Parameter(
                "controls",
                "Controls",
                YES_NO,
                True,
                "For profile, speed or Doppler, SNR, gain, freeze and bypass.",
                on_canvas=True,
            ),
            _antenna("tx", "Transmit"),
            _antenna("rx", "Receive"),
            _automatic(
                "span_s",
                "Time Span (s)",
                "Of the level and the waterfall. None suits it to the Doppler.",
                1e9,
            ),
            _automatic(
                "bandwidth_hz",
                "Bandwidth (Hz)",
                "Of the frequency response. None is the whole band, or as much of its middle as "
                "can be resolved.",
                1e15,
            ),
            ranged("update_s", "Update Period (s)", 0.1, 0.01, 60),
            Parameter("gui_hint", "GUI Hint", "gui_hint", ""),
        ],
        # GRC builds a block after those that its code names, so the channel comes first.
        arguments=[
            "fading.companion.channel_in(self.${channel}, ${inner}),",
            "${title},",
            *(f"{name}=${{{name}}}," for name in ("controls", *_LOOK, "update_s")),
        ],
        callbacks=[f"try_configure(**{{'{name}': ${{{name}}}}})" for name in _LOOK],
        inputs=[],
        outputs=[],
        afterwards=["${gui_hint() % ('self.' + id)}"],
        flags=["need_qt_gui"],
    )
]
