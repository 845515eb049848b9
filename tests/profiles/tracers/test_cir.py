# SPDX-License-Identifier: GPL-3.0-or-later
"""Profile.from_cir, by what a channel emits between the snapshots."""

import re

import numpy as np
import pytest
from gnuradio import fading

from .drives import CARRIER_HZ, EXACT_DB, RATE, TIMES_S, Drive, emitted, error_db, shuffled, traced

pytestmark = pytest.mark.filterwarnings("error")
A, TAU = Drive().at(TIMES_S)


@pytest.mark.parametrize("drive", [Drive(), Drive(40, 1, 1), Drive(12, 3, 2, speed=30)])
def test_rays_in_any_order_are_followed_between_snapshots(drive):
    profile = traced(*shuffled(*drive.at(TIMES_S)), TIMES_S + 100)
    assert len(profile) == drive.rays
    assert error_db(profile, drive.at, rate=200_000, tone_hz=50_000) < EXACT_DB


def test_uneven_steps_and_a_drive_that_starts_from_rest():
    times_s = np.cumsum([0, 0.02, 0.01, 0.03, 0.02, 0.015, 0.025, 0.02, 0.03, 0.03])

    def truth(times_s):
        return Drive().at(times_s**2)

    assert error_db(traced(*shuffled(*truth(times_s)), times_s), truth) < EXACT_DB


@pytest.mark.parametrize("padding", [(0, -1), (1, np.nan), (0, 0), (np.nan, 1e-6)])
def test_rays_fade_in_and_out_and_share_a_path(padding):
    heard = np.ones(TAU.shape)
    heard[3:, 0] = heard[:6, 1] = heard[9:, 1] = heard[:4, 2] = 0

    def truth(times_s):
        a, tau = Drive().at(times_s)
        fades = np.transpose([np.interp(times_s, TIMES_S, each) for each in heard.T])
        return a * fades[:, None, None], tau

    a, tau = np.where(heard[:, None, None], A, padding[0]), np.where(heard, TAU, padding[1])
    profile = traced(*shuffled(a, tau))
    assert len(profile) == 7
    assert error_db(profile, truth) < -45  # a fading ray keeps its last Doppler shift


def test_a_death_and_a_birth_in_one_step_are_not_paired():
    tau, a = TAU.copy(), A.copy()
    other_a, other_tau = Drive(seed=5).at(TIMES_S)
    a[5:, ..., 0], tau[5:, 0] = other_a[5:, ..., 0], other_tau[5:, 0]
    response = emitted(traced(a, tau), 0.2)[200:, 0, 0]
    spectrum = abs(np.fft.fft(response * np.hanning(response.size))) ** 2
    is_beyond = abs(np.fft.fftfreq(response.size, 1 / RATE)) > 500  # the Doppler is 117 Hz
    assert spectrum[is_beyond].sum() < 1e-5 * spectrum.sum()


def test_two_snapshots_tell_a_fast_ray_from_another_ray():
    def satellite(times_s):
        tau = 3e-3 + 2e-6 * times_s[:, None]
        return np.exp(-2j * np.pi * CARRIER_HZ * tau)[:, None, None], tau

    profile = traced(*satellite(TIMES_S[:2]), TIMES_S[:2])
    assert error_db(profile, satellite, end_s=0.02) < EXACT_DB
    with pytest.warns(UserWarning, match="too far apart"):
        assert len(traced([[1], [0.8j]], [[1e-6], [1.04e-6]], TIMES_S[:2])) == 2


def test_the_mean_power_is_1_with_an_outage_and_the_last_snapshot_holds():
    a, tau = Drive(1, 1, 1).at(TIMES_S)
    tau[4:7] = -1
    response = emitted(traced(a, tau, normalize=True), 0.25)[:, 0, 0]
    assert np.mean(abs(response[:4000]) ** 2) == pytest.approx(1, abs=0.01)  # the filters' start
    assert not response[1610:2390].any()
    assert np.ptp(abs(response[4010:] - response[-1])) < 1e-5


