# SPDX-License-Identifier: GPL-3.0-or-later
"""The gains that CDL channels emit, against sums over the rays."""

import json
import pickle

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading import AntennaArray, cli
from gnuradio.fading.profiles import catalogue

from tests.emulator.emulation import engine_for
from tests.support import DELAY_ERROR, RESAMPLER_ERROR, SIGMAS, power, white_noise

BASE = AntennaArray(1, 2, slants_deg=(-45, 45), pattern="38.901", orientation_deg=(0, 10, 0))
TERMINAL = AntennaArray(slants_deg=(0, 90), orientation_deg=(180, 0, 0))
ARRAYS = {"base": BASE, "terminal": TERMINAL, "heading_deg": (30, 90)}


def beam(azimuth_deg, name="CDL-C", **others):
    base = AntennaArray(1, 8, beams_deg=[azimuth_deg])
    return fading.cdl(name, 3e-7, base=base, normalize=False, **others)


def gains_of(channel, count):
    return channel.apply_with_gains(np.zeros((channel.n_tx(), count)))[1]


def moments(geometry, cycles):
    """E[h(t + lag) conj h(t)] of each cluster, as [cluster, link, link]: equations 7.5-22, 29."""
    angles = geometry.angles_deg
    rx, tx = (
        TERMINAL.fields(angles["aoa"], angles["zoa"]),
        BASE.fields(angles["aod"], angles["zod"]),
    )
    azimuths, zeniths = np.radians([angles["aoa"] - 30, angles["zoa"]])
    weights = geometry.powers * np.exp(2j * np.pi * cycles * np.sin(zeniths) * np.cos(azimuths))
    parts = np.einsum("cmrp,cmtq->cmpqrt", rx, tx).reshape(*weights.shape, 2, 2, -1)
    xpr = 10 ** (fading.profile_info(geometry.profile().name).recipe["rays"]["xpr_db"] / 10)
    shares, rays, direct = [[1, 1 / xpr], [1 / xpr, 1]], parts[:, 1:], parts[:, 0]
    direct = direct[:, 0, 0] - direct[:, 1, 1]
    return np.einsum(
        "cm,pq,cmpqa,cmpqb->cab", weights[:, 1:], shares, rays, rays.conj(), optimize=True
    ) + np.einsum("c,ca,cb->cab", weights[:, 0], direct, direct.conj())


@pytest.mark.parametrize("name", ["CDL-C", "CDL-D"])
def test_second_moments_over_antennas_time_and_frequency(name):
    trials, geometry = 1500, catalogue.geometry(name, 3e-7, **ARRAYS, normalize=False)
    channel = fading.Channel(1e3, 100, profile := geometry.profile(), 4, 2)
    gains = channel.apply_trials(np.zeros((trials, 4, 5)), range(trials), with_gains=True)[1]
    gains = gains.reshape(trials, len(profile), 8, -1)
    for lag, step_hz in ((0, 0), (2, 3e5), (4, 2e6)):
        turns = np.exp(-2j * np.pi * step_hz * np.array(profile.delays_s))
        later, earlier = np.einsum("c,nca->na", turns, gains[..., lag]), gains[..., 0].sum(axis=1)
        wanted = np.einsum("c,cab->ab", turns, moments(geometry, 0.1 * lag))
        powers = moments(geometry, 0).sum(axis=0).diagonal().real
        error = abs(later.T @ earlier.conj() / trials - wanted) / np.sqrt(np.outer(powers, powers))
        assert error.max() < SIGMAS / np.sqrt(trials)


def test_each_ray_is_a_tone_at_its_share_of_the_doppler():
    ratios, matrices = np.array([0.9, -0.3]), np.array([[[0.6, 0.8j]], [[0.8, -0.6]]])
    profile = fading.Profile([0], [0], clusters=fading.Cluster(ratios, matrices))
    gains = gains_of(fading.Channel(1e5, 70, profile, 2, 1), 50_000)[0, 0]
    tones = np.exp(2j * np.pi * np.outer(ratios * 70 / 1e5, np.arange(50_000)))
    found = np.linalg.lstsq(tones.T, gains.T, rcond=None)[0]
    phases = found[:, :1] / matrices[:, 0, :1]
    assert (
        abs(gains - (phases / abs(phases) * matrices[:, 0]).T @ tones).max() < 4 * RESAMPLER_ERROR
    )


