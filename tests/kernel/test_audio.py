# SPDX-License-Identifier: GPL-3.0-or-later
"""Real in, real out."""

import math

import numpy as np
import pytest
from gnuradio import blocks, fading, gr
from scipy import signal

from tests.support import DELAY_ERROR, batch_bound, power, tag, white_noise

RATES = [8000, 11025, 44100, 48000, 96000]


@pytest.mark.parametrize("rate", RATES)
@pytest.mark.parametrize("delay_s", [0, 0.713e-3])
def test_image_delay_and_latency_over_the_whole_band(rate, delay_s):
    """A shift tells a tone from its image, and the whole error bounds both."""
    times = np.arange(rate // 20) / rate
    for tone_hz in [*np.linspace(200, 400, 9), rate / 4, *(rate / 2 - np.linspace(200, 400, 9))]:
        profile = fading.Profile([delay_s], [0], k_factors=math.inf)
        channel = fading.AudioChannel(rate, 0, profile, frequency_offset_hz=50)
        out = channel.apply(np.cos(2 * np.pi * tone_hz * times))
        late = times - delay_s - channel.latency() / rate
        wanted = np.cos(2 * np.pi * (tone_hz * late + 50 * times))
        assert abs(out - wanted)[rate // 40 :].max() < DELAY_ERROR, tone_hz
    assert channel.latency() < 0.011 * rate


def test_a_tone_fades_as_rayleigh_does_and_keeps_its_power():
    sent = np.sqrt(2) * np.sin(2 * np.pi * 1500 / 8000 * np.arange(2**21))
    out = fading.AudioChannel(8000, 20, "CCIR520_poor").apply(sent)
    envelope = abs(signal.hilbert(out)) ** 2 / 2
    assert abs(envelope.mean() - 1) < batch_bound(envelope)
    assert abs(np.mean(envelope < 0.01) - (1 - math.exp(-0.01))) < batch_bound(envelope < 0.01)


@pytest.mark.parametrize("rate", [8000, 48000])
def test_the_snr_in_3_khz_is_the_same_at_any_rate(rate):
    sent = 0.05 * np.sin(2 * np.pi * 1500 / rate * np.arange(2**21))
    noisy, clean = (
        fading.AudioChannel(rate, None, "CCIR520_poor", snr_db=snr_db, snr_bandwidth_hz=3000)
        for snr_db in (10, None)
    )
    spectrum = abs(np.fft.rfft(noisy.apply(sent) - clean.apply(sent))) ** 2 * 2 / sent.size**2
    frequencies_hz = np.fft.rfftfreq(sent.size, 1 / rate)
    in_band = spectrum[(frequencies_hz > 300) & (frequencies_hz < 3300)].sum()
    assert abs(10 * np.log10(power(sent) / in_band) - 10) < 0.1


def test_the_block_gives_the_arrays_samples_gains_and_moves_tags():
    sent, arguments = white_noise(9000).real, (44100, None, "CCIR520_flutter")
    block = fading.audio_channel(*arguments, snr_db=10)
    flowgraph, audio, gain = gr.top_block(), blocks.vector_sink_f(), blocks.vector_sink_c()
    flowgraph.connect(blocks.vector_source_f(sent.tolist(), tags=[tag(5, "mark")]), block, audio)
    flowgraph.connect((block, 1), gain)
    flowgraph.run(3001)
    out, gains = fading.AudioChannel(*arguments, snr_db=10).apply_with_gains(sent)
    assert out.dtype == np.float32
    assert np.array_equal(np.float32(audio.data()), out)
    assert np.array_equal(np.complex64(gain.data()), gains[0])
    assert [each.offset for each in audio.tags()] == [5 + block.latency()]


def test_complex_input_and_radio_rates_are_refused():
    with pytest.raises(TypeError, match="real numbers"):
        fading.AudioChannel(8000, 1).apply(np.ones(4, complex))
    with pytest.raises(ValueError, match="for audio"):
        fading.audio_channel(30.72e6, 1)
    channel = fading.AudioChannel(16000, 1)
    channel.set_samp_rate(8000)
    channel.set_samp_rate(16000)
    with pytest.raises(ValueError, match="its highest rate"):
        channel.set_samp_rate(48000)


def heard_shift_hz(channel, tone_hz=12_000, rate=48_000):
    heard = channel.apply(np.cos(2 * np.pi * tone_hz / rate * np.arange(rate // 4)))[2400:]
    times_s = np.arange(heard.size) / rate
    turned = (heard * np.exp(-2j * np.pi * tone_hz * times_s)).reshape(-1, 48).mean(axis=1)
    return np.polyfit(times_s[::48], np.unwrap(np.angle(turned)), 1)[0] / (2 * np.pi)


SHIFT_ERROR_HZ = 3 * DELAY_ERROR / (2 * np.pi * 0.2)  # the most that a phase error can tilt a fit


@pytest.mark.filterwarnings("error")
def test_a_moving_delay_is_the_doppler_whatever_the_channels_carrier():
    still = {"k_factors": math.inf, "dopplers_hz": 0}
    nearing = fading.Profile(
        [2e-3], [0], trajectories=fading.Trajectory([0, 1], [0, -1e-3]), **still
    )
    moved = fading.AudioChannel(48_000, 0, nearing, carrier_hz=12e3)
    slid = fading.AudioChannel(48_000, 0, fading.Profile([2e-3], [0], **still), carrier_hz=12e3)
    slid.set_delays_s([1e-3], ramp_s=1)
    for channel in (moved, slid):
        assert heard_shift_hz(channel) == pytest.approx(12, abs=SHIFT_ERROR_HZ)


@pytest.mark.parametrize("given", [{"shifts_hz": 12}, {"phases_rad": [0, 24 * np.pi]}])
def test_a_shift_that_repeats_the_delays_is_warned_of(given):
    both = fading.Profile([2e-3], [0], trajectories=fading.Trajectory([0, 1], [0, -1e-3], **given))
    with pytest.warns(UserWarning, match=r"carrier of 1\.2e\+04 Hz.*comes twice"):
        fading.AudioChannel(48_000, 0, both)


NEARING = [0, 1], [2e-3, 1e-3], 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("given", "shift_hz"),
    [
        ({}, 12),
        ({"carrier_hz": 12e3}, 12),
        ({"carrier_hz": 12e3, "phases_rad": [0, 6 * np.pi], "wrapped": False}, 12 + 3),
        ({"carrier_hz": 100e3}, 12 + 100),  # the dial of an SSB receiver
    ],
)
def test_a_tables_doppler_comes_once(given, shift_hz, tmp_path):
    made = fading.Profile.from_tracks(*NEARING, **given)
    made.save(tmp_path / "saved.json")
    later = fading.AudioChannel(48_000, 0, max_delay_s=2e-3)
    later.set_profile(fading.Profile.load(tmp_path / "saved.json"))
    for channel in (fading.AudioChannel(48_000, None, made), later):
        assert heard_shift_hz(channel) == pytest.approx(shift_hz, abs=SHIFT_ERROR_HZ)


def test_traced_rays_doppler_comes_once():
    times_s = np.linspace(0, 1, 11)
    delays_s = (2e-3 - 1e-3 * times_s)[:, None]
    gains = np.exp(-2j * np.pi * 12e3 * delays_s)
    traced = fading.Profile.from_cir(gains, delays_s, times_s, carrier_hz=12e3)
    shift_hz = heard_shift_hz(fading.AudioChannel(48_000, None, traced))
    assert shift_hz == pytest.approx(12, abs=SHIFT_ERROR_HZ)


def test_i_and_q_still_need_the_carrier():
    with pytest.warns(UserWarning, match="no Doppler shift"):
        fading.Channel(48_000, None, fading.Profile.from_tracks(*NEARING))
    channel = fading.Channel(48_000, None, fading.Profile.from_tracks(*NEARING, carrier_hz=12e3))
    gains = channel.apply_with_gains(np.ones(1001))[1][0]
    assert abs(gains[1000] / gains[0] - np.exp(2j * np.pi * 12 / 48)) < DELAY_ERROR
