# SPDX-License-Identifier: GPL-3.0-or-later
"""Doppler power spectra, on a frequency axis in units of the Doppler."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

import numpy as np

from ..support import checks
from ..support.checks import Array

EXTENT = 4  # Dopplers either side of zero
_NODES_PER_DOPPLER = 512
_RESOLVED_PERIODS = 250  # beyond this lag the nodes alias


def _quadrature() -> tuple[Array, Array]:
    """Nodes crowd towards whole frequencies, where spectra have their edges and poles."""
    angles = (np.arange(_NODES_PER_DOPPLER) + 0.5) * np.pi / _NODES_PER_DOPPLER
    positive = (np.arange(EXTENT)[:, None] + (1 - np.cos(angles)) / 2).ravel()
    return np.concatenate([-positive[::-1], positive]), np.tile(np.sin(angles), 2 * EXTENT)


FREQUENCIES, _WIDTHS = _quadrature()
_WIDTHS *= np.pi / (2 * _NODES_PER_DOPPLER)


@dataclass(frozen=True)
class Spectrum:
    """A Doppler power spectrum, held as its density at `FREQUENCIES`.

    Wherever a spectrum is wanted, a name or a function will do; see `Spectrum.of`.

    Args:
        name: For tables and plots.
        values: The power density at each of `FREQUENCIES`, shape (4096,), at any scale.
    """

    name: str
    values: tuple[float, ...] = field(repr=False)

    def __post_init__(self) -> None:
        values = checks.vector("spectrum", self.values, FREQUENCIES.size, allow_complex=False)
        if values.size != FREQUENCIES.size:
            raise ValueError(f"spectrum must hold {FREQUENCIES.size} values, got {values.size}")
        if values.min() < 0 or values.max() == 0:
            raise ValueError("spectrum must be a power density: never negative, and not all zero")
        object.__setattr__(self, "values", tuple(values.tolist()))

    def __hash__(self) -> int:
        return hash((self.name, self.values[::61]))

    @staticmethod
    def of(spectrum: "SpectrumLike") -> "Spectrum":
        """A spectrum from one of `SPECTRUM_NAMES`, or from a function of f / Doppler.

        Args:
            spectrum: The name, a `Spectrum`, or the function: a power density at any scale,
                which is read from -4 to 4.
        """
        if isinstance(spectrum, Spectrum):
            return spectrum
        if callable(spectrum):
            return Spectrum("custom", _tabulate(spectrum))
        if not isinstance(spectrum, str):
            raise TypeError(f"spectrum must be a name or a function, got {spectrum!r}")
        name = _ALIASES.get(checks.name_key(spectrum), spectrum)
        return _named(checks.choice("spectrum", name, SPECTRUM_NAMES))

    @property
    def is_standard(self) -> bool:
        """Whether it is one of `SPECTRUM_NAMES`, in its values too."""
        return self.name in SPECTRUM_NAMES and self == _named(self.name)

    @property
    def is_symmetric(self) -> bool:
        """Whether it is the same either side of zero, which makes its autocorrelation real."""
        return bool(np.allclose(self.powers(), self.powers()[::-1], rtol=1e-6, atol=1e-15))

    def powers(self) -> Array:
        """The share of the power at each of `FREQUENCIES`; shape (4096,)."""
        powers = np.array(self.values) / max(self.values) * _WIDTHS
        return powers / powers.sum()

    def band_powers(self, edges: Array) -> Array:
        """The share of the power between each two edges; shape (n - 1,).

        Args:
            edges: Rising frequencies in Dopplers, shape (n,).
        """
        powers = self.powers()
        return np.diff(np.interp(edges, FREQUENCIES, np.cumsum(powers) - powers / 2))

    def autocorrelation(self, periods: Any) -> Array:
        """E[g(t + lag) g*(t)] for unit power; shape (n,), and real if `is_symmetric`.

        Args:
            periods: The lags in Doppler periods, shape (n,).
        """
        lags = np.atleast_1d(np.asarray(periods, dtype=float))
        if self == _named("jakes"):
            from scipy import special

            return special.j0(2 * np.pi * lags)
        powers = self.powers()
        used = powers > 1e-18
        values = np.concatenate(
            [
                np.exp(2j * np.pi * np.outer(part, FREQUENCIES[used])) @ powers[used]
                for part in np.array_split(lags, 1 + lags.size // 256)
            ]
        )
        values[abs(lags) > _RESOLVED_PERIODS] = 0
        return values.real if self.is_symmetric else values

    def rms_doppler(self) -> float:
        """The standard deviation of the frequency, in Dopplers; it sets the crossing rate."""
        mean = self.powers() @ FREQUENCIES
        return float(np.sqrt(self.powers() @ (FREQUENCIES - mean) ** 2))


SpectrumLike = str | Callable[[Any], Any] | Spectrum


def _tabulate(density: Callable[[Any], Any]) -> Any:
    with np.errstate(all="ignore"):
        try:
            values = np.broadcast_to(density(FREQUENCIES.copy()), FREQUENCIES.shape)
        except (TypeError, ValueError):  # written for one number at a time
            values = np.array([density(frequency) for frequency in FREQUENCIES.tolist()])
    if values.dtype.kind not in "biuf":
        raise TypeError(f"spectrum must return real numbers, got {values[0]!r}")
    # A formula such as 1 / sqrt(1 - f^2) is NaN beyond the Doppler, where it means 0.
    return np.where(np.isnan(values) & (abs(FREQUENCIES) > 1), 0.0, values)


def _lobes(centres: Sequence[float], sigmas: Sequence[float], peaks_db: Sequence[float]) -> Any:
    return lambda f: sum(
        10 ** (peak_db / 10) * np.exp(-0.5 * ((f - centre) / sigma) ** 2)
        for centre, sigma, peak_db in zip(centres, sigmas, peaks_db, strict=True)
    )


def _in_band(density: Callable[[Array], Any]) -> Any:
    return lambda f: np.where(abs(f) < 1, density(f), 0)


_DENSITIES = {
    "jakes": _in_band(lambda f: (1 - f**2) ** -0.5),
    "flat": _in_band(lambda f: 1),
    "gaussian": _lobes([0], [0.5], [0]),  # Watterson: the Doppler is the spread, two sigma
    "gaus1": _lobes([-0.8, 0.4], [0.05, 0.1], [0, -10]),  # COST 207
    "gaus2": _lobes([0.7, -0.4], [0.1, 0.15], [0, -15]),  # COST 207
    "rounded": _in_band(lambda f: 1 - 1.72 * f**2 + 0.785 * f**4),  # IEEE 802.16
    "bell": _in_band(lambda f: 1 / (1 + 9 * f**2)),  # IEEE 802.11n, cut at the Doppler
    "jakes_upper": _in_band(lambda f: (f > 0) * (1 - f**2) ** -0.5),  # IEEE 802.11p
    "jakes_lower": _in_band(lambda f: (f < 0) * (1 - f**2) ** -0.5),
}
_ALIASES = {"class": "jakes", "classical": "jakes", "clarke": "jakes", "watterson": "gaussian"}
SPECTRUM_NAMES = tuple(_DENSITIES)


@cache
def _named(name: str) -> Spectrum:
    return Spectrum(name, _tabulate(_DENSITIES[name]))