@pytest.mark.parametrize("antennas", [(1, 1), (2, 3)])
def test_one_snapshot_is_static(antennas):
    a, tau = Drive(8, *antennas).at([0])
    profile = traced(a[0], tau[0], None)
    assert error_db(profile, lambda t: Drive(8, *antennas).at(0 * t), tone_hz=4000) < EXACT_DB
    assert profile == traced(a, tau, [3.0]) == traced(a, tau, None)


def sionna(a, tau):
    """Snapshots stacked as [times, rx, rx_ant, tx, tx_ant, paths, 1] and [times, rx, tx, paths]."""
    return a[:, None, :, None, :, :, None], tau[:, None, None]


SIONNA_A, SIONNA_TAU = sionna(A, TAU)


@pytest.mark.parametrize(
    ("a", "tau"),
    [
        (A, np.broadcast_to(TAU[:, None, None], A.shape)),
        (A.tolist(), TAU.tolist()),
        (SIONNA_A, SIONNA_TAU),
        (SIONNA_A[..., 0], SIONNA_TAU),
        (SIONNA_A[:, None], SIONNA_TAU[:, None]),
        (SIONNA_A, np.broadcast_to(TAU[:, None, None, None, None], SIONNA_A.shape[:-1])),
        ((SIONNA_A.real, SIONNA_A.imag), SIONNA_TAU),
        ([(each.real, each.imag) for each in SIONNA_A], list(SIONNA_TAU)),
    ],
)
def test_other_shapes_give_the_same_profile(a, tau):
    assert traced(a, tau) == traced(A, TAU)


def test_a_list_of_snapshots_may_differ_in_rays():
    counts = [8, 8, 7, 7, 0, 6, 6, 8, 8, 8, 8]
    a = [each[..., :count, :] for each, count in zip(SIONNA_A, counts, strict=True)]
    tau = [each[..., :count] for each, count in zip(SIONNA_TAU, counts, strict=True)]
    assert traced(a, tau) == traced(A, np.where(np.arange(8) < np.c_[counts], TAU, -1))


@pytest.mark.parametrize("batch", [(), (1,)])
def test_sionnas_own_time_steps_keep_their_columns(batch):
    def truth(times_s):
        turning = np.exp(2j * np.pi * np.outer(times_s, [10, -9]))
        return turning[:, None, None], np.zeros(turning.shape)

    a = truth(TIMES_S)[0].T.reshape(*batch, 1, 1, 1, 1, 2, -1)
    assert error_db(traced(a, np.zeros((*batch, 1, 1, 2)), carrier_hz=None), truth) < EXACT_DB


def test_one_of_several_receivers_is_chosen():
    a, tau = np.hstack([SIONNA_A * 2, SIONNA_A]), np.hstack([SIONNA_TAU * 2, SIONNA_TAU])
    assert traced(a, tau, receiver=1) == traced(A, TAU)
    with pytest.raises(ValueError, match="2 receivers, so choose"):
        traced(a, tau)


def test_links_whose_columns_hold_different_rays_get_their_own():
    a, tau = A.copy(), np.broadcast_to(TAU[:, None, None], A.shape).copy()
    a[:, 1], tau[:, 1] = A[:, 1, :, ::-1], tau[:, 1, :, ::-1].copy()
    with pytest.warns(UserWarning, match="each link gets rays of its own"):
        profile = traced(a, tau)
    assert error_db(profile, Drive().at, tone_hz=5000) < EXACT_DB


PASSBAND = A * np.exp(2j * np.pi * CARRIER_HZ * TAU)[:, None, None]


def test_the_carriers_phase_can_be_added():
    assert error_db(traced(PASSBAND, TAU, add_carrier_phase=True), Drive().at) < EXACT_DB


def test_of_400_rays_the_weakest_are_dropped_and_their_power_is_named():
    drive, times_s = Drive(400, 2, 1), TIMES_S[:4]
    a, tau = drive.at(times_s)
    powers = np.sum(abs(a) ** 2, axis=(0, 1, 2))
    kept = np.argsort(powers)[-256:]
    with pytest.warns(UserWarning, match="weakest are dropped") as caught:
        profile = traced(*shuffled(a, tau), times_s)
    percent = float(re.search(r"([\d.]+)%", str(caught[0].message))[1])
    assert percent == pytest.approx(100 - 100 * powers[kept].sum() / powers.sum(), rel=0.01)
    assert error_db(profile, lambda t: [x[..., kept] for x in drive.at(t)], end_s=0.06) < EXACT_DB


