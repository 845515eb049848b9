# SPDX-License-Identifier: GPL-3.0-or-later
"""All the measurements of one stream of gains, beside the theory that suits it."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..design.margins import jakes_autocorrelation, power_margins
from ..design.spectra import SPECTRUM_NAMES, Spectrum
from ..support.checks import Array
from .correlation import Autocorrelation, AutocorrelationEstimator, MarginEstimator, Margins
from .envelope import Envelope, EnvelopeCurves, theory_curves
from .estimator import State, power_of
from .fit import fit
from .lag_domain import extent
from .least_squares import Fit
from .low_pass import LowPass
from .nakagami import distribution_in_noise, estimate_m, without_skirts
from .spectrum import DopplerSpectrum, SpectrumEstimator
from .survey import Survey
from .theory import RAYLEIGH, Theory

JUDGED_LAGS = 200
_FM_IF_NONE = 0.25  # what does not fade is measured sample by sample


@dataclass(frozen=True)
class Expected:
    """What to compare with. None stands for whatever is found. `fm` is in cycles a sample."""

    fm: float | None = None
    k_factor: float | None = None
    los_doppler_ratio: float | None = None
    spectrum: Spectrum | None = None
    m: float = 1.0
    """Nakagami's. It is never taken from what is found, because a K can have the same moments."""

    def __post_init__(self) -> None:
        Theory(self.k_factor or 0.0, self.los_doppler_ratio or 0.0, m=self.m)  # for its checks

    def theory(self, found: Fit, fm: float) -> Theory:
        has_line = found.scatter and found.direct and self.m == 1
        k_factor = found.k_factor if has_line else 0.0
        ratio = min(1, max(-1, found.shift / fm)) if has_line else RAYLEIGH.los_doppler_ratio
        return Theory(
            k_factor if self.k_factor is None else self.k_factor,
            ratio if self.los_doppler_ratio is None else self.los_doppler_ratio,
            found.spectrum,
            self.m,
        )


@dataclass(frozen=True)
class Report:
    """White noise is taken out of the figures where it can be, and else put into their theory."""

    samples: int
    expected: Expected
    found: Fit
    fm: float
    """The Doppler compared with, in cycles a sample."""
    theory: Theory
    autocorrelation: Autocorrelation
    judged: Autocorrelation
    """With `JUDGED_LAGS`, however many the other has."""
    margins: Margins
    envelope: Envelope
    spectrum: DopplerSpectrum

    @property
    def is_measured(self) -> bool:
        parts = (self.autocorrelation, self.margins, self.envelope, self.spectrum)
        return any(each.state is State.OK for each in parts)


