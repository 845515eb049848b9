# SPDX-License-Identifier: GPL-3.0-or-later
"""The description of a multipath channel."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from .. import _kernel
from ..design.spectra import Spectrum
from ..support import checks
from ..support.checks import Array
from ..support.files import PathLike
from . import files, line_of_sight, tracks
from .cluster import Cluster
from .tracers import cir
from .trajectory import Trajectory


@dataclass(frozen=True, init=False)
class Profile:
    """Paths that fade independently. Immutable.

    All but the delays and the powers take one value for every path, or one for each.

    >>> two_rays = Profile([0, 1.5e-6], [0, -3], k_factors=[4, 0])

    Args:
        delays_s: One for each path; up to 256.
        powers_db: Each path's mean power, with its line of sight; -inf switches it off.
        spectra: The Doppler spectrum of the scatter, by name or as a function.
        k_factors: Line-of-sight power over scattered power, linear; infinity does not fade.
        los_doppler_ratios: The line of sight's shift, as a share of the path's Doppler.
        phases_rad: The phase of the whole path at the start.
        shifts_hz: A frequency shift of the whole path, scatter included.
        dopplers_hz: The path's own maximum Doppler; None takes the channel's.
        los_matrix: The line of sight's complex gain between the antennas, of shape (n_rx, n_tx)
            or (paths, n_rx, n_tx). None is all ones, "3gpp" the standard's static matrix, and
            "identity" a wire from each input to its own output.
        trajectories: A `Trajectory` along which the path moves, or None.
        clusters: A `Cluster` of rays that is the path's scatter, in place of its spectrum; or None.
        doppler_hz: The Doppler of a channel that is given none.
        sets_doppler: Whether a change to this profile replaces a Doppler given earlier.
        normalize: Whether the powers are scaled to a total of 1.
        name: For tables and plots.
        standard: Where its numbers come from.
        carrier_hz: The one carrier for which its shifts hold, as a satellite pass has; or None.
    """

    delays_s: tuple[float, ...]
    powers_db: tuple[float, ...]
    spectra: tuple[Spectrum, ...]
    k_factors: tuple[float, ...]
    los_doppler_ratios: tuple[float, ...]
    doppler_hz: float | None
    normalize: bool
    name: str = field(compare=False)
    standard: str = field(compare=False)
    phases_rad: tuple[float, ...]
    shifts_hz: tuple[float, ...]
    dopplers_hz: tuple[float | None, ...]
    los_matrix: tuple[line_of_sight.Matrix, ...] | str | None
    trajectories: tuple[Trajectory | None, ...]
    sets_doppler: bool
    clusters: tuple[Cluster | None, ...]
    carrier_hz: float | None = field(compare=False)

    def __init__(
        self,
        delays_s: Any,
        powers_db: Any,
        *,
        spectra: Any = "jakes",
        k_factors: Any = 0.0,
        los_doppler_ratios: Any = 0.7,
        doppler_hz: float | None = None,
        normalize: bool = True,
        name: str = "",
        standard: str = "",
        phases_rad: Any = 0.0,
        shifts_hz: Any = 0.0,
        dopplers_hz: Any = None,
        los_matrix: Any = None,
        trajectories: Any = None,
        sets_doppler: bool = False,
        clusters: Any = None,
        carrier_hz: float | None = None,
    ) -> None:
        delays = checks.vector("delays_s", delays_s, _kernel.MAX_PATHS, allow_complex=False)
        powers = checks.vector(
            "powers_db", powers_db, _kernel.MAX_PATHS, allow_complex=False, silence=True
        )
        if not isinstance(name, str) or not isinstance(standard, str):
            raise TypeError("name and standard must be text")

        def within(label: str, values: Any, low: float, high: float) -> tuple[float, ...]:
            return _per_path(label, values, delays.size, lambda v: checks.real(label, v, low, high))

        self.__dict__.update(
            delays_s=within("delays_s", delays, 0, 1e12),
            powers_db=_per_path("powers_db", powers, delays.size, _power_db),
            spectra=_per_path("spectra", spectra, delays.size, Spectrum.of),
            k_factors=within("k_factors", k_factors, 0, math.inf),
            los_doppler_ratios=within("los_doppler_ratios", los_doppler_ratios, -1, 1),
            doppler_hz=_frequency("doppler_hz", doppler_hz),
            normalize=checks.flag("normalize", normalize),
            name=name,
            standard=standard,
            phases_rad=within("phases_rad", phases_rad, -1e9, 1e9),
            shifts_hz=within("shifts_hz", shifts_hz, -1e15, 1e15),
            dopplers_hz=_per_path(
                "dopplers_hz", dopplers_hz, delays.size, partial(_frequency, "dopplers_hz")
            ),
            los_matrix=line_of_sight.for_each_path(los_matrix, delays.size),
            trajectories=_per_path("trajectories", trajectories, delays.size, _trajectory),
            clusters=_per_path("clusters", clusters, delays.size, _cluster),
            sets_doppler=checks.flag("sets_doppler", sets_doppler),
            carrier_hz=_frequency("carrier_hz", carrier_hz),
        )
        if self.sets_doppler and doppler_hz is None:
            raise ValueError("sets_doppler needs doppler_hz")
        if self.normalize and powers.max() == -math.inf:
            raise ValueError("powers_db must not all be -inf")
        self.antennas()

    def __setstate__(self, state: dict[str, Any]) -> None:
        lacking = {"clusters": (None,) * len(state["delays_s"]), "carrier_hz": None}  # in 1.1
        self.__dict__.update(lacking | state)

    @classmethod
    def from_taps(cls, taps: Any, samp_rate: float) -> "Profile":
        """A static channel with this impulse response. Taps that are zero make no path.

        >>> Profile.from_taps([0.8, 0.5j, -0.3], 1e6)

        Args:
            taps: Complex, of shape (n,) or (n, n_rx, n_tx), with up to 256 that are not zero.
            samp_rate: Taps a second. A channel at this rate is exact.
        """
        gains = checks.numeric_array("taps", taps).astype(complex)
        if gains.ndim not in (1, 3) or not gains.size or not np.isfinite(gains).all():
            raise ValueError(
                f"taps must be finite, of shape (n,) or (n, n_rx, n_tx), got shape {gains.shape}"
            )
        powers = np.mean(abs(gains.reshape(len(gains), -1)) ** 2, axis=1)
        used = np.flatnonzero(powers > 1e-30)
        if not 1 <= used.size <= _kernel.MAX_PATHS:
            raise ValueError(
                f"taps must hold 1 to {_kernel.MAX_PATHS} that are not zero, got {used.size}"
            )
        is_flat = gains.ndim == 1
        return cls(
            used / checks.real("samp_rate", samp_rate, 1e-9, 1e15),
            10 * np.log10(powers[used]),
            k_factors=math.inf,
            dopplers_hz=0,
            normalize=False,
            phases_rad=np.angle(gains[used]) if is_flat else 0,
            los_matrix=None if is_flat else gains[used] / np.sqrt(powers[used])[:, None, None],
        )

    @classmethod
    def from_tracks(
        cls,
        times_s: Any,
        delays_s: Any = None,
        powers_db: Any = None,
        *,
        gains: Any = None,
        phases_rad: Any = None,
        shifts_hz: Any = None,
        carrier_hz: float | None = None,
        wrapped: bool = True,
        repeats: bool = False,
        **others: Any,
    ) -> "Profile":
        """Paths that follow a table over time, as a ray tracer or a satellite pass yields.

        Each column has shape (times, paths), or (1, paths) if it does not change, or (times,)
        for a single path; or it is one value. A path is absent where its delay or power is NaN,
        or it has no power. It comes and goes over the step beside the rows that have it.

        >>> Profile.from_tracks([0, 60], [4e-3, 3e-3], [-6, 0], carrier_hz=2e9)

        Args:
            times_s: Shape (times,), never falling; the first is the channel's start. Up to 2^19
                of them, and 2^22 times the paths. A time given twice makes a jump.
            delays_s: The whole delay of each path; None is 0.
            powers_db: Its power; None is 0 dB. Unless `normalize=False`, the mean total is
                scaled to 1.
            gains: Complex, in place of `powers_db` and `phases_rad`.
            phases_rad: Its phase at each time.
            shifts_hz: Its frequency shift. Beside phases or gains, it only tells how the phase
                turns between the rows.
            carrier_hz: Adds -2 pi times this times the delay to the phase, in place of
                `shifts_hz`. It is for phases or gains that do not hold that part already.
            wrapped: Whether `phases_rad` lack their whole turns. The phase then takes the
                shortest way between rows, with a warning if that is over a quarter turn.
            repeats: Whether the table starts again at its end; otherwise the last row holds.
            **others: Arguments of `Profile`, such as `normalize` or `los_matrix`. With
                `k_factors` the paths fade too, at the channel's Doppler.
        """
        found, caveats = tracks.arguments(
            times_s,
            delays_s,
            powers_db,
            gains=gains,
            phases_rad=phases_rad,
            shifts_hz=shifts_hz,
            carrier_hz=carrier_hz,
            wrapped=wrapped,
            repeats=repeats,
        )
        for caveat in caveats:
            warnings.warn(caveat, stacklevel=2)
        if "k_factors" in others:
            del found["dopplers_hz"]
        return cls(**found | others)

    @classmethod
    def from_cir(
        cls,
        a: Any,
        tau: Any,
        times_s: Any = None,
        *,
        carrier_hz: float | None = None,
        normalize: bool = True,
        add_carrier_phase: bool = False,
        transmitter: int | None = None,
        receiver: int | None = None,
        max_paths: int = _kernel.MAX_PATHS,
    ) -> "Profile":
        """Paths that replay a ray tracer's snapshots of an impulse response.

        The rays may come in any order. They are paired between snapshots, each turns by its
        change of delay, and one that is born or dies fades over a step. The last snapshot holds.

        >>> Profile.from_cir([1, 0.5j], [0, 1e-6])

        Args:
            a: Complex gains with the carrier's phase in them, of shape (times, n_rx, n_tx, rays)
                or (times, rays); or in Sionna's shapes; or a list of snapshots.
            tau: Delays in seconds, of shape (times, rays) or that of `a`; or as Sionna's. An
                absent ray has a negative or NaN delay, or no gain.
            times_s: Shape (times,), rising; the first is the channel's start. Without it there
                is one snapshot, and no first axis.
            carrier_hz: Tells how many whole turns a ray's phase makes between snapshots.
            normalize: Whether the mean total power of a link is scaled to 1.
            add_carrier_phase: Multiplies `a` by exp(-2 pi j carrier_hz tau), if it lacks that.
            transmitter: Its index, where Sionna's arrays hold several.
            receiver: Likewise.
            max_paths: Up to 256. The weakest rays that do not fit are dropped, with a warning.
        """
        found, caveats = cir.arguments(
            a,
            tau,
            times_s,
            carrier_hz=carrier_hz,
            normalize=normalize,
            add_carrier_phase=add_carrier_phase,
            transmitter=transmitter,
            receiver=receiver,
            max_paths=max_paths,
        )
        for caveat in caveats:
            warnings.warn(caveat, stacklevel=2)
        return cls(**found)

    def __len__(self) -> int:
        return len(self.delays_s)

    @classmethod
    def load(
        cls,
        path: PathLike,
        *,
        delay_spread_s: float | None = None,
        columns: Any = None,
        channel_carrier_hz: float | None = None,
        **options: Any,
    ) -> "Profile":
        """Read a profile file.

        Args:
            path: JSON, a table of paths, or a table over time; or a ray tracer's file, which is
                NIST's Q-D JSON, or .npz or .mat with `a`, `tau`, `times_s` and `carrier_hz`.
            delay_spread_s: In seconds; it scales a file whose delays are normalized.
            columns: The headings of a table that has none, as a list or parted by commas. For
                gr-satellites' files they are "time_s,shift_hz" or "time_s,delay_s".
            channel_carrier_hz: The carrier of the channel that it is for. A table of delays alone
                takes its Doppler shift from it, and a profile made for another is refused.
            **options: For a ray tracer's file: the keywords of `from_cir`; `step_s`, the time
                between snapshots; and for Q-D, the indices `tx_array` and `rx_array`. For a table
                of delays alone: `carrier_hz`, where 0 means no Doppler shift.
        """
        try:
            made = cls(**files.read(path, delay_spread_s, options, columns, channel_carrier_hz))
            made.check_carrier(channel_carrier_hz)
            return made
        except (ValueError, TypeError) as error:
            raise ValueError(f"{path}: {error}") from None

    def save(self, path: PathLike) -> None:
        """Write a versioned JSON file, from which `load` gives an equal profile.

        Args:
            path: The file. It has the lowest version that can hold the profile.
        """
        files.write(path, vars(self))

    def antennas(self) -> tuple[int, int] | None:
        """The `n_tx` and `n_rx` that its matrices and clusters are for; None if it suits any."""
        moving = [each.matrices() for each in self.trajectories if each]
        shapes = {each.shape[1:] for each in moving if each is not None}
        shapes |= {each.arguments()["gains"].shape[2:] for each in self.clusters if each}
        if isinstance(self.los_matrix, tuple):
            shapes.add((len(self.los_matrix[0]), len(self.los_matrix[0][0])))
        if len(shapes) > 1:
            raise ValueError(f"the matrices and clusters must have one shape, got {sorted(shapes)}")
        return next(((n_tx, n_rx) for n_rx, n_tx in shapes), None)

    def check_carrier(self, carrier_hz: float | None) -> None:
        """Refuse a channel's `carrier_hz`, if the profile was worked out for another."""
        if self.carrier_hz and carrier_hz is not None:
            given_hz = checks.number("carrier_hz", carrier_hz)
            if not math.isclose(given_hz, self.carrier_hz, rel_tol=1e-7):
                raise ValueError(
                    f"the carrier is ambiguous: the profile's is {self.carrier_hz:.12g} Hz, and "
                    f"the channel's {given_hz:.12g} Hz; give it once, or the same in both"
                )

    def needs_doppler(self) -> bool:
        """Whether a channel must be given a Doppler: neither it nor every path has its own."""
        return self.doppler_hz is None and None in self.dopplers_hz

    def powers(self) -> Array:
        """The mean power of each path, linear, as a channel gives it; shape (paths,)."""
        linear = 10 ** (np.array(self.powers_db) / 10)
        return linear / linear.sum() if self.normalize else linear

    def rms_delay_spread_s(self) -> float:
        """The RMS delay spread in seconds, without what trajectories add."""
        delays = np.array(self.delays_s)
        mean = np.average(delays, weights=self.powers())
        return float(np.sqrt(np.average((delays - mean) ** 2, weights=self.powers())))

    def frequency_correlation(self, separations_hz: Any) -> Array:
        """E[H(f + separation) H*(f)] in theory, 1 at no separation, for paths that scatter.

        Args:
            separations_hz: Of any shape, which the result has too.
        """
        return self.frequency_response(self.powers() / self.powers().sum(), separations_hz)

    def frequency_response(self, gains: Any, frequencies_hz: Any) -> Array:
        """H(f) = sum of gain * exp(-2 pi j f delay), without the channel's `latency()`.

        Args:
            gains: Complex, of shape (paths, ...).
            frequencies_hz: From the carrier, of any shape.

        Returns:
            The other axes of `gains` (antennas, time), then those of `frequencies_hz`.
        """
        if any(each and each.arguments()["delays_s"].any() for each in self.trajectories):
            raise ValueError("the profile's delays move, so its gains alone give no response")
        gains = checks.numeric_array("gains", gains)
        if gains.shape[:1] != (len(self),):
            raise ValueError(
                f"gains must have a row for each of the {len(self)} paths, got shape {gains.shape}"
            )
        frequencies = checks.numeric_array("frequencies_hz", frequencies_hz, allow_complex=False)
        phases = np.exp(-2j * np.pi * np.multiply.outer(self.delays_s, frequencies))
        return np.tensordot(gains, phases, axes=(0, 0))


def _power_db(value: float) -> float:
    return value if value == -math.inf else checks.real("powers_db", value, -300, 100)


def _frequency(name: str, value: Any) -> float | None:
    return None if value is None else checks.real(name, value, 0, 1e15)


def _trajectory(value: Any) -> Trajectory | None:
    if not isinstance(value, Trajectory | None):
        raise TypeError(f"trajectories must hold a Trajectory or None, got {value!r}")
    return value


def _cluster(value: Any) -> Cluster | None:
    if not isinstance(value, Cluster | None):
        raise TypeError(f"clusters must hold a Cluster or None, got {value!r}")
    return value


def _per_path(name: str, values: Any, count: int, check: Callable[[Any], Any]) -> tuple[Any, ...]:
    values = values.tolist() if isinstance(values, np.ndarray) else values
    if not isinstance(values, list | tuple):
        return (check(values),) * count
    if len(values) != count:
        raise ValueError(
            f"{name} must hold a value for each of the {count} paths, got {len(values)}"
        )
    return tuple(map(check, values))
