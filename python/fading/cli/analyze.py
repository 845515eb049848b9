# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure a recording of fading gains against theory.

The file holds complex float32, as a File Sink writes it, or is a .npy array. It is read in
pieces, so it may be larger than memory. The exit status is 1 if no figure could be measured.
"""

import argparse
import math
import sys
from typing import Any

import numpy as np

from .. import _checks, plots
from ..analysis.correlation import AutocorrelationEstimator, MarginEstimator
from ..analysis.envelope import EnvelopeEstimator
from ..analysis.estimator import Estimator, State
from ..analysis.spectrum import SpectrumEstimator
from ..analysis.theory import Theory
from ..recordings.recording import Recording
from . import options, output, recordings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="the recording, or - for standard input")
    recordings.add_input(parser)
    parser.add_argument(
        "--doppler-hz", type=float, help="the Doppler expected (default: estimated)"
    )
    parser.add_argument("--k-factor", type=float, default=0.0, help="the K expected, linear")
    parser.add_argument("--los-doppler-ratio", type=float, default=0.7)
    parser.add_argument("--spectrum", default="jakes", help="the Doppler spectrum expected")
    parser.add_argument("--lags", type=int, default=200)
    parser.add_argument("--plot", metavar="PNG", help="draw a page of plots to this file")
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    theory = Theory(arguments.k_factor, arguments.los_doppler_ratio, arguments.spectrum)
    with recordings.open_input(arguments.file, arguments) as recording:
        header = recording.header
        if header.is_audio or header.channels > 1:
            raise ValueError(f"{recording.name} must hold one row of complex numbers, not {header}")
        rate = 1.0 if header.samp_rate is None else header.samp_rate
        rate = _checks.real("--samp-rate", rate, 1e-9, 1e15)
        if arguments.plot:
            recording.check_is_not(arguments.plot)
        if arguments.doppler_hz is None:
            fm = _rough_fm(recording, theory)
        else:
            fm = _checks.real("--doppler-hz", arguments.doppler_hz, 1e-12 * rate, rate / 2) / rate
        estimators: dict[str, Estimator[Any]] = {
            "autocorrelation": AutocorrelationEstimator(arguments.lags, fm, theory=theory),
            "margins": MarginEstimator(fm, arguments.lags),
            "envelope": EnvelopeEstimator(fm, theory=theory),
            "spectrum": SpectrumEstimator(fm, theory=theory),
        }
        samples = _feed(recording, list(estimators.values()))

    found = {name: each.result() for name, each in estimators.items()}
    expected = "Doppler given" if arguments.doppler_hz else "Doppler, first guess"
    summary = {"samples": samples, expected: fm * rate, **_summary(found, rate)}
    if arguments.plot:
        _draw(arguments.plot, recording.name, found, fm, summary)
    if arguments.json:
        details = {name: vars(each) for name, each in found.items()}
        print(
            output.to_json(
                {"samples": samples, "samp_rate": rate, "doppler_hz": fm * rate, **details}
            )
        )
    else:
        print(output.table(["figure", "value"], summary.items()))
    if any(each.state is State.OK for each in found.values()):
        return 0
    print(f"gr_fading analyze: {recording.name}: {found['envelope'].state}", file=sys.stderr)
    return 1


def _feed(recording: Recording, estimators: list[Estimator[Any]]) -> int:
    samples = 0
    with output.progress(recording.samples, "S") as bar:
        for chunk in recording.chunks():
            if not (finite := np.isfinite(chunk)).all():  # decimation could skip it
                raise ValueError(
                    f"{recording.name}: sample {samples + finite.argmin()} is not finite"
                )
            for each in estimators:
                each.update(chunk)
            samples += chunk.size
            bar.update(chunk.size)
    return samples


def _rough_fm(recording: Recording, theory: Theory) -> float:
    """From how far the gain moves over the shortest lag at which it clearly does."""
    if recording.samples is None or not recording.is_seekable:
        raise ValueError("a pipe cannot be read twice, so --doppler-hz is needed")

    def moved(lag: int, pairs: int) -> float:
        last = (recording.samples or 0) - lag - 1
        starts = np.unique(np.linspace(0, last, pairs).astype(np.int64))
        early, late = (recording.samples_at(starts + shift).astype(complex) for shift in (0, lag))
        with np.errstate(all="ignore"):
            return float(np.mean(abs(late - early) ** 2) / np.mean(abs(early) ** 2))

    lag = 1
    while 4 * lag < recording.samples and moved(lag, 1000) < 0.01:
        lag *= 2
    distance = moved(lag, 100_000) if lag < recording.samples else math.nan
    periods = np.linspace(0, 0.5, 501)
    curve = np.maximum.accumulate(2 * (1 - theory.autocorrelation(periods).real))
    return float(np.interp(distance, curve, periods)) / lag if distance > 0 else 0.05


def _summary(found: dict[str, Any], rate: float) -> dict[str, Any]:
    correlation, margins, envelope = found["autocorrelation"], found["margins"], found["envelope"]
    at_rms = np.flatnonzero(envelope.levels_db == 0)[0]

    def sound(measurement: Any, value: float) -> Any:
        return float(value) if measurement.state is State.OK else measurement.state

    def over_theory(name: str) -> Any:
        return sound(
            envelope, (getattr(envelope, name) / getattr(envelope, f"{name}_theory"))[at_rms]
        )

    with np.errstate(all="ignore"):
        return {
            "Doppler periods": envelope.periods,
            "power": envelope.power,
            "estimated Doppler": sound(envelope, envelope.fm * rate),
            "estimated K": sound(envelope, envelope.k_factor),
            "mean margin, dB": sound(margins, margins.g_mean_db),
            "maximum margin, dB": sound(margins, margins.g_max_db),
            "worst autocorrelation error": sound(
                correlation, abs(correlation.values - correlation.theory).max()
            ),
            "worst I/Q correlation": sound(correlation, abs(correlation.iq).max()),
            "crossing rate / theory, 0 dB": over_theory("crossing_rate"),
            "fade duration / theory, 0 dB": over_theory("fade_duration"),
        }


def _draw(path: str, title: str, found: dict[str, Any], fm: float, summary: dict[str, Any]) -> None:
    with plots.page(path, title, 2, 3) as panels:
        plots.draw_autocorrelation(panels[0], found["autocorrelation"], fm)
        plots.draw_spectrum(panels[1], found["spectrum"])
        plots.draw_envelope(panels[3:], found["envelope"])
        lines = [
            f"{k}: {v:.4g}" if isinstance(v, float) else f"{k}: {v}" for k, v in summary.items()
        ]
        panels[2].text(0, 1, "\n".join(lines), va="top", linespacing=1.5)
        panels[2].set_axis_off()