FIRST_S = TAU.min(axis=1, keepdims=True)


@pytest.mark.parametrize(
    ("a", "tau", "others", "caveat"),
    [
        (A, TAU, {"carrier_hz": None}, "give carrier_hz"),
        (A, TAU, {"carrier_hz": 3.5}, "do not follow the delays"),
        (A, TAU, {"carrier_hz": 2.6e9}, "do not follow the delays"),
        (PASSBAND, TAU, {}, "lack the carrier's phase"),
        (A.conj(), TAU, {}, "conjugate"),
        (A, (TAU + 4e-3).astype(np.float32), {}, "too coarse"),
        (A, TAU.round(9), {}, "do not follow the delays|too far apart"),
        (20 * np.log10(abs(A)), TAU, {}, "in dB"),
        (A, TAU * 1e6, {}, "ns or µs"),
        (*shuffled(*Drive().at(TIMES_S * 200)), {}, "too far apart"),
        (A * np.exp(2j * np.pi * CARRIER_HZ * FIRST_S)[:, None, None], TAU - FIRST_S, {}, "=False"),
        (A, TAU, {"max_paths": 3}, "do not fit into 3 paths"),
    ],
)
def test_caveats(a, tau, others, caveat):
    with pytest.warns(UserWarning) as caught:
        traced(a, tau, **others)
    assert re.search(caveat, " ".join(str(each.message) for each in caught))


@pytest.mark.parametrize(
    ("a", "tau", "times_s", "cause"),
    [
        (A, TAU, None, "times_s is missing"),
        (A, TAU, TIMES_S[1:], "first axis"),
        (A, TAU, TIMES_S[::-1], "must rise"),
        (A, TAU.T, TIMES_S, "must have shape"),
        (A[:, 0], TAU, TIMES_S, "must have shape"),
        (TAU, A, TIMES_S, "tau must hold real"),
        (A, TAU * 1e9, TIMES_S, "ns or µs"),
        (A, -TAU, TIMES_S, "no ray is ever present"),
        (A + np.inf, TAU, TIMES_S, "linear gains"),
        (np.ones((65, 1, 1)), [0], None, "64 antennas"),
        (np.repeat(SIONNA_A, 11, axis=-1), SIONNA_TAU, TIMES_S, "could be time"),
        ([A[0], A[1, :1]], list(TAU[:2]), [0, 1], r"one \(n_rx, n_tx\)"),
    ],
)
def test_refusals(a, tau, times_s, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        traced(a, tau, times_s)


@pytest.mark.parametrize("change", ["swap", "move up", "replace"])
def test_from_tracks_warns_of_a_column_that_changes_its_ray(change):
    tau = TAU.copy()
    fading.Profile.from_tracks(TIMES_S, tau, 0, carrier_hz=CARRIER_HZ)
    if change == "swap":
        tau[5:, :2] = TAU[5:, 1::-1]
    elif change == "move up":
        tau[5:, :-1], tau[5:, -1] = TAU[5:, 1:], np.nan
    else:
        tau[5:, 0] += 3e-7
    with pytest.warns(UserWarning, match=r"path 0 seems to change its ray after 0\.08 s"):
        fading.Profile.from_tracks(TIMES_S, tau, 0, carrier_hz=CARRIER_HZ)


def test_from_tracks_tells_rays_that_cross_from_rays_sorted_by_delay():
    tau = 1e-6 + np.outer(TIMES_S - 0.105, [3e-8, -2e-8])
    fading.Profile.from_tracks(TIMES_S, tau, 0, carrier_hz=CARRIER_HZ)
    with pytest.warns(UserWarning, match="change its ray"):
        fading.Profile.from_tracks(TIMES_S, np.sort(tau), 0, carrier_hz=CARRIER_HZ)
