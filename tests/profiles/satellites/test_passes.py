# SPDX-License-Identifier: GPL-3.0-or-later
"""The samples of a pass, against SGP4 used directly; and what a pass refuses."""

import importlib.util
import pickle
import re
import sys
from datetime import datetime, timedelta, timezone

import numpy as np
import pytest
from gnuradio import fading

from tests.blocks.companion.canvas import program
from tests.profiles.satellites.orbits import (
    EPOCH,
    FAR_SIDE,
    LIGHT,
    LOW,
    OVAL,
    SITE,
    STATIONARY,
    elements,
    seen,
)
from tests.support import need, run

RISEN = EPOCH + timedelta(seconds=2810)  # LOW is up for 647 s more, and reaches 82 degrees
HIGH = EPOCH + timedelta(seconds=3125)


@pytest.fixture(autouse=True)
def _skyfield():
    need(importlib.util.find_spec("skyfield"), "Skyfield")


def a_pass(tle=LOW, site=SITE, **given):
    return fading.satellite_pass(
        tle, *site, **{"start": HIGH, "duration_s": 10, "carrier_hz": 1e6} | given
    )


def heard(profile, rate, seconds, tone_hz=0.0, **settings):
    sent = np.exp(2j * np.pi * tone_hz * np.arange(int(rate * seconds)) / rate)
    return fading.Channel(rate, None, profile, **settings).apply(sent).astype(complex)


@pytest.mark.parametrize(
    ("tle", "start", "seconds", "carrier_hz", "rate"),
    [
        (LOW, RISEN, 640, 10e6, 500),
        (LOW, HIGH - timedelta(seconds=5), 10, 2.2e9, 120e3),  # where the shift is steepest
        (OVAL, EPOCH + timedelta(seconds=900), 3600, 2e6, 50),
    ],
)
def test_the_emitted_doppler_is_sgp4s(tle, start, seconds, carrier_hz, rate):
    profile = a_pass(tle, start=start, duration_s=seconds, carrier_hz=carrier_hz, altitude_m=500)
    samples = heard(profile, rate, seconds)
    step = samples.size // 500
    marks = np.arange(step, samples.size, step)
    emitted_hz = (
        np.diff(np.unwrap(np.angle(samples[step:]))[marks - step]) * rate / step / 2 / np.pi
    )
    middles_s = (marks[1:] - step / 2) / rate
    true_hz = -seen(tle, start, middles_s, altitude_m=500)[1] / LIGHT * carrier_hz
    error = abs(emitted_hz - true_hz).max() / abs(true_hz).max()
    print(f"the Doppler errs by {error:.1e} of its peak, {abs(true_hz).max():.1f} Hz")
    assert error < 1e-3


def test_the_emitted_delay_and_level_follow_the_range():
    rate, tone_hz, marks = 500, 50, np.arange(500, 320_000, 500)
    profile = a_pass(start=RISEN, duration_s=640)
    plain, tone = (heard(profile, rate, 640, each)[marks] for each in (0, tone_hz))
    range_m = seen(LOW, RISEN, marks / rate)[0]
    late_s = range_m / LIGHT + fading.Channel(rate, None, profile).latency() / rate
    wanted = np.exp(2j * np.pi * tone_hz * (marks / rate - late_s))
    filter_error = 10 ** (-50 / 20)
    assert abs(tone / plain - wanted).max() < 2 * filter_error
    assert abs(plain) == pytest.approx(range_m.min() / range_m, rel=filter_error)
    # Between its rows, the profile's delay is within 1 ns of the range's.
    rows = profile.trajectories[0].arguments()
    delays_s = profile.delays_s[0] + np.interp(marks / rate, rows["times_s"], rows["delays_s"])
    assert abs(delays_s - range_m / LIGHT).max() < 1e-9


def test_the_whole_loss_is_kept_on_request_and_the_snr_holds_at_the_nearest_point():
    range_km = seen(LOW, HIGH, [5.0])[0][0] / 1e3
    loss_db = 32.448 + 20 * np.log10(range_km * 10)  # Friis, in km and MHz
    profile = a_pass(carrier_hz=10e6, normalize=False)
    assert 20 * np.log10(abs(heard(profile, 500, 6)[2500])) == pytest.approx(-loss_db, abs=0.03)
    assert f"path loss {loss_db:.1f} to" in profile.standard
    noisy = heard(profile, 500, 10, snr_db=10, input_db=0) - heard(profile, 500, 10)
    noise_db = 10 * np.log10(np.mean(abs(noisy) ** 2))
    assert noise_db == pytest.approx(-loss_db - 10, abs=5 * 4.35 / np.sqrt(noisy.size))


