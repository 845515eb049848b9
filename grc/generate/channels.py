# SPDX-License-Identifier: GPL-3.0-or-later
"""The source and the channels. GRC searches only ids and labels, so a label has a second line."""

from collections.abc import Mapping, Sequence
from typing import Any

from gnuradio.fading.blocks.companion.profiles import BY_FAMILY

from . import arrays, models, profiles
from . import channel_parameters as shared
from .dialogs import DialogBlock
from .parts import SAMP_RATE, Block, Parameter, message_port, port

_COMMON = [
    *shared.SEED_AND_BYPASS,
    *models.PARAMETERS,
    shared.OFFSET,
    *shared.LEVELS,
    shared.SNR_BAND,
    *shared.OVER_TIME,
]
_WITH_INPUT = [*_COMMON, shared.INPUT_LEVEL]
_WITH_DELAYS = [*_WITH_INPUT, shared.GAIN_OUTPUTS, *shared.DELAYS, *shared.TAGS]
_PATHS = [*profiles.parameters("lte", listed="EVA"), *shared.PROFILE_MOTION]
_AUDIO_PATHS = [*profiles.parameters("hf", listed=BY_FAMILY), *shared.AUDIO_MOTION]
_IN, _OUT = port("in", "complex"), port("out", "complex")
_GAINS = port("gain", "complex", multiplicity="${gain_outputs}", hide="${ gain_outputs < 1 }")
_CMD_HELP = (
    "Message input cmd: a dict or a pair keyed by argument name, such as doppler_hz, speed_kmh, "
    "k_factor, noise_db, gain_db, frozen or reset, with ramp_s and at_sample if wanted. "
    "On an input, a tag fading_cmd does the same at its sample."
)


def _block(
    name: str,
    label: str,
    summary: str,
    ports_help: str,
    parameters: Sequence[Parameter],
    inputs: Sequence[Mapping[str, Any]],
    outputs: Sequence[Mapping[str, Any]],
) -> Block:
    has_paths = any(each.id == "family" for each in parameters)
    return DialogBlock(
        name,
        label,
        summary,
        f"{ports_help}\n{_CMD_HELP}",
        [SAMP_RATE, *parameters],
        arguments=[],
        callbacks=[],
        inputs=[*inputs, message_port("cmd")],
        outputs=outputs,
        delays_from=profiles.DELAYS_FROM,
        names_files=shared.HAS_SCHEDULE + f" or {profiles.MAY_NAME_FILE}" * has_paths,
        flags=["show_id"],  # a Channel View asks for it
    )


BLOCKS = [
    _block(
        "fading_source",
        "Fading Source\nRayleigh, Rician; ARMA",
        "The complex gain of one Rayleigh or Rician path, with unit mean power.",
        "Output: the gain.",
        [*shared.FLAT, *shared.NOISE, *_COMMON],
        [],
        [_OUT],
    ),
    _block(
        "flat_channel",
        "Flat Fading Channel\nRayleigh, Rician; ARMA",
        "Multiplies a signal by a Rayleigh or Rician gain with unit mean power.",
        "Input: the signal. Outputs: the faded signal and, if wanted, the gain.",
        [*shared.FLAT, *shared.NOISE, *_WITH_INPUT, shared.GAIN_OUTPUT, *shared.TAGS],
        [_IN],
        [_OUT, port("gain", "complex", hide="${ gain_output == 'False' }")],
    ),
    _block(
        "multipath_channel",
        "Multipath Fading Channel\nRayleigh, Rician, Watterson; ARMA",
        "Sums copies of a signal that fade independently. Delays are not rounded to samples.",
        "Input: the signal. Outputs: the faded signal and, if wanted, the first paths' gains.",
        [*_PATHS, *arrays.SIZES, *shared.NOISE, *arrays.PARAMETERS, *_WITH_DELAYS, *shared.SPEED],
        [_IN],
        [_OUT, _GAINS],
    ),
    _block(
        "mimo_channel",
        "MIMO Fading Channel\nRayleigh, Rician; ARMA",
        "A multipath channel between up to 64 antennas a side, correlated or in arrays.",
        "Inputs and outputs: one for each antenna. "
        "Gain output number (path * n_rx + rx) * n_tx + tx is that link's gain.",
        [
            *_PATHS,
            *shared.ANTENNAS,
            *arrays.SIZES,
            *shared.NOISE,
            *shared.CORRELATION,
            *arrays.PARAMETERS,
            *_WITH_DELAYS,
            *shared.SPEED,
        ],
        [port("tx", "complex", multiplicity="${n_tx}")],
        [port("rx", "complex", multiplicity="${n_rx}"), _GAINS],
    ),
    _block(
        "audio_channel",
        "Audio Fading Channel\nWatterson, Rayleigh, Rician; ARMA",
        "A multipath channel for real signals, as between two SSB radios. The mean power is kept.",
        "Input: the audio. Outputs: the faded audio and, if wanted, the first paths' gains.",
        [*_AUDIO_PATHS, *shared.NOISE, *_WITH_DELAYS],
        [port("in", "float")],
        [port("out", "float"), _GAINS],
    ),
]
