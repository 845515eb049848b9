# SPDX-License-Identifier: GPL-3.0-or-later
"""Each path's delay at each sample, worked out from the manual's rules alone."""

import numpy as np

from .profiles import profile_in

RESTART_OR_HOLD_TRAJECTORIES = {"profile", "frozen", "block_length", "reset"}


def path_delays(draw, paths):
    """In samples, of shape (paths, length).

    NaN stands where the gain outputs do not tell the output: in a cross-fade, where one gain is
    the sum of two paths. So it does for a trajectory's delay once a change may have restarted
    or held it, and for a slide that another change to the delays overtakes.
    """
    times_s, rates = draw.times_s(), draw.rates()
    delays_s, added_s = np.zeros((2, paths, draw.length))
    unknown = np.zeros(draw.length, bool)
    profile = profile_in(draw.arguments) if "profile" in draw.arguments else None
    if profile:
        delays_s[: len(profile)] = np.array(profile.delays_s)[:paths, None]
        is_held = draw.arguments.get("block_length") is not None
        _add_trajectories(added_s, profile, 0 * times_s if is_held else times_s)
    origin, slide_end_s = 0, -1
    for change in draw.changes:
        start = change["at_sample"]
        origin = start if change.get("reset") else origin
        ramp_s = round(draw.ramp_s(change) * rates[start]) / rates[start]
        end_s = times_s[start] + ramp_s + 4 / rates.min()  # ramps are rounded to samples
        if "profile" in change:
            profile = profile_in(change)
            delays_s[:, start:] = 0
            delays_s[: len(profile), start:] = np.array(profile.delays_s)[:paths, None]
            unknown[start:] |= times_s[start:] <= end_s
        if {"samp_rate", "reset"} & set(change):
            unknown[start:] |= times_s[start:] <= slide_end_s
        if "delays_s" in change:
            at_once = ramp_s == 0 or (start == origin and "ramp_s" not in change)
            share = 1 if at_once else np.minimum(1, (times_s[start:] - times_s[start]) / ramp_s)
            target = np.array(change["delays_s"])[:paths, None]
            first = delays_s[: len(target), start, None]
            delays_s[: len(target), start:] = first + share * (target - first)
            is_plain = not (unknown[start] or start == origin or "samp_rate" in change)
            unknown[start:] |= (not is_plain) & (times_s[start:] <= end_s)
            slide_end_s = end_s
        if profile and RESTART_OR_HOLD_TRAJECTORIES & set(change):
            _add_trajectories(added_s[:, start:], profile, np.nan)
    return np.where(unknown, np.nan, (delays_s + added_s) * rates)


def _add_trajectories(added_s, profile, clock_s):
    added_s[:] = 0
    for row, trajectory in zip(added_s, profile.trajectories, strict=False):
        if trajectory and (table := trajectory.arguments())["delays_s"].any():
            times_s = clock_s % table["times_s"][-1] if table["repeats"] else clock_s
            row[:] = np.interp(times_s, table["times_s"], table["delays_s"])
