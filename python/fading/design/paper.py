# SPDX-License-Identifier: GPL-3.0-or-later
"""The filters of Arsal and Özen, "A Fading Filter Design for Multipath Rayleigh Fading
Simulation and Comparisons to Other Simulators". Equation numbers are the paper's."""

from dataclasses import dataclass

import numpy as np

from ..support import checks
from ..support.checks import Array
from . import cascade
from .filter_model import FilterModel
from .model import check_design_doppler

TABLE_I = {
    (order, peak_db): ratio
    for order, ratios in {
        2: (1.0200, 1.0055, 1.0025),
        3: (1.0152, 1.0060, 1.0017),
        4: (1.0668, 1.0401, 1.0247),
        5: (1.0668, 1.0413, 1.0228),
    }.items()
    for peak_db, ratio in zip((10.0, 15.0, 20.0), ratios, strict=True)
}
"""The published wx / wd, by order and peak in dB."""


def prototype_poles(order: int, peak_db: float) -> Array:
    """The poles of equation (5) for wx = 1.

    The peak is the whole filter's gain at wx; a first-order section counts as -3 dB.
    """
    q = 10 ** ((peak_db + 3 * (order % 2)) / (20 * (order // 2)))
    return np.append(np.tile(np.roots([1, 1 / q, 1]), order // 2), [-1] * (order % 2))


def prototype_power(order: int, peak_db: float, frequency_over_wx: Array) -> Array:
    """|G|^2 of equation (5)."""
    distances = 1j * frequency_over_wx[:, None] - prototype_poles(order, peak_db)
    return np.prod(abs(distances) ** -2.0, axis=1)


def solve_frequency_ratio(order: int, peak_db: float) -> float:
    """wx / wd from equation (7).

    The paper gives no norm or grid. This is least squares between spectra of equal power,
    on a uniform grid whose last point in band is the Doppler less epsilon.
    """
    from scipy import linalg, optimize

    in_band, epsilon = 200, 1e-9
    frequencies = np.arange(4 * in_band) / in_band * (1 - epsilon)
    jakes = np.zeros(frequencies.size)
    jakes[: in_band + 1] = (1 - frequencies[: in_band + 1] ** 2) ** -0.5

    def distance(ratio: float) -> float:
        power = prototype_power(order, peak_db, frequencies / ratio)
        return float(linalg.norm(jakes / jakes.sum() - power / power.sum()))

    coarse = min(map(float, np.arange(0.95, 2.5, 0.02)), key=distance)
    bounds = (coarse - 0.02, coarse + 0.02)
    best = optimize.minimize_scalar(
        distance, bounds=bounds, method="bounded", options={"xatol": 1e-8}
    )
    return round(float(best.x), 5)  # so that every machine has the same filter


@dataclass(frozen=True)
class _PaperFilter(FilterModel):
    order: int = 3
    peak_db: float = 10.0
    design_doppler: float = 0.05

    def __post_init__(self) -> None:
        self._store(
            order=checks.integer("order", self.order, 2, 8),
            peak_db=checks.real("peak_db", self.peak_db, 0, 40),
            design_doppler=check_design_doppler(self.design_doppler),
        )

    def frequency_ratio(self) -> float:
        """wx / wd: from Table I where it has an entry, otherwise from equation (7)."""
        published = TABLE_I.get((self.order, self.peak_db))
        return published or solve_frequency_ratio(self.order, self.peak_db)

    def _analog_poles(self) -> Array:
        """In radians a sample."""
        corner = 2 * np.pi * self.design_doppler * self.frequency_ratio()
        return corner * prototype_poles(self.order, self.peak_db)


class Arma(_PaperFilter):
    """The paper's ARMA(order, order): its analog prototype through the bilinear transform.

    G(s) is a power of wx^2 / (s^2 + s wx / Q + wx^2), times wx / (s + wx) if the order is
    odd. As in the paper, there is no prewarping. It fades faster than Jakes' spectrum does.

    >>> gains = Arma(order=3, peak_db=10).generate(fm=0.05, n=2**20)

    Args:
        order: The number of poles, from 2 to 8.
        peak_db: The gain at wx, near the Doppler, over that at 0 Hz; from 0 to 40 dB.
        design_doppler: The Doppler over the sample rate at which the filter runs, before
            resampling; from 0.0001 to 0.4.
    """

    def _sections(self) -> Array:
        from scipy import signal

        zeros, poles, _ = signal.bilinear_zpk([], self._analog_poles(), 1, fs=1)
        return cascade.from_roots(zeros, poles)


class AllPole(_PaperFilter):
    """The paper's "AR(order)": the prototype of `Arma` by impulse invariance.

    Despite the name it keeps its numerator, as the paper's Table II does.

    Args:
        order: The number of poles, from 2 to 8.
        peak_db: The gain at wx, near the Doppler, over that at 0 Hz; from 0 to 40 dB.
        design_doppler: The Doppler over the sample rate at which the filter runs, before
            resampling; from 0.0001 to 0.4.
    """

    def _sections(self) -> Array:
        from scipy import linalg

        analog = self._analog_poles()
        # The matrix exponential copes with repeated poles; partial fractions would not.
        step = linalg.expm(linalg.companion(np.poly(analog).real))
        response = [np.linalg.matrix_power(step, n)[-1, 0] for n in range(self.order)]
        poles = np.exp(analog)
        numerator = np.convolve(np.poly(poles).real, response)[1 : self.order]
        sections = cascade.from_roots(np.roots(numerator), poles)
        spare = sections[np.flatnonzero(sections[:, 2] == 0)[0]]
        spare[:3] = np.roll(spare[:3], 1)  # the response starts one sample late
        return sections
