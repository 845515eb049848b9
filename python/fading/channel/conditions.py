# SPDX-License-Identifier: GPL-3.0-or-later
"""What decides the statistics of a channel's gains. A measurement starts anew when it changes."""

from typing import Any

from .controls import Controls


def conditions(channel: Controls) -> dict[str, Any]:
    """They are read from the channel, so it does not matter by which route a change came.

    The Doppler, the frequency offset and the noise are left to the caller, on whose measurement
    they may not bear. A ramp changes the conditions for as long as it lasts.
    """
    now, latest = channel.readings(), channel._channel.current()
    return {
        "profile": channel.profile(),
        "model": channel.model(),
        "ramps": (now["k_factor"], now["gain_db"], now["backoff_db"]),
        "levels": (latest.gain_db, latest.backoff_db, latest.shadowing_db, latest.shadowing_s),
        "draw": (latest.seed, latest.mixing, latest.random_los_phase),
        "timing": (latest.samp_rate, latest.frozen, latest.block_length),
    }
