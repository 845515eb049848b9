# SPDX-License-Identifier: GPL-3.0-or-later
"""Takes a channel out of the signal's way and puts it back, at the same latency."""

from dataclasses import dataclass, replace
from typing import Any
from weakref import WeakKeyDictionary, ref

import numpy as np

from ..profiles.profile import Profile
from .controls import Controls
from .translate import Translator

_NAME = "bypass"
# The back-off stays, because it guards a converter.
_NEUTRAL = {
    "snr_db": None,
    "noise_db": None,
    "gain_db": 0.0,
    "frequency_offset_hz": 0.0,
    "shadowing_db": 0.0,
}


@dataclass(frozen=True)
class _SetAside:
    direction: "ref[Controls]"  # whose noise it is
    profile: Profile
    settings: dict[str, Any]


# A channel and its reverse share their paths and their translator, and so their bypass.
_set_aside: WeakKeyDictionary[Translator, _SetAside] = WeakKeyDictionary()


def is_bypassed(channel: Controls) -> bool:
    """Whether `engage` has replaced the paths of `channel`, and nothing else has since."""
    return channel._translator in _set_aside and channel._channel.current().profile.name == _NAME


def engage(channel: Controls) -> None:
    """Let each input of `channel` through to the output of the same number."""
    if is_bypassed(channel):
        return
    release(channel)
    wires = np.eye(channel._translator.n_rx, channel._translator.n_tx)
    through, paths = Profile.from_taps([wires], channel.samp_rate()), channel.profile()
    settings = {name: getattr(channel, name)() for name in _NEUTRAL}
    settings = {name: value for name, value in settings.items() if value != _NEUTRAL[name]}
    channel.configure(
        profile=replace(through, name=_NAME, doppler_hz=paths.doppler_hz),
        **{name: _NEUTRAL[name] for name in settings},
    )
    _set_aside[channel._translator] = _SetAside(ref(channel), paths, settings)


def release(channel: Controls) -> None:
    """Put back what `engage` took from `channel`, unless it has been set anew since."""
    if (before := _set_aside.get(channel._translator)) is None:
        return
    channel = before.direction() or channel
    untouched = {name for name, value in _NEUTRAL.items() if getattr(channel, name)() == value}
    if not {"snr_db", "noise_db"} <= untouched:  # they are one setting
        untouched -= {"snr_db", "noise_db"}
    changes = {name: value for name, value in before.settings.items() if name in untouched}
    if is_bypassed(channel):
        # A name such as EVA70 must not undo a Doppler that was given after it.
        sets = before.profile.sets_doppler and before.profile.doppler_hz == channel.doppler_hz()
        changes["profile"] = replace(before.profile, sets_doppler=sets)
    channel.configure(**changes)
    del _set_aside[channel._translator]


def settle(channel: Controls) -> None:
    """If another profile has ended the bypass of `channel`, put back the rest too."""
    if not is_bypassed(channel):
        release(channel)
