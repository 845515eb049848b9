# SPDX-License-Identifier: GPL-3.0-or-later
"""Comparisons that say where two results part."""

import numpy as np

from .streams import with_paths

BOUND_DB = -50  # the manual's, for delays and for FFTs
WINDOW = 1024  # samples over which an error is averaged


def same_bits(what, found, wanted):
    assert found.shape == wanted.shape, f"{what}: shape {found.shape}, not {wanted.shape}"
    if (differs := found != wanted).any():
        samples = np.flatnonzero(differs.reshape(-1, differs.shape[-1]).any(0))
        raise AssertionError(
            f"{what}: {len(samples)} samples differ, from {samples[0]} to {samples[-1]}, "
            f"by up to {abs(found - wanted).max():.2g} in {abs(wanted).max():.2g}"
        )


def same_gains(what, found, wanted):
    paths = max(len(found), len(wanted))
    same_bits(what, with_paths(found, paths), with_paths(wanted, paths))


def same_result(what, found, wanted):
    same_gains(f"{what}, gains", found.gains, wanted.gains)
    same_bits(f"{what}, output", found.output, wanted.output)


def transposed(gains):
    return gains.swapaxes(1, 2)


def within_bound(what, found, wanted, power):
    """On each output, in each window of time.

    `power`, of the same shape, is what the paths would deliver if they did not interfere. The
    bound holds for each path, so it does not shrink where they cancel.
    """
    windows = max(1, found.shape[-1] // WINDOW)

    def energy(values):
        return np.array([each.sum(-1, float) for each in np.array_split(values, windows, -1)])

    signal = np.maximum(energy(power), energy(abs(wanted) ** 2))
    error_db = 10 * np.log10(energy(abs(found - wanted) ** 2) / (signal + 1e-60) + 1e-30)
    window, output = np.unravel_index(error_db.argmax(), error_db.shape)
    assert error_db.max() <= BOUND_DB, (
        f"{what}: an error of {error_db.max():.1f} dB on output {output}, "
        f"in window {window + 1} of {windows}"
    )
