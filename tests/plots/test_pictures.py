# SPDX-License-Identifier: GPL-3.0-or-later
"""The pictures and figures of a channel, as plain data."""

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading.plots import history
from gnuradio.fading.plots.figures import figures
from gnuradio.fading.plots.monitor import Monitor
from gnuradio.fading.plots.pictures import pictures
from gnuradio.fading.plots.profiles import draw_profiles, run_profile

from tests.plots.feeding import feed
from tests.support import FLOAT_ERROR, SIGMAS

# Welch's estimate with a memory of 64 segments rests on 127, which overlap by half.
SPECTRUM_BOUND = SIGMAS * np.sqrt(1.06 / 127)


def test_the_pictures_are_of_the_gains_that_the_signal_gets():
    watched, plain = (fading.Channel(1e5, 30, "ETU", 2, 2, gain_db=-3) for _ in "ab")
    monitor = Monitor(watched, 1, 0, bandwidth_hz=2e6)
    charts = feed(monitor, 50_000, parts=8)
    gains = plain.apply_with_gains(np.zeros((2, 50_000)))[1][:, 0, 1, ::50]

    def agree(levels_db, amplitudes):
        return abs(10 ** (levels_db / 20) - abs(amplitudes)).max() < 9 * FLOAT_ERROR

    now, mean = charts["impulse"].curves
    assert now.x == pytest.approx(1e6 * np.array(plain.delays_s()))
    assert agree(now.y, gains[:, -1])
    assert mean.y == pytest.approx(10 * np.log10(plain.profile().powers()) - 3)
    (response,) = charts["response"].curves
    assert charts["response"].x.label == "frequency (kHz)"
    truth = fading.frequency_response(gains, "ETU", 1e3 * response.x)
    assert agree(response.y, truth[-1])
    assert agree(charts["waterfall"].image.values_db, truth[:: history.ROWS_PER_LINE])
    carrier, total = charts["level"].curves
    assert (charts["level"].x.label, carrier.x[-1] - carrier.x[0]) == ("time (ms)", 499.5)
    assert agree(carrier.y, gains.sum(axis=0))
    assert agree(total.y, np.linalg.norm(gains, axis=0))


def test_time_that_was_not_seen_is_left_blank():
    past = history.History(-1, 1)
    past.take(np.ones((12, 1)), 0, np.zeros(1))
    past.take(np.ones((3, 1)), 10, np.zeros(1))
    assert np.isnan(past.total_db[-25:]).tolist() == [False] * 12 + [True] * 10 + [False] * 3
    assert np.isnan(past.waterfall_db[-5:, 0]).tolist() == [False] * 3 + [True] * 2


SHIFTED = fading.Profile(
    [0, 1e-3], [0, -3], spectra=["flat", "gaussian"], shifts_hz=[30, -40], dopplers_hz=[None, 10]
)


@pytest.mark.parametrize(
    ("settings", "peak_hz"),
    [
        ({"k_factor": 2, "los_doppler_ratio": -0.5}, -10),
        ({"k_factor": 2, "frequency_offset_hz": 100}, 114),
        ({"model": fading.FittedArma(spectrum="gaus1")}, -16),
        ({"profile": SHIFTED}, None),
        ({"model": fading.Nakagami(8)}, None),
        ({"profile": fading.Profile([0], [0], k_factors=1, los_matrix=[[3]])}, 14),
    ],
)
def test_the_doppler_spectrum_meets_its_theory(settings, peak_hz):
    monitor = Monitor(fading.Channel(1000, 20, **settings))
    measured, theory = feed(monitor, 250_000, parts=40)["doppler"].curves
    strong = theory.y > -20
    assert abs(10 ** ((measured.y - theory.y)[strong] / 10) - 1).max() < SPECTRUM_BOUND
    if peak_hz is not None:
        assert theory.x[theory.y.argmax()] == pytest.approx(peak_hz, abs=np.diff(theory.x)[0])


def test_theory_and_figures_follow_a_train_past_its_mast():
    monitor = Monitor(fading.Channel(12e3, None, "HST-750"))
    for shift_hz in (750, -750):
        curves = feed(monitor, 12e3 * (0.9 if shift_hz > 0 else 2.7), parts=9)["doppler"].curves
        assert [each.x[each.y.argmax()] for each in curves] == pytest.approx([shift_hz] * 2, abs=6)
        assert float(figures(monitor)["Doppler"].split()[1]) == pytest.approx(shift_hz, abs=0.5)


def test_it_follows_changes_of_profile_doppler_and_rate():
    channel = fading.Channel(1e5, 1000, "EPA", max_delay_s=1e-4)
    monitor = Monitor(channel)
    feed(monitor, 1e4)
    channel.configure(profile="ETU", doppler_hz=50, samp_rate=2e4)
    assert feed(monitor, 1000)["doppler"].note == "collecting, 0%"
    charts = feed(monitor, 2e4, parts=4)
    assert charts["impulse"].curves[0].x == pytest.approx(1e6 * np.array(channel.delays_s()))
    assert charts["response"].x.high == 10
    measured = charts["doppler"].curves[0]
    assert measured.y[abs(measured.x) > 60].max() < -30 < measured.y[abs(measured.x) < 50].min()
    channel.set_delays_s(np.array(channel.delays_s()) + 4e-5, ramp_s=1)
    assert feed(monitor, 1e4)["impulse"].curves[0].x[0] == pytest.approx(20)


