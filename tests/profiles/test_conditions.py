# SPDX-License-Identifier: GPL-3.0-or-later
"""The catalogue's conditions: each that moves on emitted samples, against its formula."""

import json
import math
from itertools import pairwise

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading import cli
from gnuradio.fading.profiles import catalogue, entries
from scipy import special

from tests.support import bound, white_noise

LIGHT = 299_792_458
DELAY_ERROR = 10 ** (-50 / 20)
# (Ds, Dmin, km/h, Doppler), from the tables that the catalogue names.
SINGLE_TAP = {
    "HST": (300, 2, 300, 750),
    "HST-750": (300, 2, 300, 750),
    "HST-972": (300, 2, 500, 972),
    "HST-1000": (300, 2, 300, 1000),
    "HST-1667": (300, 2, 500, 1667),
    "HST1": (1000, 50, 350, 1340),
    "HST3": (300, 2, 300, 1150),
    "HST1-LTE500a": (1000, 50, 500, 1944),
    "HST3-LTE500a": (300, 2, 500, 1944),
    "HST1-LTE500b": (1000, 50, 500, 1750),
    "HST3-LTE500b": (300, 2, 500, 1750),
    **{
        f"HST{scenario}-NR{speed}-{spacing}kHz": (*place, speed, doppler)
        for scenario, place in ((1, (700, 150)), (3, (300, 2)))
        for speed, dopplers in ((350, (1340, 2334)), (500, (1740, 3334)))
        for spacing, doppler in zip((15, 30), dopplers, strict=True)
    },
}


def carrier(profile, rate, seconds):
    """What becomes of a constant, and the times of its samples."""
    times = np.arange(int(rate * seconds)) / rate
    return fading.Channel(rate, None, profile).apply(np.ones(times.size)), times


def shift_hz(samples, rate):
    return np.angle(samples[1:] * samples[:-1].conj()) * rate / (2 * np.pi)


@pytest.mark.parametrize("name", SINGLE_TAP)
def test_the_trains_doppler_over_two_periods(name):
    ds, dmin, kmh, peak = SINGLE_TAP[name]
    v, rate = kmh / 3.6, 4 * peak
    out, times = carrier(name, rate, 4 * ds / v)
    t = (times[1:] - 0.5 / rate) % (2 * ds / v)
    along = np.where(t <= ds / v, ds / 2 - v * t, -1.5 * ds + v * t)
    assert abs(shift_hz(out, rate) - peak * along / np.hypot(dmin, along)).max() < 0.01 * peak
    assert abs(abs(out) - 1).max() < DELAY_ERROR


@pytest.mark.parametrize("peak", [870, 1667])
def test_dps_follows_the_nearest_mast(peak):
    v = 500 / 3.6
    out, times = carrier(f"HST-DPS-{peak}", 4 * peak, 2.1 * 700 / v)
    distances = abs(v * times - 700 * np.floor(v * times / 700 + 0.5) - 150j)
    assert abs(out - np.exp(-2j * np.pi * peak * distances / v)).max() < 0.01


@pytest.mark.parametrize(
    ("name", "ds", "dmin", "kmh", "peak"),
    [("HST-SFN-872", 1000, 50, 350, 872), ("HST-SFN-870", 700, 150, 500, 870)],
)
def test_sfn_powers_delays_and_phases(name, ds, dmin, kmh, peak):
    """Over two laps. Then on a railway a hundred times the size, where the delays show."""
    v, rate = kmh / 3.6, 4000

    def check(profile, scale):
        times = np.arange(int(8.1 * ds / v * rate)) / rate
        channel = fading.Channel(rate, None, profile)
        out, gains = channel.apply_with_gains(np.exp(2j * np.pi * 1000 * times))
        masts = np.floor(v * times / ds) + np.arange(-1, 3)[:, None]
        d = abs(v * times - masts * ds - 1j * dmin)
        wanted = np.sqrt(d**-2 / (d**-2).sum(axis=0)) * np.exp(-2j * np.pi * peak * d / v)
        late = times - channel.latency() / rate - scale * d / LIGHT
        # A sample that falls on a hand-over may belong to either side.
        clear = (abs((v * times / ds + 0.5) % 1 - 0.5) > 1e-9) & (times > 0.1)
        by_mast = np.take_along_axis(gains, masts.astype(int) % 4, axis=0)
        assert abs(by_mast - wanted)[:, clear].max() < 0.01
        assert (
            abs(out - (wanted * np.exp(2j * np.pi * 1000 * late)).sum(axis=0))[clear].max() < 0.02
        )

    check(name, 1)
    if dmin == 150:
        check(
            fading.high_speed_train(
                spacing_m=100 * ds,
                track_distance_m=100 * dmin,
                speed_kmh=100 * kmh,
                doppler_hz=peak,
                kind="sfn",
            ),
            100,
        )