def test_it_is_silent_below_the_horizon_between_passes_and_after_the_end():
    start, rate, seconds = EPOCH + timedelta(seconds=2700), 50, 6300
    with pytest.warns(UserWarning, match=r"below 5 degrees.*silent, from 0.0 to \S+ s and from"):
        profile = a_pass(start=start, duration_s=seconds, min_elevation_deg=5)
    times_s = np.arange(0.5, seconds + 50, 4)
    is_heard = heard(profile, rate, seconds + 50)[(times_s * rate).astype(int)] != 0
    assert (is_heard == ((seen(LOW, start, times_s)[2] > 5) & (times_s < seconds))).all()
    assert np.count_nonzero(np.diff(is_heard)) == 4
    assert profile.standard.count("rises") == 2
    assert profile.standard.count("still up at the end") == 1


@pytest.mark.parametrize("start", [EPOCH, HIGH])
def test_the_next_pass_runs_from_its_rise_to_its_set(start):
    profile = a_pass(start=start, duration_s=None, next_pass=True)
    told = re.search(r"rises (\S+)Z; highest (\S+) degrees, at \S+; sets (\S+)Z", profile.standard)
    rise_s, set_s = (
        (datetime.fromisoformat(f"{told[n]}+00:00") - start).total_seconds() for n in (1, 3)
    )
    assert np.count_nonzero(np.diff(seen(LOW, start, np.arange(0, rise_s, 30))[2] > 0)) == (
        start == HIGH
    )
    elevations = seen(LOW, start, np.arange(rise_s - 1, set_s + 2))[2]
    assert list(elevations[[0, 2, -3, -1]] > 0) == [False, True, True, False]
    assert float(told[2]) == pytest.approx(elevations.max(), abs=0.1)
    samples = heard(profile, 50, set_s - rise_s + 3)
    assert samples[50:-250].all() and not samples[-50:].any()


def test_a_window_with_no_pass_is_silent_and_names_the_next_rise():
    with pytest.warns(UserWarning, match="silent; it next rises at 2026-03-01T00:46:45Z"):
        profile = a_pass(start=EPOCH)
    assert not heard(profile, 50, 20).any()


def test_satellites_that_never_set_or_never_rise(monkeypatch):
    monkeypatch.setattr(fading.profiles.satellites.horizon, "SEARCH_DAYS", 0.25)
    profile = a_pass(STATIONARY, next_pass=True, duration_s=None)
    assert re.search(r"(?s)covers 86400 s.*up at the start.*still up at the end", profile.standard)
    channel = fading.Channel(1e4, None, profile)
    arrival = abs(channel.apply(np.eye(1, 2000)[0])).argmax() - channel.latency()
    assert arrival == round(1e4 * seen(STATIONARY, HIGH, [0.127])[0][0] / LIGHT)
    with pytest.raises(ValueError, match="does not rise above the horizon"):
        a_pass(FAR_SIDE, next_pass=True)
    with pytest.warns(UserWarning, match="silent; it does not rise"):
        a_pass(FAR_SIDE)


def test_fading_rides_on_the_pass_at_every_antenna():
    def gains(profile, doppler_hz):
        channel = fading.Channel(2000, doppler_hz, profile, n_tx=2, n_rx=2, seed=3)
        return channel.apply_with_gains(np.ones((2, 4000)))[1]

    own = fading.profile("NTN-TDL-D", 100e-9)
    riding, bare = a_pass(fading=own, carrier_hz=1e8), a_pass(carrier_hz=1e8)
    assert np.subtract(riding.delays_s, bare.delays_s) == pytest.approx(own.delays_s, abs=1e-15)
    error = gains(riding, 20) - gains(own, 20) * gains(bare, None)
    assert np.mean(abs(error) ** 2) < 1e-5  # gains are lines between knots, true to -50 dB