class Analysis:
    """Measures a stream in one pass and constant memory.

    It needs the Doppler: from `expected`, or from `found`, the fit to an earlier pass.
    """

    def __init__(self, expected: Expected, lags: int, found: Fit | None = None) -> None:
        self._expected, self._found = expected, found
        self._survey = Survey()
        self._samples = 0
        self._moments = np.zeros(3)  # sums of the power to the 0th, 1st and 2nd
        self._fm = fm = expected.fm or (found.fm if found and found.scatter else _FM_IF_NONE)
        self._lags = lags
        self._correlations = {n: AutocorrelationEstimator(n, fm) for n in (self._lags, JUDGED_LAGS)}
        self._margins = MarginEstimator(fm, lags)
        self._spectrum = SpectrumEstimator(fm)

        known = found.spectrum if found else expected.spectrum
        spectra = [known] if known else map(Spectrum.of, SPECTRUM_NAMES)
        self._low_pass = LowPass(fm, max(map(extent, spectra)))
        # Without the filter and with it; both, until the noise is known.
        filtered = [self._is_filtered(found)] if found else {False, expected.m == 1}
        self._envelopes = {
            is_filtered: EnvelopeCurves(
                self._low_pass.fm if is_filtered else fm, theory=Theory(m=expected.m)
            )
            for is_filtered in filtered
        }

    def update(self, samples: Array) -> None:
        """Take the next finite samples, of shape (n,) with n above 0."""
        first = -self._samples % self._margins.decimation
        self._samples += samples.size
        if self._found is None:
            self._survey = self._survey.after(samples)
        powers = power_of(samples[first :: self._margins.decimation].astype(complex))
        self._moments += powers.size, powers.sum(), np.sum(powers**2)
        self._margins.update(samples)
        self._spectrum.update(samples)
        for each in self._correlations.values():
            each.update(samples)
        for is_filtered, envelope in self._envelopes.items():
            envelope.update(self._low_pass.filter(samples) if is_filtered else samples)

    def report(self) -> Report:
        fitted = self._found or fit(self._survey.scales(), self._expected.spectrum)
        found = without_skirts(fitted, self._expected.m)
        theory = self._expected.theory(found, self._fm)
        noise = found.noise if found.scatter else 0.0
        shown, judged = (self._correlation(n, theory, noise) for n in (self._lags, JUDGED_LAGS))

        is_filtered = self._is_filtered(found)
        envelope = self._envelopes[is_filtered].result()
        seen = self._low_pass.with_noise_left(theory, noise) if is_filtered else theory
        envelope = replace(envelope, **theory_curves(seen, envelope.levels_db))
        if theory.m != 1:
            envelope = self._with_noise_in_theory(envelope, theory, found)
        if envelope.state is State.OK:
            power = judged.power if is_filtered else envelope.power
            count, second, fourth = self._moments
            m = estimate_m(count * fourth / second**2, fitted) if second else math.nan
            envelope = replace(
                envelope,
                power=power,
                fm=found.fm,
                k_factor=found.k_factor,
                snr_db=found.snr_db,
                m=m,
            )
        spectrum = replace(
            self._spectrum.result(), theory_db=self._spectrum.theory_db(theory, noise)
        )
        margins = self._margins_without(noise)
        return Report(
            self._samples, self._expected, found, self._fm, theory,
            shown, judged, margins, envelope, spectrum,
        )  # fmt: skip

    def _is_filtered(self, found: Fit) -> bool:
        """A filter keeps the law of Gaussian scatter only."""
        return self._expected.m == 1 and self._is_noisy(found)

    def _with_noise_in_theory(self, envelope: Envelope, theory: Theory, found: Fit) -> Envelope:
        """For Nakagami's law, whose crossing rate in noise is not known."""
        if not self._is_noisy(found):
            return envelope
        unknown = np.full(envelope.levels_db.size, np.nan)
        return replace(
            envelope,
            distribution_theory=distribution_in_noise(theory, envelope.levels_db, found.noise),
            crossing_rate_theory=unknown,
            fade_duration_theory=unknown,
        )

    def _is_noisy(self, found: Fit) -> bool:
        """Whether noise would add 0.5% to the crossing rate, at 200 samples a period or fewer."""
        step = 2 * math.pi * max(self._fm, 1 / 200) * found.spectrum.rms_doppler()
        return found.scatter > 0 and 3 * found.noise > 0.01 * found.scatter * step**2

    def _correlation(self, lags: int, theory: Theory, noise: float) -> Autocorrelation:
        found = self._correlations[lags].result()
        scale = np.where(found.lag_samples, 1 / max(1 - noise, 1e-3), 1)
        return replace(
            found,
            values=scale * found.values,
            iq=scale * found.iq,
            theory=theory.autocorrelation(self._fm * found.lag_samples),
        )

    def _margins_without(self, noise: float) -> Margins:
        """Less what a perfect generator would score with this noise."""
        found, fm = self._margins.result(), self._margins.kept_fm
        if noise < 1e-5:
            return found
        ideal = (1 - noise) * jakes_autocorrelation(fm, self._lags)
        ideal[0] = 1
        mean_db, max_db = power_margins(ideal, fm)
        return replace(found, g_mean_db=found.g_mean_db - mean_db, g_max_db=found.g_max_db - max_db)
