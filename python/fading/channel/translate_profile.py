# SPDX-License-Identifier: GPL-3.0-or-later
"""Between a `Profile` and the kernel's."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from .. import _kernel
from ..design.fitted import FittedArma
from ..design.model import kernel_model
from ..design.spectra import Spectrum
from ..profiles import line_of_sight
from ..profiles.cluster import Cluster
from ..profiles.profile import Profile
from ..profiles.trajectory import Trajectory

# A column of the profile, and the member of a path that holds one value of it.
_COLUMNS = {
    "delays_s": "delay_s",
    "powers_db": "power_db",
    "k_factors": "k_factor",
    "los_doppler_ratios": "los_doppler_ratio",
    "phases_rad": "phase_rad",
    "shifts_hz": "shift_hz",
    "dopplers_hz": "doppler_hz",
}


def label(spectrum: Spectrum) -> str:
    return spectrum.name if spectrum.is_standard else f"custom {hash(spectrum.values)}"


def fitted_models(profile: Profile) -> dict[Spectrum, FittedArma]:
    """Paths with Jakes' spectrum take the channel's model; the others are fitted."""
    return {
        each: FittedArma(spectrum=each) for each in set(profile.spectra) if label(each) != "jakes"
    }


def _matrices(profile: Profile, n_tx: int, n_rx: int) -> list[list[complex]]:
    if profile.los_matrix is None:
        return [[]] * len(profile)
    matrices = np.array(
        [line_of_sight.named_matrix(profile.los_matrix, n_tx, n_rx)] * len(profile)
        if isinstance(profile.los_matrix, str)
        else profile.los_matrix
    )
    return matrices.transpose(0, 2, 1).reshape(len(profile), -1).tolist()


def _mismatch(profile: Profile, wanted: tuple[int, int], n_tx: int, n_rx: int) -> str:
    what = f"is for n_tx={wanted[0]} and n_rx={wanted[1]}"
    if not any(profile.clusters) and isinstance(profile.los_matrix, tuple):
        what = f"has a los_matrix of shape {wanted[::-1]}"
    hint = "; its base and terminal arrays set those" if any(profile.clusters) else ""
    return f"the profile {what}, but the channel has n_tx={n_tx} and n_rx={n_rx}{hint}"


def to_kernel(profile: Profile, n_tx: int = 1, n_rx: int = 1) -> _kernel.Profile:
    if (wanted := profile.antennas()) and wanted != (n_tx, n_rx):
        raise ValueError(_mismatch(profile, wanted, n_tx, n_rx))
    models = {spectrum: kernel_model(each) for spectrum, each in fitted_models(profile).items()}
    paths = [_kernel.Path() for _ in range(len(profile))]
    for column, member in _COLUMNS.items():
        for path, value in zip(paths, getattr(profile, column), strict=True):
            setattr(path, member, value)
    rest = zip(profile.spectra, _matrices(profile, n_tx, n_rx), profile.trajectories, strict=True)
    for path, (spectrum, matrix, trajectory) in zip(paths, rest, strict=True):
        path.spectrum, path.los_matrix = label(spectrum), matrix
        if spectrum in models:
            path.model = models[spectrum]
        if trajectory:
            path.motion = trajectory._native
    for path, cluster in zip(paths, profile.clusters, strict=True):
        if cluster:
            path.model = cluster._native
    made = _kernel.Profile()
    made.paths, made.normalize, made.doppler_hz = paths, profile.normalize, profile.doppler_hz
    made.name, made.sets_doppler = (
        profile.name.encode(errors="replace").decode(),
        profile.sets_doppler,
    )
    made.tag = profile.los_matrix if isinstance(profile.los_matrix, str) else ""
    return made


def from_kernel(held: _kernel.Profile, n_rx: int, spectra: Mapping[str, Spectrum]) -> Profile:
    paths = held.paths
    matrices = [np.reshape(each.los_matrix, (-1, n_rx)).T for each in paths if each.los_matrix]
    columns: dict[str, Any] = {
        column: [getattr(each, member) for each in paths] for column, member in _COLUMNS.items()
    }
    return Profile(
        columns.pop("delays_s"),
        columns.pop("powers_db"),
        **columns,
        spectra=[spectra.get(each.spectrum, each.spectrum) for each in paths],
        los_matrix=held.tag or matrices or None,
        trajectories=[each.motion and Trajectory._of(each.motion) for each in paths],
        clusters=[
            Cluster._of(each.model) if each.model and each.model.rays() else None for each in paths
        ],
        doppler_hz=held.doppler_hz,
        sets_doppler=held.sets_doppler,
        normalize=held.normalize,
        name=held.name,
    )