def test_it_survives_a_file_and_keeps_its_carrier(tmp_path):
    profile = a_pass(fading="NTN-TDLC5-200")
    profile.save(tmp_path / "pass.json")
    for copy in fading.Profile.load(tmp_path / "pass.json"), pickle.loads(pickle.dumps(profile)):
        assert (copy, copy.standard, copy.carrier_hz) == (profile, profile.standard, 1e6)
    with pytest.raises(ValueError, match="carrier is ambiguous"):
        fading.Profile.load(tmp_path / "pass.json", channel_carrier_hz=2e6)


def test_keys_describe_a_pass_but_never_name_a_file(tmp_path):
    keys = {"latitude_deg": 48, "longitude_deg": 11, "start": HIGH, "duration_s": 10}
    channel = fading.Channel(500, None, "awgn", max_delay_s=0.01)
    channel.set_profile(keys | {"tle": LOW, "carrier_hz": 1e6})
    assert channel.profile() == a_pass()
    (tmp_path / "low.tle").write_text("\n".join(LOW))
    with pytest.raises(ValueError, match="no file is read"):
        channel.set_profile(keys | {"tle": str(tmp_path / "low.tle"), "carrier_hz": 1e6})
    with pytest.raises(ValueError, match="needs carrier_hz"):
        channel.set_profile(keys | {"tle": LOW})


def test_every_way_to_write_the_start():
    local = HIGH.astimezone(timezone(timedelta(hours=-5)))
    texts = ["2026-03-01T00:52:05Z", "2026-03-01 00:52:05.0 UTC", "2026-03-01T06:22:05+0530"]
    assert {a_pass(start=each) for each in (local, local.isoformat(), *texts)} == {a_pass()}
    assert a_pass(start="2026-03-01T00:52:05.5Z") == a_pass(start=HIGH + timedelta(seconds=0.5))


def test_old_elements_draw_a_warning():
    with pytest.warns(UserWarning, match="from 40 days before the start"):
        a_pass(start=EPOCH + timedelta(40), next_pass=True)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ({"start": "2026-03-01T00:52:05"}, "no time zone, so it is ambiguous"),
        ({"start": datetime(2026, 3, 1)}, "no time zone, so it is ambiguous"),
        ({"start": "01/03/2026"}, "start must be now, or as in"),
        ({"start": "2026-02-30T00:00Z"}, "is no time"),
        ({"start": 1772326325}, "start must be a datetime"),
        ({"start": None}, "give start"),
        ({"carrier_hz": 437.5}, "not MHz"),
        ({"site": (120, 40)}, "latitude_deg must be"),
        ({"duration_s": 0}, "duration_s must be"),
        ({"fading": "HST-750"}, "move already"),
        ({"tle": elements(drag=" 50000-2"), "start": EPOCH + timedelta(100)}, "has decayed"),
        # Here SGP4 itself no longer complains.
        ({"tle": elements(drag=" 50000-2"), "start": EPOCH + timedelta(3000)}, "has decayed"),
    ],
)
def test_refusals(given, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        a_pass(**given)


def test_skyfield_is_imported_only_for_a_pass_and_named_if_absent(monkeypatch):
    run(sys.executable, "-c", "import gnuradio.fading, sys; assert 'skyfield' not in sys.modules")
    monkeypatch.setitem(sys.modules, "skyfield.api", None)
    with pytest.raises(ImportError, match="apt install python3-skyfield"):
        a_pass()


def test_a_pass_is_an_expression_in_the_companion():
    call = f"fading.satellite_pass({LOW}, 48, 11, start='{HIGH}', duration_s=10, carrier_hz=hz)"
    fields = {"family": "expression", "profile_expression": call, "doppler_hz": 0}
    top = program("multipath_channel", {"hz": 1e6}, **fields)
    assert top.block.profile() == a_pass()
    top.set_hz(2e6)
    assert top.block.profile() == a_pass(carrier_hz=2e6)


def test_a_receivers_audio_keeps_the_shift_and_another_carrier_is_refused():
    found = fading.satellite_pass(LOW, *SITE, start=EPOCH, next_pass=True, carrier_hz=145e6)
    shift_hz = found.trajectories[0].arguments()["shifts_hz"].max()
    heard = fading.AudioChannel(48e3, None, found).apply(np.cos(2 * np.pi * np.arange(96_000) / 6))
    assert abs(np.fft.rfft(heard[48_000:])).argmax() == pytest.approx(8000 + shift_hz, abs=2)
    with pytest.raises(ValueError, match="the carrier is ambiguous"):
        fading.Channel(48e3, None, found, carrier_hz=437e6)