@pytest.mark.parametrize(
    ("name", "swing_us", "pace"),
    [
        ("moving-UMTS", 5, 0.04),
        ("moving-LTE-1", 10, 0.04),
        ("moving-LTE-2", 10, 0.13),
        ("moving-NR-X-15kHz", 10, 0.04),
        ("moving-NR-X-30kHz", 5, 0.08),
        ("moving-NR-Y-15kHz", 10, 0.13),
        ("moving-NR-Y-30kHz", 5, 0.26),
        ("moving-NR-Y-120kHz", 1.25, 1.04),
        ("moving-NR-Z-15kHz", 10, 0.18),
        ("moving-NR-Z-30kHz", 5, 0.36),
    ],
)
def test_moving_propagation(name, swing_us, pace):
    """The rate is raised for a moment at each of some times, to resolve microseconds."""
    slow, fast = 1000, 400_000
    profile = fading.profile(name)
    channel = fading.Channel(slow, None, profile, max_delay_s=1e-3)
    moves = np.array([0, 1] if "UMTS" in name else [1] * len(profile))
    tone = np.exp(0.5j * np.pi * np.arange(200))
    for _ in range(7):
        channel.apply(np.zeros(int(slow * 2 / pace)))
        channel.set_samp_rate(fast)
        out, gains = channel.apply_with_gains(tone)
        extra = swing_us * 1e-6 / 2 * (1 + np.sin(pace * channel.readings()["time_s"]))
        late = (np.array(profile.delays_s) + moves * extra) * fast + channel.latency()
        wanted = gains[:, -1] @ np.exp(-0.5j * np.pi * late) * tone[-1]
        assert abs(out[-1] - wanted) < DELAY_ERROR * abs(gains[:, -1]).sum()
        channel.set_samp_rate(slow)
    fades = {"moving-LTE-1": "ETU200", "moving-NR-X": "TDLC300-400"}
    for like in (fading.profile(v) for k, v in fades.items() if name.startswith(k)):
        assert (profile.powers_db, channel.doppler_hz()) == (like.powers_db, like.doppler_hz)


def test_birth_and_death_in_emitted_impulses():
    def taps(seed):
        """The delays in the middle of each dwell, in microseconds."""
        channel = fading.Channel(1e6, None, "birth-death", seed=seed)
        dwell = np.zeros(191_000, np.complex64)
        dwell[95_000] = 1
        for _ in range(12):
            response = channel.apply(dwell)[95_000 + channel.latency() :][:11]
            found = np.flatnonzero(abs(response) > 0.1)
            assert response[found] == pytest.approx([0.5**0.5] * 2, abs=DELAY_ERROR)
            yield set(found)

    first = list(taps(0))
    assert first != list(taps(1))
    # The path that stays is the one that jumped last.
    stays = [early & late for early, late in pairwise(first)]
    assert all(stays)
    assert not any(len(a) == 1 and a == b for a, b in pairwise(stays))


def test_the_whole_table_of_births():
    one, two = (each.arguments() for each in fading.profile("birth-death").trajectories)
    middles = (np.arange(8192) + 0.5) * 0.191
    a, b = (np.rint(np.interp(middles, t["times_s"], t["delays_s"]) * 1e6) for t in (one, two))
    assert (a != b).all()
    assert (a[1::2] == np.roll(a, -1)[1::2]).all()
    assert (b[::2] == b[1::2]).all()
    counts = np.bincount(((a - b)[1::2] % 11).astype(int))[1:]
    assert abs(counts - 409.6).max() < 4 * math.sqrt(4096 * 0.1 * 0.9)


