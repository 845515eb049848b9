# SPDX-License-Identifier: GPL-3.0-or-later
"""What an ideal Rayleigh, Rician or Nakagami channel gives. Levels are in dB against the RMS."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import special, stats

from ..design import nakagami
from ..design.spectra import FREQUENCIES, Spectrum, SpectrumLike
from ..support import checks
from ..support.checks import Array

MAX_K = 1e4


@dataclass(frozen=True)
class Theory:
    """The channel that a measurement is compared with. Times are in Doppler periods.

    Args:
        k_factor: Line-of-sight power over scattered power, linear. 0 is Rayleigh fading.
        los_doppler_ratio: The cosine of the line of sight's angle of arrival, which is its
            frequency shift as a share of the maximum Doppler.
        spectrum: Of the scatter: a name in `SPECTRUM_NAMES`, or a function of frequency /
            Doppler.
        m: Nakagami's, in place of a K; 1 is Rayleigh fading. The law says nothing of time, so
            the autocorrelation and the crossing rate are those of the model `Nakagami`, and
            `spectrum` is that of the Rayleigh fading that it is made from.
    """

    k_factor: float = 0.0
    los_doppler_ratio: float = 0.7
    spectrum: SpectrumLike = "jakes"
    m: float = 1.0

    def __post_init__(self) -> None:
        checks.real("k_factor", self.k_factor, 0, MAX_K)
        checks.real("los_doppler_ratio", self.los_doppler_ratio, -1, 1)
        if nakagami.check_m(self.m) != 1 and self.k_factor:
            raise ValueError("give k_factor or Nakagami's m, not both")
        object.__setattr__(self, "spectrum", Spectrum.of(self.spectrum))

    def __repr__(self) -> str:
        shown = {name: value for name, value in vars(self).items() if (name, value) != ("m", 1)}
        return f"Theory({', '.join(f'{name}={value!r}' for name, value in shown.items())})"

    def autocorrelation(self, periods: Any) -> Array:
        """E[g(t + lag) g*(t)], complex, at each of `periods`: lags in Doppler periods."""
        scatter = Spectrum.of(self.spectrum).autocorrelation(periods)
        if self.m != 1:
            return nakagami.mapped_autocorrelation(self.m, scatter + 0j)
        line_of_sight = np.exp(2j * np.pi * self.los_doppler_ratio * np.asarray(periods))
        return (scatter + self.k_factor * line_of_sight) / (1 + self.k_factor)

    def scatter_mean_square(self) -> float:
        """The mean square frequency of the scatter, in Dopplers squared."""
        return float(Spectrum.of(self.spectrum).powers() @ FREQUENCIES**2)

    def distribution(self, levels_db: Any) -> Array:
        """The share of the time spent below each of `levels_db`, in dB against the RMS."""
        scaled_power = 2 * (1 + self.k_factor) * self._gaussian_powers(levels_db)
        if self.k_factor == 0:
            return -np.expm1(-scaled_power / 2)
        return stats.ncx2.cdf(scaled_power, 2, 2 * self.k_factor)

    def crossing_rate(self, levels_db: Any) -> Array:
        """Upward crossings in a Doppler period of each of `levels_db`, in dB against the RMS.

        This is Rice's formula, with a moving line of sight. At each phase against the line of
        sight, the envelope's slope is Gaussian. The rate is its mean positive part, weighted by
        the density of that level and phase.
        """
        level = np.sqrt(self._gaussian_powers(levels_db))[..., None]
        phase = np.linspace(-np.pi, np.pi, 2048 if self.k_factor > 100 else 256, endpoint=False)
        scatter = 1 / (1 + self.k_factor)
        direct = np.sqrt(1 - scatter)
        distance = abs(level * np.exp(1j * phase) - direct)
        density = level / (np.pi * scatter) * np.exp(-(distance**2) / scatter)
        spread = 2 * np.pi * Spectrum.of(self.spectrum).rms_doppler() * np.sqrt(scatter / 2)
        # The envelope sees only the line's shift against the middle of the scatter.
        shift = self.los_doppler_ratio - Spectrum.of(self.spectrum).powers() @ FREQUENCIES
        drift = 2 * np.pi * shift * direct * np.sin(phase) / spread
        rising = spread * (
            drift * special.ndtr(drift) + np.exp(-(drift**2) / 2) / np.sqrt(2 * np.pi)
        )
        return 2 * np.pi * np.mean(density * rising, axis=-1)

    def fade_duration(self, levels_db: Any) -> Array:
        """The mean stay, in Doppler periods, below each of `levels_db`, in dB against the RMS."""
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            return self.distribution(levels_db) / self.crossing_rate(levels_db)

    def _gaussian_powers(self, levels_db: Any) -> Array:
        """What the Gaussian fading has while the envelope is at `levels_db`."""
        powers = 10 ** (np.asarray(levels_db, float) / 10)
        return powers if self.m == 1 else nakagami.rayleigh_powers(self.m, powers)


@dataclass(frozen=True, repr=False)
class NoisyTheory(Theory):
    """With white noise that has `noise_share` of the whole power. What has no formula is NaN."""

    noise_share: float = 0.0

    def autocorrelation(self, periods: Any) -> Array:
        faded = (1 - self.noise_share) * super().autocorrelation(periods)
        return faded + self.noise_share * (np.asarray(periods) == 0)

    def distribution(self, levels_db: Any) -> Array:
        if self.m != 1:
            return super().distribution(levels_db) * (np.nan if self.noise_share else 1)
        direct = (1 - self.noise_share) * self.k_factor / (1 + self.k_factor)
        return Theory(min(direct / (1 - direct), MAX_K)).distribution(levels_db)

    def crossing_rate(self, levels_db: Any) -> Array:
        """White noise crosses a level the more often the faster it is sampled."""
        return super().crossing_rate(levels_db) * (np.nan if self.noise_share else 1)


RAYLEIGH = Theory()