@pytest.mark.parametrize(("azimuth_deg", "elements"), [(0, 8), (np.degrees(np.arcsin(1 / 4)), 0)])
def test_a_beam_at_the_line_of_sight_gains_its_elements_and_a_null_removes_it(
    azimuth_deg, elements
):
    base = AntennaArray(1, 8, beams_deg=[(azimuth_deg, 90)])
    profile = fading.cdl("CDL-D", 3e-8, base=base, k_db=80, normalize=False)
    heard = fading.Channel(1e6, 0, profile).apply(np.ones(200))
    assert power(heard[50:]) == pytest.approx(elements, abs=8 * 1e-3)  # the scatter is -80 dB


def test_a_steered_beam_gains_what_the_rays_say_and_normalizing_takes_that_out():
    geometry, draws = catalogue.geometry("CDL-C", 3e-7), 2000
    azimuths, zeniths = np.radians([geometry.angles_deg[each] for each in ("aod", "zod")])
    for azimuth_deg in (-23, 40):
        sines = np.sin(zeniths) * np.sin(azimuths) - np.sin(np.radians(azimuth_deg))
        factors = abs(np.exp(1j * np.pi * sines[..., None] * np.arange(8)).sum(axis=-1)) ** 2 / 8
        gains = gains_of(fading.Channel(1e6, None, beam(azimuth_deg), block_length=1), draws)
        assert power(gains[:, 0, 0, 20:].sum(axis=0)) == pytest.approx(
            np.sum(geometry.powers * factors), rel=SIGMAS / np.sqrt(draws)
        )
    assert fading.cdl("CDL-C", 3e-7, **ARRAYS).powers().sum() == pytest.approx(1)


@pytest.mark.parametrize("name", ["CDL-C", "CDL-D"])
@pytest.mark.parametrize("keys", [{}, {"block_length": 700}], ids=["in time", "in blocks"])
def test_changing_the_beams_blends_the_same_rays_in_a_line(name, keys):
    channel, *fixed = (fading.Channel(1e5, 70, beam(at, name), **keys) for at in (0, 0, 14, -50, 9))
    back = channel.reverse()
    channel.schedule(
        {"at_sample": sample, "profile": beam(azimuth_deg, name), "ramp_s": 0.02}
        for sample, azimuth_deg in ((3000, 14), (9000, -50), (9500, 9))
    )
    early = gains_of(channel, 4000)
    gains = np.concatenate([early, gains_of(pickle.loads(pickle.dumps(channel)), 10_000)], -1)
    corners = 3000, 5000, 9000, 9500, 11_500
    shares = [1, 0, 0, 0, 0], [0, 1, 1, 0.75, 0], [0, 0, 0, 0.25, 0], [0, 0, 0, 0, 1]
    wanted = sum(
        np.interp(np.arange(14_000), corners, share) * gains_of(each, 14_000)
        for share, each in zip(shares, fixed, strict=True)
    )
    # A product of two ramps is followed by 32 chords at the least: 1 / 32^2 of the gain.
    assert abs(gains - wanted).max() < 4 * (1 / 32**2 + RESAMPLER_ERROR)
    assert np.array_equal(gains_of(back, 14_000), gains)