@pytest.mark.parametrize(
    "change",
    [{"correlation": "high"}, {"seed": 5}, {"model": fading.Arma(3)}, {"k_factor": 3}],
    ids=lambda change: next(iter(change)),
)
def test_the_spectrum_starts_anew_on_a_change_of_the_fading(change):
    channel = fading.Channel(1000, 20, "EPA", 2, 2)
    monitor = Monitor(channel)
    channel.configure(**change, at_s=2.5)
    assert feed(monitor, 2000)["doppler"].note.startswith("over")
    assert feed(monitor, 1000)["doppler"].note == "collecting, 0%"


def test_moving_paths_are_drawn_with_their_true_beat():
    tracks = [fading.Trajectory([0, 100], shifts_hz=[each] * 2) for each in (99, -99)]
    paths = fading.Profile([0, 0], [0, 0], k_factors=[np.inf] * 2, trajectories=tracks)
    monitor = Monitor(fading.Channel(1e4, 0, paths))
    charts = feed(monitor, 1e4 * monitor.span_s)
    for levels_db in (charts["level"].curves[0].y, charts["waterfall"].image.values_db[:, 0]):
        powers = 10 ** (levels_db / 10)
        beat_hz = abs(np.fft.rfft(powers - powers.mean())).argmax() / monitor.span_s
        assert beat_hz == pytest.approx(198, abs=1 / monitor.span_s)
    too_long = pictures(Monitor(monitor.channel, span_s=10))
    assert ["aliased" in each["level"].note for each in (charts, too_long)] == [False, True]
    assert Monitor(fading.Channel(1e4, None, "HST-750")).span_s == 10  # one path has no beat


def test_two_hf_paths_show_few_enough_notches_to_tell_apart():
    charts = feed(Monitor(fading.Channel(1e6, None, "CCIR520_poor")), 1e5)
    levels = charts["response"].curves[0].y
    notches = np.count_nonzero((levels[1:-1] < levels[:-2]) & (levels[1:-1] < levels[2:]))
    assert notches in (15, 16)


def test_the_slowest_fading_and_the_fastest_stream():
    slow = Monitor(fading.AudioChannel(8000, None, "CCIR520_good"))
    charts = feed(slow, 8000 * 25, parts=5)
    assert (charts["response"].x.low, charts["response"].x.high) == (0, 4000)
    assert (figures(slow)["Doppler"], len(charts["doppler"].curves)) == ("0.1 Hz", 2)
    fast = Monitor(fading.Channel(122.88e6, 3000, "ETU", max_latency_s=2e-4))
    charts = feed(fast, 1e6, parts=2)
    assert charts["response"].note == "part of 122.88 MHz"
    assert np.isfinite(charts["waterfall"].image.values_db).all()


def test_the_figures():
    channel = fading.Channel(1e6, 70, "EVA", noise_db=-30, gain_db=-4, snr_bandwidth_hz=1e5)
    monitor = Monitor(channel)
    assert figures(monitor)["Input level"] == "no samples yet"
    feed(monitor, 1e4)
    assert figures(monitor) == {
        "Doppler": "70 Hz",
        "RMS delay spread": "0.357 µs",
        "Input level": "-20.0 dB",
        "SNR": "16.0 dB in 100 kHz after gain",
        "Latency": "10 samples, 10 µs",
        "Clipped samples": "0",
    }
    channel.configure(snr_db=9, input_db=-20, gain_db=0)
    feed(monitor, 1e5, parts=10, level=10)
    assert figures(monitor)["Input level"] == "20.0 dB; SNR assumes -20.0 dB"
    assert figures(monitor)["Clipped samples"].startswith(f"{channel.over_full_scale():,} (")


@pytest.mark.parametrize("name", ["static", "HST-SFN-872", "birth-death", "CCIR520_good", "SUI-1"])
def test_a_profile_alone_fills_every_picture(name):
    charts = pictures(run_profile(fading.profile(name)))
    assert np.isfinite(charts["waterfall"].image.values_db).all()
    assert all(np.isfinite(each.y).all() for chart in charts.values() for each in chart.curves)
    assert len(charts["doppler"].curves) == 2


def test_profiles_plot_takes_a_doppler_and_a_band_and_any_number_of_profiles(tmp_path):
    monitor = run_profile(fading.profile("ETU"), doppler_hz=5, samp_rate=7.68e6)
    assert (figures(monitor)["Doppler"], pictures(monitor)["response"].x.high) == ("5 Hz", 3840)
    with pytest.raises(ValueError, match="samp_rate must be from"):
        run_profile(fading.profile("ETU"), samp_rate=0)
    draw_profiles(tmp_path / "many.png", [fading.profile("EPA")] * 9)
    assert (tmp_path / "many.png").stat().st_size > 10000
