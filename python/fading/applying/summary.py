# SPDX-License-Identifier: GPL-3.0-or-later
"""What was delivered, beside what was asked for, and why the two differ."""

import math
import warnings
from dataclasses import replace
from typing import Any

from ..analysis.delivery import Delivered
from ..channel.trials import assumed_gain_db
from .passes import Written
from .recipe import Recipe

_WORTH_A_REASON_DB = 1
_SMALLEST_REASON_DB = 0.3


def _db(power: float) -> float:
    return 10 * math.log10(power)


def _rounded(level_db: float) -> float:
    """To the tenth that a measurement of noise is good for."""
    return round(level_db, 1) + 0.0


def levels(recipe: Recipe, written: Written, *, snr_at_output: bool) -> dict[str, Any]:
    """The figures on level and noise. Those that the output does not have are None."""
    channel, found = written.fader.channel, written.delivered
    readings = channel.readings()
    asked_db = recipe.arguments.get("snr_db", channel.snr_db())
    level_db = written.level and written.level.level_db
    figures = {
        "input_db": level_db if snr_at_output else readings["input_db"],
        "noise_db": None if channel.bypassed() else readings["noise_db"],
        "signal_db": found and _rounded(_db(found.signal)),
        "channel_gain_db": found and _rounded(_db(found.gain)),
        "snr_db": None,
        "requested_snr_db": asked_db,
        "snr_bandwidth_hz": channel.snr_bandwidth_hz(),
        "snr_reasons": [],
    }
    if not found or not found.noise or found.noise + found.distortion <= 0:
        return figures
    whole_hz = channel.samp_rate() / (1 if "n_tx" in recipe.arguments else 2)
    share = (channel.snr_bandwidth_hz() or whole_hz) / whole_hz
    snr_db = _db(found.signal / (found.noise + found.distortion + found.floor) / share)
    figures["snr_db"] = _rounded(snr_db)
    if asked_db is not None and abs(snr_db - asked_db) > _WORTH_A_REASON_DB:
        parts = _after_the_channel(found, written)
        if not snr_at_output:
            parts = _in_the_channel(recipe, written) | parts
        parts[_why_the_noise_differed(recipe)] = snr_db - asked_db - sum(parts.values())
        figures["snr_reasons"] = [
            {"db": _rounded(value_db), "from": cause}
            for cause, value_db in sorted(parts.items(), key=lambda each: -abs(each[1]))
            if abs(value_db) >= _SMALLEST_REASON_DB
        ]
    return figures


def _in_the_channel(recipe: Recipe, written: Written) -> dict[str, float]:
    assert written.delivered and written.level and written.level.level_db is not None
    at_first = Recipe(recipe.arguments).quiet_channel()
    causes = ["fading", "frequency response"]
    causes += ["the paths' movement"] * any(recipe.arguments["profile"].trajectories)
    causes += ["shadowing"] * recipe.mentions("shadowing_db") + ["schedule"] * bool(recipe.changes)
    draw = f"this realization of the channel ({', '.join(causes)})"
    gain_db = at_first.gain_db()
    drawn_db = _db(written.delivered.gain) - assumed_gain_db(at_first) - gain_db
    parts = {draw: drawn_db if math.isfinite(drawn_db) else 0, "--gain-db": gain_db}
    is_scheduled = any("input_db" in each for each in recipe.changes)
    if (taken_db := written.fader.channel.input_db()) is not None and not is_scheduled:
        level_db = written.level.level_db
        cause = f"the input's level of {level_db:.1f} dB, where {taken_db:.1f} dB was taken"
        parts[cause] = level_db - taken_db
    return parts


def _after_the_channel(found: Delivered, written: Written) -> dict[str, float]:
    stored = found.noise + found.distortion
    return {
        "clipping" if written.sink.clipped else "rounding to integers": _db(found.noise / stored),
        "the input's own floor": _db(stored / (stored + found.floor)),
    }


def _why_the_noise_differed(recipe: Recipe) -> str:
    if recipe.changes:
        return "the schedule's changes to the noise"
    if recipe.arguments.get("input_db") is None:
        return "the noise before the level had settled (--input-db avoids that)"
    return "this realization of the noise"


def warn_of_faults(recipe: Recipe, written: Written) -> None:
    """Of all that a user would not expect to find in the output."""
    channel, sink, faults = written.fader.channel, written.sink, []
    if recipe.mentions("snr_db") and channel.input_db() is None:
        faults.append("the input was silent, so no noise was added; give --input-db")
    if late := channel._channel.scheduled():
        seconds = channel.readings()["time_s"]
        faults.append(
            f"{late} of the {len(recipe.changes)} changes in {recipe.schedule_name} lie past the "
            f"recording's end, at {seconds:.6g} s, and were not made"
        )
    if sink.clipped:
        needed_db = sink.backoff_needed_db(recipe.arguments.get("backoff_db", 0.0))
        faults.append(f"{sink.clipped} samples were clipped; it needed --backoff-db {needed_db:g}")
    if written.level and written.level.level_db is not None and not written.delivered:
        faults.append("nothing of the signal is in the output; see --backoff-db and --gain-db")
    if sink.not_finite:
        faults.append(f"{sink.not_finite} samples were not finite, which integers cannot show")
    for fault in filter(None, [*faults, _two_levels(recipe, written), _too_wide(recipe, written)]):
        warnings.warn(fault, stacklevel=1)


def _two_levels(recipe: Recipe, written: Written) -> str:
    """Of an input that the channel measured as it went."""
    level, taken_db = written.level, written.fader.channel.input_db()
    if not level or level.level_db is None or taken_db is None or recipe.mentions("input_db"):
        return ""
    if abs(taken_db - level.level_db) > _WORTH_A_REASON_DB:
        level = replace(level, level_db=taken_db, other_db=level.level_db)
    return level.warning("--input-db ")


def _too_wide(recipe: Recipe, written: Written) -> str:
    rate, occupancy = recipe.arguments["samp_rate"], written.occupancy
    band = max(0.8, recipe.arguments.get("bandwidth_hz", 0) / rate)
    if (share := occupancy.share_beyond(band)) <= 0.01:
        return ""
    needed = occupancy.band_holding(0.999) + 0.01
    is_audio = "n_tx" not in recipe.arguments
    can_widen = band < 0.98 and not is_audio
    cure = f"give --bandwidth-hz {min(needed, 0.98) * rate:.6g}" if can_widen else ""
    if needed > 0.98 or is_audio:
        cure = f"{cure} or, better, raise the sample rate" if cure else "raise the sample rate"
    exact_hz = band * rate / (2 if is_audio else 1)
    return (
        f"{share:.1%} of the input's power lies beyond the {exact_hz:.6g} Hz in which delays are "
        f"exact; {cure}"
    )