@pytest.mark.parametrize("name", ["static", "HST-750"])
def test_the_static_matrix(name):
    _, gains = fading.Channel(1e4, None, name, 2, 2).apply_with_gains(np.ones((2, 50)))
    assert gains[0, ..., -1] / gains[0, 0, 0, -1] == pytest.approx(np.array([[1, 1j], [1, -1j]]))


def test_every_name_makes_a_channel_and_says_how_it_was_checked():
    for name in fading.profile_names():
        profile = fading.profile(name, 1e-7 if catalogue.needs_delay_spread(name) else None)
        needs = profile.needs_doppler()
        assert np.isfinite(fading.Channel(1e5, 9 if needs else None, profile).apply([1] * 99)).all()
        assert profile.name == fading.profile_info(name.lower().replace("-", " ")).name == name
        assert fading.profile_info(name).checked in entries.CHECKED


@pytest.mark.parametrize(
    ("name", "base", "doppler_hz", "is_listed"),
    [
        ("EVA70", "EVA", 70, True),
        ("epa 5 Hz", "EPA", 5, True),
        ("TDLA30-10", "TDLA30", 10, True),
        ("tdla3010", "TDLA30", 10, True),
        ("NTN-TDLC5-1200", "NTN-TDLC5", 1200, True),
        ("EVA7.0", "EVA", 7, False),
        ("ETU7.5", "ETU", 7.5, False),
        ("TDLA30-1.0", "TDLA30", 1, False),
        ("TDLA10-30", "TDLA10", 30, False),
    ],
)
def test_a_name_sets_its_doppler(name, base, doppler_hz, is_listed):
    channel = fading.Channel(1e6, 333, "EVA")
    channel.set_profile(name)
    assert (channel.doppler_hz(), channel.delays_s()) == (doppler_hz, fading.profile(base).delays_s)
    assert ("not a listed one" not in fading.profile(name).standard) == is_listed


@pytest.mark.parametrize("name", ["TDLA300", "TDL-C100", "HST-751", "SUI-7", "EVA70-5", "MPP2"])
def test_names_that_mean_nothing(name):
    with pytest.raises(ValueError, match=r"unknown profile .* nearest"):
        fading.profile(name)


def test_a_familys_name_gives_its_members():
    with pytest.raises(ValueError, match="V2V_rural_LOS"):
        fading.profile("802.11p")


@pytest.mark.parametrize(
    ("name", "spread_ns"),
    [("TDLD30", 30), ("TDLC60", 60), ("TDLA10", 10), ("TDLD10", 10), ("NTN-TDLA100", 100)],
)
def test_delay_lines_have_the_spread_in_their_name(name, spread_ns):
    assert round(fading.profile(name).rms_delay_spread_s() * 1e9) == spread_ns


@pytest.mark.parametrize("name", ["TDL-D", "TDL-E"])
def test_k_over_all_the_scatter(name):
    scaled, table = fading.profile(name, 1e-7, k_db=20), fading.profile(name, 1e-7)
    scatter, before = (p.powers() / (1 + np.array(p.k_factors)) for p in (scaled, table))
    assert 1 / scatter.sum() - 1 == pytest.approx(100)
    assert scatter / scatter.sum() == pytest.approx(before / before.sum())
    assert scaled.rms_delay_spread_s() == pytest.approx(1e-7, abs=1e-16)
    channel = fading.Channel(1e6, 5, "EVA")
    channel.configure(profile={"name": name, "k_db": 20}, delay_spread_s=1e-7)
    assert channel.profile() == scaled
    with pytest.raises(ValueError, match="k_db is for TDL-D"):
        fading.profile("TDL-A", 1e-7, k_db=20)


def test_each_scattered_path_between_vehicles_has_half_of_jakes_spectrum():
    rate, n = 4000, 2**16
    _, gains = fading.Channel(rate, None, "V2V_highway_NLOS").apply_with_gains(np.ones(n))
    assert np.ptp(gains[0].real) == np.ptp(gains[0].imag) == 0
    for gain, doppler_hz in zip(gains[1:], [689, -492, 886], strict=True):
        angles = 2 * np.pi * doppler_hz / rate * np.arange(400)
        wanted = special.j0(angles) + 1j * special.struve(0, angles)
        found = [np.vdot(gain[:-lag], gain[lag:]) / np.vdot(gain, gain) for lag in range(1, 9)]
        assert abs(found - wanted[1:9]).max() < bound(wanted, n)