def test_steering_leaves_a_seeds_cross_fade_alone_and_a_correlation_leaves_the_rays():
    steered, plain = (fading.Channel(1e5, 70, beam(0)) for _ in range(2))
    for each in (steered, plain):
        each.configure(seed=5, at_sample=1000, ramp_s=0.1)
    steered.schedule(
        {"at_sample": 5000 + 50 * n, "profile": beam(0), "ramp_s": 0.01} for n in range(12)
    )
    assert abs(gains_of(steered, 12_000) - gains_of(plain, 12_000)).max() < 4 / 32**2
    profile = fading.cdl("CDL-C", 1e-7, **ARRAYS)
    changed, plain = (fading.Channel(1e5, 70, profile, 4, 2) for _ in range(2))
    changed.set_correlation("high", at_sample=100, ramp_s=0)
    assert abs(gains_of(changed, 900) - gains_of(plain, 900)).max() < RESAMPLER_ERROR


def test_a_dict_takes_the_channels_link():
    given = {"name": "CDL-C", "delay_spread_s": 1e-7, "base": {"columns": 2}}
    assert fading.Channel(1e5, 70, given, 1, 2, link="uplink").profile().antennas() == (1, 2)


def test_the_phases_follow_the_seed_and_the_uplink_is_the_transpose():
    down, again, other = (
        gains_of(fading.Channel(1e5, 70, fading.cdl("CDL-D", 1e-7, **ARRAYS), 4, 2, seed=seed), 99)
        for seed in (1, 1, 2)
    )
    up = fading.Channel(1e5, 70, fading.cdl("CDL-D", 1e-7, **ARRAYS, link="uplink"), 2, 4, seed=1)
    assert np.array_equal(down, again) and not np.allclose(down, other, atol=0.01)
    assert np.allclose(gains_of(up, 99).swapaxes(1, 2), down, atol=1e-5)


@pytest.mark.parametrize(
    ("kind", "spread_deg", "scaling", "factor"),
    [("aod", 5, "solved", 0.3231), ("aod", 5, "ratio", 0.3493), ("zod", 1, "solved", 0.4477)],
)
def test_angles_scale_by_the_published_factors(kind, spread_deg, scaling, factor):
    keys = {"angle_spreads_deg": {kind: spread_deg}, "mean_angles_deg": {kind: 70}}
    plain = catalogue.geometry("CDL-D", 1e-8)
    angles = catalogue.geometry("CDL-D", 1e-8, **keys, angle_scaling=scaling).angles_deg[kind]
    wanted = factor * (plain.angles_deg[kind] - plain.angles_deg[kind][0, 0])
    assert angles - angles[0, 0] == pytest.approx(wanted, rel=2e-4)
    assert angles[0, 0] == pytest.approx(70, abs=1)  # the line of sight has 89% of the power


@pytest.mark.parametrize("keys", [{}, {"max_latency_s": 2e-4}], ids=["direct", "FFTs"])
@pytest.mark.parametrize("link", ["downlink", "uplink"])
def test_32_by_4_is_the_sum_over_its_gains_with_other_noise_on_each_antenna(link, keys):
    arrays = {"base": AntennaArray(4, 4, slants_deg=(45, -45)), "terminal": AntennaArray(2, 2)}
    profile = fading.cdl("CDL-D", 0, **arrays, link=link)
    n_tx, n_rx = profile.antennas()
    sent = white_noise((n_tx, 600))
    channel = fading.Channel(1e6, 5, profile, n_tx, n_rx, **keys)
    (heard, gains), late = channel.apply_with_gains(sent), channel.latency()
    assert (channel.batch_latency() > 0) == bool(keys)
    wanted = np.einsum("prtn,tn->rn", gains[..., late:], sent[:, : 600 - late])
    assert power((heard[:, late:] - wanted).ravel()) < n_tx * DELAY_ERROR**2
    noisy = fading.Channel(1e6, 5, profile, n_tx, n_rx, noise_db=0)
    back, count = noisy.reverse(), 2000
    noise = np.vstack([each.apply(np.zeros((each.n_tx(), count))) for each in (noisy, back)])
    assert abs(np.cov(noise) - np.eye(36)).max() < SIGMAS / np.sqrt(count)


def test_a_bypass_wires_the_inputs_that_a_large_array_has():
    channel = fading.Channel(1e6, 5, "flat", 4, 64, bypassed=True)
    heard = channel.apply(sent := white_noise((4, 100)))
    assert np.array_equal(heard[:4], sent) and not heard[4:].any()


