# SPDX-License-Identifier: GPL-3.0-or-later
"""What a capture of the probe says of the radios and the cable."""

import math
from typing import NamedTuple

import numpy as np

from . import echoes
from .capture import Capture
from .probe import Probe

_SATURATED, _MOST_SATURATED_SHARE = 0.98, 1e-3
_DAMAGED_RATIO, _DAMAGED_FLOOR = 4, 0.01  # of a block's error, over the usual one and the signal
_FEWEST_ECHOES = 4
_LEAST_STEP = 0.5  # samples


class Findings(NamedTuple):
    delay_s: float
    shortest_delay_s: float
    longest_delay_s: float
    delay_drift_ppm: float
    gain_db: float
    frequency_offset_hz: float
    snr_db: float
    delay_steps: int
    blocks: int
    damaged_blocks: int


def _db(ratio: float) -> float:
    return 10 * math.log10(ratio) if ratio else -math.inf


def measure(probe: Probe, capture: Capture, samp_rate: float) -> Findings:
    """`capture` starts at the stated delay. Raises RuntimeError if too little came back."""
    # By magnitude, since the emulator's own LO offset turns I and Q.
    if (share := np.mean(abs(capture.blocks) > _SATURATED)) > _MOST_SATURATED_SHARE:
        raise RuntimeError(
            f"the receiver is saturated: {share:.1%} of its samples are at full scale; "
            "add an attenuator, or lower --tx-gain-db or --rx-gain-db"
        )
    found = echoes.find(probe, capture.blocks, capture.positions)
    # The delay may be longer than was stated, and the first echo may begin within its block.
    first = next((number for number, each in enumerate(found) if each), len(found))
    heard = [each for each in found[first + 1 :] if each]
    if len(heard) < _FEWEST_ECHOES:
        raise RuntimeError(
            f"{'too little of the' if any(found) else 'no'} signal came back, and the receiver "
            f"is at {_db(float(np.mean(abs(capture.blocks) ** 2))):.1f} dBFS; check the cable, "
            "the antennas and the gains, or raise --duration-s if the delay may be long"
        )
    if (snr := float(np.median([each.snr for each in heard]))) < 1:
        raise RuntimeError(
            f"the signal came back {-_db(snr):.1f} dB under the noise, too weak to measure; "
            "take an attenuator out, or raise --tx-gain-db or --rx-gain-db"
        )
    whole = [each for each in heard if 1 / each.snr <= _DAMAGED_RATIO / snr + _DAMAGED_FLOOR]
    positions, delays, offsets, gains, _ = np.array(whole).T
    # The probe repeats, so of the delays that fit, take the one nearest to that which was stated.
    least = max(0, capture.positions.start - probe.cycle / 2)
    delays = least + (delays - least) % probe.cycle
    moves, spans = np.diff(delays), np.diff(positions)
    usual = np.sort(moves / spans)[len(moves) // 2]
    is_step = abs(moves - usual * spans) > _LEAST_STEP
    blocks = len(found) - first - 1
    return Findings(
        delay_s=float(np.sort(delays)[len(delays) // 2] / samp_rate),
        shortest_delay_s=float(delays.min() / samp_rate),
        longest_delay_s=float(delays.max() / samp_rate),
        delay_drift_ppm=float(1e6 * moves[~is_step].sum() / spans[~is_step].sum()),
        gain_db=_db(float(np.median(gains))),
        frequency_offset_hz=float(offsets.mean() * samp_rate),
        snr_db=_db(snr),
        delay_steps=int(np.count_nonzero(is_step)),
        blocks=blocks,
        damaged_blocks=blocks - len(whole),
    )
