# SPDX-License-Identifier: GPL-3.0-or-later
"""The rays that are present in each snapshot, as one long list."""

from dataclasses import dataclass

import numpy as np

from ...support.checks import Array
from .shapes import Snapshots, check_size

MAX_RAYS = 1024  # of one snapshot; the cost of pairing them goes with the square
_MAX_DELAY_S = 10.0
_LIKELY_DELAY_S = 0.3  # to a geostationary satellite and back
_APERTURE_S = 2e-9


@dataclass(frozen=True)
class Rays:
    """Each array has a row for each ray of each snapshot, in the order of the snapshots."""

    antennas: tuple[int, int]  # n_rx, n_tx
    snapshots: Array
    columns: Array
    delays_s: Array
    amplitudes: Array  # RMS over the links
    matrices: Array  # (rays, links), of unit mean power
    given_power: float  # the sum over all rays, with those beyond MAX_RAYS

    def __len__(self) -> int:
        return len(self.snapshots)

    def delay_resolutions_s(self) -> Array:
        """The rounding of each delay. Tracers work in single precision, whatever they store."""
        single = self.delays_s.astype(np.float32)
        is_single = (single == self.delays_s).all()
        return np.spacing(single if is_single else self.delays_s).astype(float)


def present(given: Snapshots, carrier_hz: float, add_carrier: bool) -> tuple[Rays, list[str]]:
    """The rays of the `given` snapshots, and what to warn of."""
    is_present = (given.delays_s >= 0) & (given.gains != 0) & ~np.isnan(given.gains)
    if not is_present.any():
        raise ValueError("no ray is ever present: each has a negative or NaN delay, or no gain")
    gains = np.where(is_present, given.gains, 0)
    if not (abs(gains) <= 1e5).all():
        raise ValueError(f"a must hold linear gains of up to 1e5, got {abs(gains).max():g}")
    is_timed = is_present.any(axis=(1, 2), keepdims=True)
    is_per_ray = given.delays_s.shape[1:3] == (1, 1)
    delays_s = np.where(is_timed if is_per_ray else is_present, given.delays_s, 0).astype(float)
    caveats = _check_unit(delays_s.max())
    if np.isrealobj(gains) and (gains[is_present] < -1).all():
        caveats.append("a holds linear gains, but all are below -1; are they in dB?")
    if add_carrier:
        gains = gains * np.exp(-2j * np.pi * carrier_hz * delays_s)
    if not is_per_ray:
        gains, delays_s, caveat = _one_delay_a_ray(gains, delays_s, carrier_hz)
        caveats += caveat
    return _listed(gains, delays_s[:, 0, 0]), caveats


def _check_unit(longest_s: float) -> list[str]:
    said = f"tau is in seconds, but reaches {longest_s:g}; is it in ns or µs?"
    if longest_s > _MAX_DELAY_S:
        raise ValueError(said)
    return [said] if longest_s > _LIKELY_DELAY_S else []


def _one_delay_a_ray(
    gains: Array, delays_s: Array, carrier_hz: float
) -> tuple[Array, Array, list[str]]:
    """A path has one delay for all its links, so links that disagree get rays of their own."""
    times, n_rx, n_tx, rays = gains.shape
    is_present = gains != 0
    latest_s = delays_s.max(axis=(1, 2), keepdims=True)
    earliest_s = np.where(is_present, delays_s, latest_s).min(axis=(1, 2), keepdims=True)
    aperture_s = (n_rx + n_tx) / carrier_hz if carrier_hz else _APERTURE_S  # a wavelength each
    if (apart_s := (latest_s - earliest_s).max()) <= aperture_s:
        return gains, (earliest_s + latest_s) / 2, []
    links = n_rx * n_tx
    caveat = (
        f"the delays in one column of tau differ by up to {apart_s:.3g} s between antennas, so "
        f"each link gets rays of its own, which takes {links} times as many paths"
    )
    try:
        check_size(times, n_rx, n_tx, links * rays)
    except ValueError as error:
        raise ValueError(f"{caveat}: {error}") from None
    own = gains.reshape(times, links, 1, rays) * np.eye(links, dtype=np.float32)[:, :, None]
    return own.reshape(times, n_rx, n_tx, -1), delays_s.reshape(times, 1, 1, -1), [caveat]


def _listed(gains: Array, delays_s: Array) -> Rays:
    times, n_rx, n_tx, rays = gains.shape
    by_ray = gains.reshape(times, n_rx * n_tx, rays).swapaxes(1, 2)
    powers = np.square(abs(by_ray), dtype=float).mean(axis=2)
    is_kept = powers > 1e-60  # what single precision can still scale
    if not is_kept.any():
        raise ValueError("no ray is ever present: each is weaker than -600 dB")
    if rays > MAX_RAYS:
        np.put_along_axis(is_kept, np.argsort(-powers)[:, MAX_RAYS:], False, axis=1)
    amplitudes = np.sqrt(powers[is_kept])
    matrices = by_ray[is_kept].astype(np.complex64)
    matrices /= amplitudes[:, None].astype(np.float32)
    snapshots, columns = np.nonzero(is_kept)
    return Rays(
        (n_rx, n_tx), snapshots, columns, delays_s[is_kept], amplitudes, matrices, powers.sum()
    )