def test_broadcast_channels():
    f1, p1, drm = map(fading.profile, ("DVB-T F1", "DVB-T P1", "DRM-6"))
    assert f1.powers()[0] == pytest.approx(10 / 11)
    _, gains = fading.Channel(1e7, None, p1).apply_with_gains(np.ones(9))
    assert gains[2, -1] / gains[0, -1] == pytest.approx(
        0.407163 / 0.057662 * np.exp(-1j * (5.86447 - 4.855121)), rel=1e-5
    )
    assert drm.powers() / drm.powers()[1] == pytest.approx(np.square([0.5, 1, 0.25, 0.0625]))


@pytest.mark.parametrize(
    ("level", "link", "n_tx", "n_rx", "row"),
    [
        ("high", "uplink", 2, 4, [1, 0.9883, 0.9542, 0.8999, 0.8999, 0.8894, 0.8587, 0.8099]),
        ("medium", "uplink", 2, 4, [1, 0.9884, 0.9543, 0.9, 0.3, 0.2965, 0.2863, 0.27]),
        ("medium", "uplink", 4, 4, [1, 0.9882, 0.9541, 0.8999, 0.8747, 0.8645, 0.8347, 0.7872]),
        ("high", "downlink", 4, 1, [1, 0.9883, 0.9542, 0.8999]),
        ("medium_b", "downlink", 2, 2, [1, 0.005154, 0.3, 0.0015]),
        ("medium_c", "downlink", 2, 2, [1, 0.07179, 0, 0]),
        ("xpol_low", "uplink", 1, 2, [1, 0]),
    ],
)
def test_correlation_levels_to_the_printed_digit(level, link, n_tx, n_rx, row):
    found = fading.spatial_correlation(level, n_tx, n_rx, link)[0, : len(row)]
    assert found == pytest.approx(row, abs=6e-5)


def test_cross_polarised_antennas_by_the_standards_permutation():
    g, n_tx, n_rx = 0.2, 4, 4
    gamma = [[1, 0, -g, 0], [0, 1, 0, g], [-g, 0, 1, 0], [0, g, 0, 1]]
    p = np.zeros((16, 16))
    for t, r in np.ndindex(n_tx // 2, n_rx):
        p[t * n_rx + r, 2 * t * n_rx + r] = p[(t + 2) * n_rx + r, (2 * t + 1) * n_rx + r] = 1
    wanted = p @ np.kron(np.kron([[1, 0.3], [0.3, 1]], gamma), [[1, 0.6], [0.6, 1]]) @ p.T
    assert fading.spatial_correlation("xpol_medium", n_tx, n_rx) == pytest.approx(wanted)
    with pytest.raises(ValueError, match="in pairs"):
        fading.mimo_channel(1e6, 5, "EPA", 2, 3, correlation="xpol_high")


def test_the_command_searches_and_scales(capsys):
    def printed(*arguments):
        assert cli.main(["profiles", *arguments]) == 0
        return capsys.readouterr().out

    found = json.loads(printed("--search", "train sfn", "--json"))
    assert [each["name"] for each in found] == ["HST-SFN-872", "HST-SFN-870", "HST-SFN-1667"]
    assert {each["checked"] for each in found} == {"text+implementation"}
    assert "xpol_high" in printed("--search", "correlation")
    (scaled,) = json.loads(printed("TDL-D", "--k-db", "20", "--json"))
    assert tuple(scaled["k_factors"]) == fading.profile("TDL-D", 1e-7, k_db=20).k_factors
    assert cli.main(["profiles", "--search", "nowhere"]) == 1


@pytest.mark.parametrize("name", ["HST-750", "SUI-3", "EVA70"])
def test_apply_needs_no_doppler_beside_such_a_name(tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    sent = white_noise(5000)
    sent.tofile("in.cf32")
    assert cli.main(["apply", "in.cf32", "out.cf32", "--samp-rate", "1e6", "--profile", name]) == 0
    wanted = fading.Channel(1e6, None, name).apply(sent)
    assert np.array_equal(np.fromfile("out.cf32", np.complex64)[: sent.size], wanted)
