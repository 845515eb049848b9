# SPDX-License-Identifier: GPL-3.0-or-later
"""The analysis blocks, and the plot that draws their reports."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from .dialogs import DialogBlock
from .parts import SAMP_RATE, SPECTRA, Block, Parameter, message_port, port

_DOPPLER = Parameter(
    "doppler_hz",
    "Doppler (Hz)",
    "real",
    70,
    "The Doppler expected. A change starts the estimate anew.",
    on_canvas=True,
    shown="not channel",
)
_FOLLOWED = [
    Parameter(
        "channel",
        "Channel ID",
        "string",
        "",
        "The ID of the Fading Source or channel that feeds the meter. The meter then takes its "
        "Doppler and its theory from that block, and starts anew when they change. Leave it "
        "empty to state them yourself.",
        on_canvas="channel",
        live=False,
    ),
    Parameter(
        "path",
        "Gain Output of Path",
        "raw",
        None,
        "The path, from 0, whose gain output feeds the meter. None means the main output: that "
        "of a source, or of a channel with a constant input.",
        on_canvas="path is not None",
        shown="channel",
        valid="path is None or (isinstance(path, int) and path >= 0)",
        reason="must be None, or a path number from 0",
        live=False,
    ),
]
# GRC builds a block after those that its code names, so the channel comes first.
_FOLLOW = "% if channel():\nself.${id}.follow(self.${channel()}, ${path or None})\n% endif"
_LAGS = Parameter(
    "lags",
    "Lags",
    "int",
    200,
    "They are about a twentieth of a Doppler period apart.",
    on_canvas=True,
    live=False,
)
_STATED = [
    Parameter(
        "k_factor", "Expected K (linear)", "real", 0, tab="Theory", on_canvas="k_factor != 0"
    ),
    Parameter(
        "los_doppler_ratio", "LOS Shift / Doppler", "real", 0.7, tab="Theory", shown="k_factor != 0"
    ),
    Parameter(
        "m",
        "Expected Nakagami m",
        "real",
        1,
        "In place of a K. 1 is Rayleigh fading.",
        tab="Theory",
        on_canvas="m != 1",
    ),
    Parameter("spectrum", "Expected Spectrum", SPECTRA, "jakes", tab="Theory"),
]
_THEORY = [
    replace(each, shown=" and ".join(filter(None, ("not channel", each.shown)))) for each in _STATED
]
_TIMING = [
    Parameter(
        "averaging",
        "Averaging",
        {"cumulative": "Cumulative", "forgetting": "Forgetting"},
        "cumulative",
    ),
    Parameter(
        "memory_s",
        "Memory (s)",
        "real",
        30,
        when="averaging == 'forgetting'",
        on_canvas=True,
        help="The time constant. It must span some hundreds of Doppler periods.",
    ),
    Parameter("update_s", "Update Every (s)", "real", 0.25, "In the stream's time."),
]


def _block(
    name: str,
    label: str,
    summary: str,
    outputs_help: str,
    parameters: Sequence[Parameter],
    outputs: Sequence[Mapping[str, Any]],
) -> Block:
    return DialogBlock(
        name,
        label,
        summary,
        "Input: a fading gain, such as a Fading Source or a channel's gain output.\n"
        "Message output report: the figures, their axes, and how far the meter has come. Connect "
        "it to a QT GUI Fading Meter Plot, which needs no settings.\n"
        f"Other outputs, all optional: {outputs_help} They are silent until there is enough data.",
        [SAMP_RATE, *_FOLLOWED, _DOPPLER, *parameters, *_TIMING],
        arguments=[],
        callbacks=[],
        inputs=[port("gain", "complex")],
        outputs=[*outputs, message_port("report")],
        afterwards=[_FOLLOW, "fading.companion.end_outputs(self, self.${id})"],
    )


def _floats(*labels: str, length: str = "1") -> list[dict[str, Any]]:
    return [port(label, "float", vlen=f"${{ {length} }}", optional=True) for label in labels]


_PLOT = Block(
    "meter_plot",
    "QT GUI Fading Meter Plot",
    "Draws what fading meters report, beside the theory and on the right axes, and says how far "
    "they have come while they collect.",
    "Message inputs: the report of one meter each. Meters of one kind share a picture.",
    [
        Parameter("title", "Title", "string", '""', on_canvas="title"),
        Parameter(
            "labels",
            "Names of the Inputs",
            "raw",
            "[]",
            "For the legend, such as ['ours', 'theirs'].",
            valid="isinstance(labels, (list, tuple)) and len(labels) in (0, inputs)",
            reason="must be an empty list, or hold a name for each input",
        ),
        Parameter(
            "inputs",
            "Inputs",
            "int",
            1,
            valid="1 <= inputs <= 8",
            reason="must be from 1 to 8",
        ),
        Parameter("gui_hint", "GUI Hint", "gui_hint", ""),
    ],
    arguments=["${inputs},", "${title},", "(${labels}),"],
    callbacks=[],
    inputs=[{"id": "report", "domain": "message", "multiplicity": "${inputs}"}],
    outputs=[],
    afterwards=["${gui_hint() % ('self.%s.widget' % id)}"],
    flags=["need_qt_gui"],
)

BLOCKS = [
    _block(
        "autocorrelation",
        "Fading Autocorrelation",
        "A running estimate of a gain's autocorrelation.",
        "its real part, that of the theory, the correlation of I with Q, and its imaginary part.",
        [_LAGS, *_THEORY],
        _floats("real", "theory", "I with Q", "imaginary", length="lags"),
    ),
    _block(
        "quality_meter",
        "Fading Quality Meter",
        "The basis power margins of a gain against J0, or against the theory of the channel that "
        "it follows, at any power. 0 dB is perfect.",
        "the mean and the maximum margin in dB, and the Doppler periods seen.",
        [_LAGS],
        _floats("mean dB", "max dB", "periods"),
    ),
    _block(
        "envelope_statistics",
        "Fading Envelope Statistics",
        "A gain's Doppler, K and m, and its envelope against Rayleigh's, Rice's or Nakagami's law.",
        "the two that you choose. Curves run from -30 to 10 dB against the RMS, in 41 steps; "
        "times are in Doppler periods.",
        [
            Parameter(
                "figures",
                "Outputs",
                {
                    "estimates": "Doppler (Hz); K",
                    "distribution": "Distribution; theory",
                    "crossing_rate": "Crossing rate; theory",
                    "fade_duration": "Fade duration; theory",
                },
                "estimates",
                on_canvas=True,
            ),
            *_THEORY,
        ],
        # GRC cannot rename a port, nor hide one without renumbering saved connections.
        _floats("Doppler / curve", "K / theory", length="1 if figures == 'estimates' else 41"),
    ),
    _block(
        "doppler_spectrum",
        "Fading Doppler Spectrum",
        "A gain's Doppler power spectrum.",
        "the spectrum and its theory in dB, from about -4 to 4 Dopplers.",
        [Parameter("bins", "Bins", "int", 256, on_canvas=True, live=False), *_THEORY],
        _floats("measured", "theory", length="bins"),
    ),
    _PLOT,
]
