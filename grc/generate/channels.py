# SPDX-License-Identifier: GPL-3.0-or-later
"""The source and the channels."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from . import channel_parameters as shared
from . import models
from .parts import SAMP_RATE, YES_NO, Block, Parameter, callback, message_port, only, port, ranged


@dataclass(frozen=True)
class _Feature:
    """Parameters, with the template lines that hand them to a block."""

    parameters: Sequence[Parameter]
    arguments: Sequence[str] = ()
    callbacks: Sequence[str] = ()


def _by_name(parameters: Sequence[Parameter], *, live: bool) -> _Feature:
    names = [each.id for each in parameters]
    callbacks = [callback(**{name: ""}) for name in names] if live else []
    return _Feature(parameters, [f"{name}=${{{name}}}," for name in names], callbacks)


def _motion(*, with_profile: bool) -> _Feature:
    by_hertz, by_speed = shared.doppler_conditions(with_profile)
    arguments = [
        "samp_rate=${samp_rate},",
        only(by_hertz, "doppler_hz=${doppler_hz},", "doppler_hz=None,"),
        only(by_speed, "speed_kmh=${speed_kmh},\ncarrier_hz=${carrier_hz},"),
    ]
    # In one call, because either value can make the other invalid for a moment.
    together = (
        f"% if {by_hertz}:\n{callback(samp_rate='', doppler_hz='')}\\\n"
        f"% elif {by_speed}:\n{callback(samp_rate='', speed_kmh='', carrier_hz='')}\\\n"
        f"% else:\n{callback(samp_rate='')}\\\n% endif"
    )
    return _Feature([SAMP_RATE, *shared.motion(with_profile)], arguments, [together])


_FLAT = [_motion(with_profile=False), _by_name(shared.RICE, live=True)]


def _paths(**defaults: Any) -> list[_Feature]:
    features = [
        _motion(with_profile=True),
        _Feature(
            shared.PROFILE,
            [
                shared.profile_template(
                    "profile=PROFILE,", "profile=fading.Profile.load(${profile_file}),"
                )
            ],
            # A file is not read again: GRC rewrites variable names in callbacks, even inside text.
            [shared.profile_template(callback(profile="PROFILE") + "\\", "latency()\\")],
        ),
    ]
    return [
        replace(
            feature,
            parameters=[
                replace(each, default=defaults.get(each.id, each.default))
                for each in feature.parameters
            ],
        )
        for feature in features
    ]


_ANTENNAS = _Feature(
    shared.ANTENNAS,
    ["n_tx=${n_tx},", "n_rx=${n_rx},", f"correlation={shared.CORRELATION},", "link='${link}',"],
    [callback(correlation=shared.CORRELATION)],
)
_MODEL_AND_NOISE = [
    _Feature(models.PARAMETERS, [models.ARGUMENT]),
    _Feature(
        shared.NOISE,
        [f"noise_db={shared.NOISE_DB},", f"snr_db={shared.SNR_DB},"],
        [callback(noise_db=shared.NOISE_DB, snr_db=shared.SNR_DB)],
    ),
    _by_name([shared.SNR_BANDWIDTH], live=True),
]
_SHADOWING_S = "(${shadowing_s}) if (${shadowing_db}) else None"
_INPUT_LEVEL = _by_name([shared.INPUT_LEVEL], live=True)
_COMMON = [
    _Feature(
        shared.SLOW_AND_BLOCKS,
        [
            "shadowing_db=${shadowing_db},",
            f"shadowing_s={_SHADOWING_S},",
            "block_length=${block_length},",
        ],
        [callback(shadowing_db="", shadowing_s=_SHADOWING_S), callback(block_length="")],
    ),
    _by_name([shared.OFFSET, shared.SEED, *shared.LEVELS], live=True),
    _Feature(shared.TIMING, callbacks=[callback(frozen="bool(${frozen})")]),
]
_AFTERWARDS = [
    only("frozen != 'False'", "self.${id}.configure(frozen=bool(${frozen}))"),
    only("schedule != '[]'", "self.${id}.schedule(${schedule})"),
]
_FOLLOW = _by_name([shared.FOLLOW, shared.LENGTH_TAG], live=False)
_DELAYS = [
    _FOLLOW,
    _by_name(shared.ROOM, live=False),
    _Feature([ranged("gain_outputs", "Gain Outputs", 0, 0, 256, dtype="int")]),
]
_SPEED = _by_name(shared.SPEED, live=False)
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
    features: Sequence[_Feature],
    inputs: Sequence[Mapping[str, Any]],
    outputs: Sequence[Mapping[str, Any]],
) -> Block:
    return Block(
        name,
        label,
        summary,
        f"{ports_help}\n{_CMD_HELP}",
        [each for feature in features for each in feature.parameters],
        [each for feature in features for each in feature.arguments],
        [each for feature in features for each in feature.callbacks],
        [*inputs, message_port("cmd")],
        outputs,
        _AFTERWARDS,
    )


BLOCKS = [
    _block(
        "fading_source",
        "Fading Source",
        "The complex gain of one Rayleigh or Rician path, with unit mean power.",
        "Output: the gain.",
        [*_FLAT, *_MODEL_AND_NOISE, *_COMMON],
        [],
        [_OUT],
    ),
    _block(
        "flat_channel",
        "Flat Fading Channel",
        "Multiplies a signal by a Rayleigh or Rician gain with unit mean power.",
        "Input: the signal. Outputs: the faded signal and, if wanted, the gain.",
        [
            *_FLAT,
            *_MODEL_AND_NOISE,
            _INPUT_LEVEL,
            *_COMMON,
            _FOLLOW,
            _Feature([Parameter("gain_output", "Gain Output", YES_NO, False)]),
        ],
        [_IN],
        [_OUT, port("gain", "complex", hide="${ gain_output == 'False' }")],
    ),
    _block(
        "multipath_channel",
        "Multipath Fading Channel",
        "Sums copies of a signal that fade independently. Delays are not rounded to samples.",
        "Input: the signal. Outputs: the faded signal and, if wanted, the first paths' gains.",
        [*_paths(), *_MODEL_AND_NOISE, _INPUT_LEVEL, *_COMMON, *_DELAYS, _SPEED],
        [_IN],
        [_OUT, _GAINS],
    ),
    _block(
        "mimo_channel",
        "MIMO Fading Channel",
        "A multipath channel between up to 8 antennas a side, with spatial correlation.",
        "Inputs and outputs: one for each antenna. "
        "Gain output number (path * n_rx + rx) * n_tx + tx is that link's gain.",
        [*_paths(), _ANTENNAS, *_MODEL_AND_NOISE, _INPUT_LEVEL, *_COMMON, *_DELAYS, _SPEED],
        [port("tx", "complex", multiplicity="${n_tx}")],
        [port("rx", "complex", multiplicity="${n_rx}"), _GAINS],
    ),
    _block(
        "audio_channel",
        "Audio Fading Channel",
        "A multipath channel for real signals, as between two SSB radios. The mean power is kept.",
        "Input: the audio. Outputs: the faded audio and, if wanted, the first paths' gains.",
        [
            *_paths(profile="CCIR520_poor", doppler_from="profile", doppler_hz=1),
            *_MODEL_AND_NOISE,
            _INPUT_LEVEL,
            *_COMMON,
            *_DELAYS,
        ],
        [port("in", "float")],
        [port("out", "float"), _GAINS],
    ),
]
