# SPDX-License-Identifier: GPL-3.0-or-later
"""Whether a report differs from its theory by more than chance would at that record length."""

import math
from dataclasses import dataclass

import numpy as np

from ..design.spectra import Spectrum
from .estimator import State
from .lag_domain import scatter_shape
from .least_squares import SIGMAS
from .report import Report

LEAST_PERIODS = 100
_JUDGED_PERIODS = 10
_NEGLIGIBLE = 0.01  # added to each limit: no link would notice, and the estimators are no finer
_FASTEST_COUNTED = 0.05  # for the crossings of Nakagami fading, which is not interpolated
_FASTEST_GUESS = 0.08  # a spectrum wider than this, and not Jakes', may be a modulated signal's


@dataclass(frozen=True)
class Check:
    name: str
    error: float
    limit: float

    @property
    def passes(self) -> bool:
        return self.error <= self.limit


@dataclass(frozen=True)
class Verdict:
    outcome: str
    """One of "consistent", "differs", "not fading" and "inconclusive"."""
    text: str
    checks: tuple[Check, ...] = ()


def judge(report: Report) -> Verdict:
    found, state = report.found, report.judged.state
    if state in (State.ALL_ZERO, State.CONSTANT):
        return Verdict("not fading", f"Not fading: the recording is {state}.")
    if not found.scatter:
        return _without_scatter(report)

    checks = _doppler_check(report)
    periods = report.samples * report.fm
    is_long = state is State.OK and report.envelope.state is State.OK
    if report.samples * found.fm >= LEAST_PERIODS and is_long:
        checks += _statistical_checks(report)
    elif report.samples * found.fm < LEAST_PERIODS or all(each.passes for each in checks):
        return Verdict(
            "inconclusive",
            f"Too short to judge: {report.samples} samples and about "
            f"{min(periods, report.samples * found.fm):.3g} Doppler periods, "
            f"where 2000 samples and {LEAST_PERIODS} periods are needed.",
        )

    k_factor, name = report.theory.k_factor, found.spectrum.name
    model = f"Rician fading with K = {k_factor:.3g} and" if k_factor else "Rayleigh fading with"
    if report.theory.m != 1:
        model = f"Nakagami fading with m = {report.theory.m:.3g} and"
    model += " Jakes' spectrum" if name == "jakes" else f" the {name} spectrum"
    m = report.envelope.m
    may_be_modulated = report.expected.spectrum is None and name != "jakes"
    may_be_modulated &= found.fm > _FASTEST_GUESS
    if failed := [each.name for each in checks if not each.passes]:
        text = f"Differs from {model} by more than chance, in: {', '.join(failed)}."
        if "envelope distribution" in failed or may_be_modulated:
            text += " If this is a modulated signal, record the gains themselves."
        if "envelope distribution" in failed and report.theory.m == 1 and 0.45 < m < 100:
            text += f" If it is Nakagami fading, state its m: the moments give {m:.2g}."
        return Verdict("differs", text, checks)
    if may_be_modulated:
        text = (
            f"Inconclusive: this fits very fast {model}, but so would OFDM or filtered noise. "
            "If these are gains, state their spectrum."
        )
        return Verdict("inconclusive", text, checks)
    return Verdict("consistent", f"Consistent with {model}, over {periods:.0f} periods.", checks)


def _without_scatter(report: Report) -> Verdict:
    if report.samples < 2000:
        text = f"Too short to judge: {report.samples} samples, where 2000 are needed."
        return Verdict("inconclusive", text)
    if report.found.direct:
        text = "a steady tone, or a record too short or too noisy to show its fades"
    else:
        text = "the samples are unrelated, as in white noise or a modulated signal"
    return Verdict("not fading", f"Not fading: {text}.")


def _doppler_check(report: Report) -> tuple[Check, ...]:
    if report.expected.fm is None:
        return ()
    found = report.found
    limit = SIGMAS * found.fm_deviation / found.fm + _NEGLIGIBLE
    return (Check("Doppler", abs(found.fm / report.fm - 1), limit),)


def _statistical_checks(report: Report) -> tuple[Check, ...]:
    """Each limit is `SIGMAS` deviations of its estimator, by Bartlett's formula, if the theory
    were true."""
    theory, judged, envelope = report.theory, report.judged, report.envelope
    periods, direct = report.samples * report.fm, theory.k_factor / (1 + theory.k_factor)
    step = judged.lag_samples[1] * report.fm
    count = periods / step

    # Sums over all lags, for unit scatter: its square, and its beat with a line.
    lags = np.arange(1, min(count, 2**18))
    shape = scatter_shape(Spectrum.of(theory.spectrum), step * lags)
    window = 1 - lags / (lags.size + 1)
    squares = 1 + 2 * np.sum(window * abs(shape) ** 2)
    turned = np.exp(2j * np.pi * theory.los_doppler_ratio * step * lags)
    beat, mirrored = (1 + 2 * np.sum(window * (shape * each).real) for each in (1 / turned, turned))
    scatter, noise = 1 - direct, report.found.noise / max(1 - report.found.noise, 1e-3)

    def of_products(beat: float) -> float:
        of_noise = noise**2 + 2 * noise
        return math.sqrt((scatter**2 * squares + 2 * direct * scatter * beat + of_noise) / count)

    # Of the mean of any function of the envelope, over the deviation of one value.
    of_envelope = math.sqrt((squares + 2 * direct * beat) / count)

    near = judged.lag_samples * report.fm <= _JUDGED_PERIODS
    wanted = judged.theory * (1 - np.arange(near.size) / count)  # as the estimate is biased
    at_rms = np.flatnonzero(envelope.levels_db == 0)[0]
    rate, rate_theory = envelope.crossing_rate[at_rms], envelope.crossing_rate_theory[at_rms]
    below = abs(envelope.distribution - envelope.distribution_theory)
    errors = {
        "autocorrelation": (abs(judged.values - wanted)[near].max(), of_products(beat)),
        "envelope distribution": (below.max(), of_envelope / 2),
        "crossing rate": (
            abs(np.nan_to_num(rate) / rate_theory - 1),
            math.sqrt(1 / (rate_theory * periods) + of_envelope**2 / 4),
        ),
    }
    # Noise raises the rate, and fades between the samples lower it, by amounts that are not known.
    misses_fades = theory.m != 1 and report.fm > _FASTEST_COUNTED
    if report.found.hides_noise or math.isnan(rate_theory) or misses_fades:
        del errors["crossing rate"]
    # A line of sight that hardly turns ties I to Q, and rightly so.
    turns = abs(theory.los_doppler_ratio) * periods
    if not direct or turns > LEAST_PERIODS:
        tied = np.nan_to_num(abs(judged.iq + wanted.imag), nan=1)  # NaN if I or Q is all zero
        errors["I/Q correlation"] = (tied[near].max(), of_products(beat + mirrored))
    return tuple(
        Check(name, float(error), SIGMAS * sigma + _NEGLIGIBLE)
        for name, (error, sigma) in errors.items()
    )