def test_files_hold_a_cdl_and_older_profiles_keep_their_version(tmp_path):
    for profile, version in ((fading.cdl("CDL-E", 1e-7, **ARRAYS), 3), (fading.profile("EVA"), 1)):
        profile.save(path := tmp_path / "saved.json")
        assert json.loads(path.read_text())["version"] == version
        assert fading.Profile.load(path) == profile
        assert fading.Channel(1e6, 5, profile, 4, 2).profile() == profile


def test_the_command_and_a_scenario_give_the_arrays_samples(tmp_path):
    base = {"columns": 2, "slants_deg": [-45, 45], "pattern": 38.901, "orientation_deg": [0, 10, 0]}
    sent = white_noise((4, 2000))
    sent.T.tofile(source := tmp_path / "in.cf32")
    flags = ["--samp-rate", "1M", "--n-tx", "4", "--doppler-hz", "70"]
    flags += ["--profile", "CDL-C", "--delay-spread-s", "300n"]
    flags += ["--base", json.dumps(base), "--terminal", "slants_deg=[0, 90]", "--heading-deg", "30"]
    target, again = tmp_path / "out.sigmf-data", tmp_path / "again.cf32"
    assert cli.main(["apply", str(source), str(target), *flags, "--array-gain"]) == 0
    assert cli.main(["apply", str(source), str(again), "--like", str(target)]) == 0
    keys = {
        "base": base,
        "terminal": {"slants_deg": [0, 90]},
        "heading_deg": 30,
        "normalize": False,
    }
    reference = {"name": "CDL-C", "delay_spread_s": 3e-7} | keys
    link = {"from": "a", "to": "b", "profile": reference, "doppler_hz": 70, "seed": 0}
    channel = engine_for(tmp_path, {"a": (4, 0), "b": (0, 2)}, [link]).channels()["a:b"]
    terminal = AntennaArray(slants_deg=(0, 90))
    profile = fading.cdl("CDL-C", 3e-7, **ARRAYS | {"terminal": terminal}, normalize=False)
    wanted = fading.Channel(1e6, 70, profile, 4, 2).apply(sent)
    for heard in (
        *(np.fromfile(each, "c8").reshape(-1, 2).T for each in (target, again)),
        channel.apply(sent),
    ):
        assert np.array_equal(heard, wanted)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: fading.cdl("TDL-C", 1e-7), "has no directions"),
        (lambda: fading.cdl("CDL-C", None), "delay_spread_s is needed"),
        (lambda: fading.cdl("CDL-C", 1e-7, k_db=3), "k_db is for"),
        (
            lambda: fading.cdl("CDL-C", 1e-7, base=AntennaArray(8, 8), terminal=AntennaArray(5)),
            "256",
        ),
        (lambda: fading.cdl("CDL-D", 1e-7, angle_spreads_deg={"aod": 90}), "aod can reach about"),
        (lambda: fading.cdl("CDL-D", 1e-7, mean_angles_deg={"asd": 9}), "choose from aod"),
        (lambda: fading.Channel(1e6, 5, beam(0), 2, 2), "is for n_tx=1 and n_rx=1, but"),
        (lambda: fading.Channel(1e6, 5, "flat", 64, 5), "n_tx times n_rx"),
        (lambda: fading.Cluster([1], [[[2]]]), "mean power of 1, got 4"),
    ],
)
def test_mistakes_are_named(make, cause):
    with pytest.raises(ValueError, match=cause):
        make()


def test_a_correlation_is_told_to_have_no_effect():
    profile = fading.cdl("CDL-C", 1e-7, **ARRAYS)
    with pytest.warns(UserWarning, match="correlation has no effect"):
        high = fading.Channel(1e6, 5, profile, 4, 2, correlation="high")
    assert np.array_equal(gains_of(high, 9), gains_of(fading.Channel(1e6, 5, profile, 4, 2), 9))
