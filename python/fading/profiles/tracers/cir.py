# SPDX-License-Identifier: GPL-3.0-or-later
"""From snapshots of an impulse response to the arguments of `Profile`."""

import math
from typing import Any

import numpy as np

from ... import _kernel
from ...support import checks
from ...support.checks import Array
from .. import tracks
from . import pairing, paths, phases, rays, shapes


def arguments(
    a: Any,
    tau: Any,
    times_s: Any = None,
    *,
    carrier_hz: float | None = None,
    normalize: bool = True,
    add_carrier_phase: bool = False,
    transmitter: int | None = None,
    receiver: int | None = None,
    max_paths: int = _kernel.MAX_PATHS,
) -> tuple[dict[str, Any], list[str]]:
    """The arguments of `Profile`, and what to warn of, from those of `Profile.from_cir`."""
    times = None if times_s is None else _times(times_s)
    carrier = 0 if carrier_hz is None else checks.real("carrier_hz", carrier_hz, 1, 1e15)
    max_paths = checks.integer("max_paths", max_paths, 1, _kernel.MAX_PATHS)
    if checks.flag("add_carrier_phase", add_carrier_phase) and not carrier:
        raise ValueError("add_carrier_phase needs carrier_hz")
    nodes = shapes.Nodes(transmitter, receiver)
    given = shapes.snapshots(a, tau, None if times is None else times.size, nodes)
    listed, caveats = rays.present(given, carrier, add_carrier_phase)
    if times is None or times.size == 1:
        found, kept = paths.static(listed, max_paths)
    else:
        pairs, more = _paired(listed, times, carrier, given.keep_their_columns)
        found, kept = paths.moving(listed, pairs, times, carrier, max_paths)
        caveats += more
    lost = 1 - np.sum(listed.amplitudes[kept] ** 2) / listed.given_power
    if kept.size < len(listed) or lost > 1e-9:
        lost = max(lost, 1e-15)
        caveats.append(
            f"the rays do not fit into {max_paths} paths, so the weakest are dropped: "
            f"{100 * lost:.3g}% of the power ({10 * math.log10(lost):.1f} dB)"
        )
    fixed = {"k_factors": math.inf, "los_doppler_ratios": 0, "dopplers_hz": 0}
    return found | fixed | {"normalize": normalize}, caveats


def _times(times_s: Any) -> Array:
    times = checks.vector("times_s", times_s, tracks.MAX_TIMES, allow_complex=False)
    if (wrong := np.flatnonzero(np.diff(times) <= 0)).size:
        one, other = times[wrong[0] : wrong[0] + 2]
        raise ValueError(f"times_s must rise, but {other:.12g} follows {one:.12g}")
    return times


def _paired(
    listed: rays.Rays, times_s: Array, carrier_hz: float, keep_their_columns: bool
) -> tuple[pairing.Pairs, list[str]]:
    if keep_their_columns:
        pairs = pairing.by_column(listed, times_s)
    else:
        pairs = pairing.by_likeness(listed, times_s, carrier_hz)
    carrier_caveat = phases.carrier_caveat(listed, pairs, carrier_hz)
    if carrier_caveat and carrier_hz and not keep_their_columns:  # the phases misled the pairing
        pairs = pairing.by_likeness(listed, times_s, 0)
        carrier_caveat = phases.carrier_caveat(listed, pairs, carrier_hz) or carrier_caveat
    caveats = [
        carrier_caveat,
        phases.spacing_caveat(listed, pairs, times_s, 0 if carrier_caveat else carrier_hz),
    ]
    at_zero = np.unique(listed.snapshots[listed.delays_s == 0])
    if pairs.moves_s.any() and at_zero.size == np.unique(listed.snapshots).size:
        caveats.append(
            "every snapshot's first delay is 0, so delays and Doppler shifts are relative to "
            "the first ray's; in Sionna, give cir() normalize_delays=False"
        )
    return pairs, [each for each in caveats if each]
