# SPDX-License-Identifier: GPL-3.0-or-later
"""`analyze`: what it finds under noise, and its verdict."""

import json
import signal
import subprocess
import tracemalloc
import warnings

import numpy as np
import pytest
import soundfile
from gnuradio import fading
from gnuradio.fading import cli
from gnuradio.fading.analysis.fit import fit
from gnuradio.fading.analysis.low_pass import LowPass
from gnuradio.fading.analysis.report import Analysis, Expected
from gnuradio.fading.analysis.survey import Survey
from gnuradio.fading.cli import analyze_output
from gnuradio.fading.reproduction.generators import GnuRadioFader
from scipy import fft, stats
from scipy.signal import resample_poly

from tests.support import SIGMAS, correlate, jakes_bound, white_noise


def gains(fm, n, spectrum="jakes", k_factor=0, ratio=0.7, snr_db=np.inf, seed=0):
    """Made bin by bin, without the kernel."""
    edges = (np.arange(n + 1) - n // 2 - 0.5) / (n * fm)
    shares = fft.ifftshift(fading.Spectrum.of(spectrum).band_powers(edges))
    scatter = n * fft.ifft(np.sqrt(shares) * white_noise(n, seed)) / np.sqrt(1 + k_factor)
    direct = np.sqrt(k_factor / (1 + k_factor)) * np.exp(2j * np.pi * ratio * fm * np.arange(n))
    noise = 10 ** (-snr_db / 20) * white_noise(n, seed + 1000)
    return (scatter + direct + noise).astype(np.complex64)


def qpsk(n):
    return np.exp(0.5j * np.pi * (np.random.default_rng(0).integers(0, 4, n) + 0.5))


@pytest.fixture
def analyze(tmp_path, monkeypatch, capsys):
    """Takes samples or a file's name. Gives the JSON, the text, or the error."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *_: None)

    def call(source, *flags, status=0, as_text=False):
        if not isinstance(source, str):
            source.astype(np.complex64).tofile("g.cf32")
            source = "g.cf32"
        with warnings.catch_warnings():
            assert (
                cli.main(["analyze", source, *map(str, flags), *["--json"] * (not as_text)])
                == status
            )
        printed = capsys.readouterr()
        return printed.out + printed.err if as_text else json.loads(printed.out)

    return call


def test_noise_spoils_no_figure(analyze):
    n, fm = 2**20, 1e-3
    sent = fading.FittedArma().generate(fm, n, 1)
    clean = analyze(sent, "--samp-rate", 1e5, "--doppler-hz", 100)
    assert clean["found"]["snr_db"] is None
    for snr_db in (30, 10):
        noisy = analyze(sent + 10 ** (-snr_db / 20) * white_noise(n), "--samp-rate", 1e5)
        assert noisy["doppler_hz"] == noisy["found"]["doppler_hz"] == pytest.approx(100, rel=0.05)
        assert noisy["envelope"]["fm"] == pytest.approx(fm, rel=0.05)
        realised_db = snr_db + 10 * np.log10(clean["envelope"]["power"])
        assert noisy["found"]["snr_db"] == pytest.approx(
            realised_db, abs=4.35 * SIGMAS * 2 / n**0.5
        )
        assert noisy["verdict"]["outcome"] == "consistent"
        # The same fades, so they differ by less than a count of crossings scatters.
        for level in (15, 20, 30):
            rate, wanted = (each["envelope"]["crossing_rate"][level] for each in (noisy, clean))
            assert rate == pytest.approx(wanted, rel=2 / np.sqrt(wanted * n * fm))
        beat = SIGMAS * np.sqrt(2 * 10 ** (-snr_db / 10) / (20 * n * fm))
        first, wanted = (each["autocorrelation"]["values"][1][0] for each in (noisy, clean))
        assert first == pytest.approx(wanted, abs=beat)
        margin, wanted = (each["margins"]["g_mean_db"] for each in (noisy, clean))
        # Inverting an estimated covariance is biased by up to its size over the count.
        assert margin == pytest.approx(wanted, abs=4.35 * (beat + 200 / (20 * n * fm)))


@pytest.mark.parametrize(
    ("fm", "spectrum", "k_factor", "ratio"),
    [
        (0.4, "jakes", 0, 0),
        (0.3, "jakes", 0.5, 0),
        (0.05, "jakes", 10, 1),
        (0.02, "jakes", 100, -0.3),
        (0.02, "flat", 0, 0),
        (0.05, "gaussian", 4, 0.5),
        (0.05, "gaus1", 3, 0.7),
    ],
)
def test_doppler_k_and_spectrum_at_10_db(analyze, fm, spectrum, k_factor, ratio):
    n = 2**16
    result = analyze(gains(fm, n, spectrum, k_factor, ratio, snr_db=10))
    found, slack = result["found"], jakes_bound(fm, n)
    assert found["doppler_hz"] == pytest.approx(fm, rel=0.05)
    assert found["k_factor"] == pytest.approx(k_factor, rel=2 * slack)
    assert result["theory"]["k_factor"] == found["k_factor"]
    if k_factor:  # to within the record's resolution of its scatter
        assert found["los_shift_hz"] == pytest.approx(ratio * fm, abs=fm * slack / 10)
    assert (found["spectrum"], result["verdict"]["outcome"]) == (spectrum, "consistent")


def test_wide_skirts_are_not_noise_and_do_not_hide_it():
    for snr_db, wanted in ((np.inf, 0), (10, 1 / 11)):
        scales = Survey().after(gains(0.2, 2**15, "gaussian", snr_db=snr_db)).scales()
        in_floor = 2**15 * 0.15  # samples' worth of the band beyond the skirts
        assert fit(scales, None).noise == pytest.approx(wanted, rel=2 * SIGMAS / in_floor**0.5)


def test_a_very_slow_doppler():
    n, fm = 2**21, 6e-5
    noisy = fading.FittedArma().generate(fm, n, 2) + np.float32(0.316) * white_noise(n)
    assert fit(Survey().after(noisy).scales(), None).fm == pytest.approx(fm, rel=0.05)


@pytest.mark.parametrize("name", ["jakes", "gaussian"])
def test_the_stated_deviation_is_the_estimates_own(name):
    trials, spectrum = 40, fading.Spectrum.of(name)
    records = (gains(0.05, 2**14, name, snr_db=10, seed=seed) for seed in range(trials))
    fits = [fit(Survey().after(each).scales(), spectrum) for each in records]
    squares = sum(((each.fm - 0.05) / each.fm_deviation) ** 2 for each in fits)
    low, high = stats.chi2.interval(1 - 1e-5, trials)
    assert low < squares < high
    assert not any(each.direct for each in fits)


def test_the_envelope_estimator_allows_for_noise():
    n, fm = 2**18, 0.004
    found = fading.measure_envelope(gains(fm, n, k_factor=4, snr_db=10), 2 * fm)
    assert found.fm == pytest.approx(fm, rel=0.05)
    assert found.k_factor == pytest.approx(4, rel=jakes_bound(fm, n))
    assert found.snr_db == pytest.approx(10, abs=4.35 * jakes_bound(fm, n) / 2)


def ofdm():
    symbols = fft.ifft(qpsk(52 * 300).reshape(-1, 52), 64) * np.exp(-0.8j * np.pi * np.arange(64))
    return np.hstack([symbols[:, -16:], symbols]).ravel()


@pytest.mark.parametrize(
    ("make", "flags", "outcome", "words"),
    [
        (lambda: GnuRadioFader().generate(0.05, 2**15, 0), [], "differs", "I/Q correlation"),
        (lambda: fading.Arma(3).generate(0.05, 2**15), [], "differs", "autocorrelation"),
        (lambda: gains(0.05, 2**15), ["--doppler-hz", 0.055], "differs", "Doppler"),
        (lambda: gains(0.05, 2**15, k_factor=4), ["--k-factor", 0], "differs", "Rayleigh"),
        (lambda: gains(0.05, 2**15, "flat"), ["--spectrum", "jakes"], "differs", "Jakes"),
        (lambda: gains(0.05, 2**15).real, [], "differs", "I/Q correlation"),
        (lambda: white_noise(2**14), [], "not fading", "white noise"),
        (
            lambda: np.exp(0.1j * np.arange(2**14)) + white_noise(2**14) / 9,
            [],
            "not fading",
            "tone",
        ),
        (lambda: qpsk(2**14), [], "not fading", "modulated"),
        (lambda: resample_poly(qpsk(2**12), 8, 1), [], "differs", "modulated"),
        (ofdm, [], "inconclusive", "OFDM"),
    ],
)
def test_verdicts(analyze, make, flags, outcome, words):
    verdict = analyze(make(), *flags)["verdict"]
    assert verdict["outcome"] == outcome
    assert words in verdict["text"]


@pytest.mark.parametrize("samples", [30000, 1500])
def test_too_short_a_record(analyze, samples):
    printed = analyze(gains(1e-3, 2**17)[:samples], "--doppler-hz", 1e-3, status=1, as_text=True)
    assert "Verdict: Too short to judge" in printed
    assert "too little data" in printed


def test_the_headers_rate_units_and_the_last_line(analyze):
    sent = gains(0.02, 2**15, k_factor=4, ratio=-0.5, snr_db=20) / 4
    soundfile.write("iq.wav", np.c_[sent.real, sent.imag], 8000)
    assert analyze("iq.wav")["doppler_hz"] == pytest.approx(160, rel=0.05)
    printed = analyze("iq.wav", as_text=True)
    assert all(each in printed for each in ("8000 S/s", " Hz +- ", "(-0.50 Dopplers)", "SNR "))
    assert "\nVerdict: Consistent with Rician fading with K = " in printed
    printed = analyze(gains(0.49, 2**12, snr_db=30), as_text=True)
    assert "cycles a sample" in printed
    assert "unknown: the fading fills the band" in printed
    soundfile.write("audio.wav", sent.real, 8000)
    assert "real samples, such as audio" in analyze("audio.wav", status=1, as_text=True)


def test_each_channel_or_the_chosen_one(analyze, monkeypatch):
    both = np.stack([gains(0.02, 2**14), gains(0.05, 2**14)], axis=1)
    each = analyze(both, "--n-tx", 2)["channels"]
    assert [one["doppler_hz"] for one in each] == pytest.approx([0.02, 0.05], rel=0.05)
    assert analyze(both, "--n-tx", 2, "--channel", 1) == each[1]
    assert "from 0 to 1" in analyze(both, "--n-tx", 2, "--channel", 2, status=1, as_text=True)
    pages = []
    monkeypatch.setattr(analyze_output, "draw", lambda path, *_: pages.append(path))
    analyze(both, "--n-tx", 2, "--plot", "page.png")
    assert pages == ["page-0.png", "page-1.png"]


@pytest.mark.parametrize(
    ("source", "plot", "harmed"),
    [
        ("g.cf32", "g.cf32", "g.cf32"),
        ("g.cf32", "page.png", "g.cf32"),
        ("g.sigmf-data", "page.png", "g.sigmf-meta"),
        ("g.sigmf-meta", "page.png", "g.sigmf-data"),
        ("g.cf32 --n-tx 2", "page.png", "g.cf32"),
    ],
)
def test_a_plot_never_replaces_an_input(analyze, tmp_path, source, plot, harmed):
    for name in ("g.cf32", "g.sigmf-data"):
        gains(0.02, 2**12).tofile(name)
    described = {"core:datatype": "cf32_le", "core:version": "1.0.0"}
    (tmp_path / "g.sigmf-meta").write_text(json.dumps({"global": described, "captures": []}))
    for name in ("page.png", "page-1.png"):
        (tmp_path / name).symlink_to(harmed)
    before = (tmp_path / harmed).read_bytes()
    error = analyze(*source.split(), "--plot", plot, status=1, as_text=True)
    assert "would overwrite the input" in error
    assert (tmp_path / harmed).read_bytes() == before


def test_a_write_protected_plot_is_refused_before_the_recording_is_read(analyze, tmp_path):
    (tmp_path / "page.png").touch(0o444)
    error = analyze(np.full(100, np.nan), "--plot", "page.png", status=1, as_text=True)
    assert "write-protected" in error


def test_a_thinned_survey_does_not_depend_on_the_cuts():
    samples = white_noise(600 * 4096 + 77)
    cut = Survey()
    for piece in np.array_split(samples, 701):
        cut = cut.after(piece)
    for ours, whole in zip(cut.scales(), Survey().after(samples).scales(), strict=True):
        assert np.array_equal(ours.sums, whole.sums)
    assert cut.scales()[0].count < 0.9 * samples.size


def test_a_pipe_gives_what_a_file_does(analyze):
    sent = gains(0.02, 2**15, k_factor=2, snr_db=10)
    flags = ["--doppler-hz", "0.02", "--spectrum", "jakes"]
    command = ["gr_fading", "analyze", "-", "--json", *flags]
    piped = json.loads(subprocess.run(command, input=sent.tobytes(), capture_output=True).stdout)
    filed = analyze(sent, *flags)
    assert piped["found"] == pytest.approx(filed["found"])
    assert piped["verdict"]["text"] == filed["verdict"]["text"]
    assert piped["envelope"]["distribution"] == pytest.approx(filed["envelope"]["distribution"])


def test_survey_and_filter_do_not_depend_on_the_pieces():
    sent = gains(0.002, 30001, snr_db=10)
    survey, low_pass, filtered = Survey(), LowPass(0.002, 1), []
    for part in np.split(sent, [1, 5, 12, 24, 4096, 9000]):
        survey = survey.after(part)
        filtered.append(low_pass.filter(part))
    assert np.concatenate(filtered) == pytest.approx(LowPass(0.002, 1).filter(sent))
    fine, coarse, *_ = survey.scales()
    assert fine.autocorrelation() == pytest.approx(correlate(sent, sent, 640))
    means = sent[:-1].reshape(-1, 4).mean(axis=1)
    assert coarse.autocorrelation() == pytest.approx(correlate(means, means, 640), abs=1e-6)


def test_memory_does_not_grow():
    sent, analysis = white_noise(2**18), Analysis(Expected(fm=1e-4), 200)
    tracemalloc.start()
    for _ in range(8):
        analysis.update(sent.copy())
    kept_bytes = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert kept_bytes < sent.nbytes


@pytest.mark.parametrize(("fm", "noise_db"), [(0.02, None), (0.3, None), (0.02, -12)])
def test_nakagami_fading_is_judged_by_the_m_that_is_stated(analyze, fm, noise_db):
    channel = fading.Channel(1, fm, model=fading.Nakagami(4), noise_db=noise_db)
    samples = channel.apply(np.ones(int(1500 / fm)))
    assert "Consistent with Nakagami fading with m = 4" in analyze(samples, "--m", 4, as_text=True)
    unstated = analyze(samples)
    assert unstated["verdict"]["outcome"] == "differs"
    assert f"the moments give {unstated['found']['m']:.2g}" in unstated["verdict"]["text"]
