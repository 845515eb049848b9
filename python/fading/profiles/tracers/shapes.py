# SPDX-License-Identifier: GPL-3.0-or-later
"""The shapes in which impulse responses come, brought to one."""

from typing import Any, NamedTuple

import numpy as np

from ... import _kernel
from ...support import checks
from ...support.checks import Array
from .. import tracks

MAX_GAINS = 1 << 25
_FORMS = (
    "a must have shape (times, n_rx, n_tx, rays) or (times, rays), with tau (times, rays) or "
    "shaped as a; without times_s there is no first axis. Sionna's shapes work too"
)


class MissingError(ValueError):
    """The arrays do not say all that is needed; `example` holds arguments that would."""

    def __init__(self, message: str, **example: Any) -> None:
        super().__init__(message)
        self.example = example


class Nodes(NamedTuple):
    """The user's choice among several transmitters and receivers."""

    transmitter: int | None
    receiver: int | None


class Snapshots(NamedTuple):
    gains: Array  # (times, n_rx, n_tx, rays)
    delays_s: Array  # the same, or (times, 1, 1, rays)
    keep_their_columns: bool = False


def check_size(times: int, n_rx: int, n_tx: int, rays: int) -> None:
    """Refuse snapshots of this shape, if they are too large."""
    if not 1 <= n_rx * n_tx <= _kernel.MAX_LINKS or max(n_rx, n_tx) > _kernel.MAX_ANTENNAS:
        raise ValueError(
            f"a channel may have 1 to {_kernel.MAX_ANTENNAS} antennas a side and "
            f"{_kernel.MAX_LINKS} links, but a has n_rx = {n_rx} and n_tx = {n_tx}"
        )
    if times * rays > tracks.MAX_CELLS or times * rays * n_rx * n_tx > MAX_GAINS:
        raise ValueError(
            f"snapshots times rays may be {tracks.MAX_CELLS} at most, and that times the links "
            f"{MAX_GAINS}; got {times} snapshots, {rays} rays and {n_rx * n_tx} links"
        )


def snapshots(a: Any, tau: Any, times: int | None, nodes: Nodes) -> Snapshots:
    """From the arguments of `Profile.from_cir`; `times` is the length of its `times_s`."""
    if _is_listed(a) and _is_listed(tau) and times is not None and not np.isscalar(tau[0]):
        return _from_list(a, tau, times, nodes)
    gains, delays_s = _complex(a), checks.numeric_array("tau", _unmasked(tau), allow_complex=False)
    try:
        found = (_sionna if gains.ndim > 4 else _plain)(gains, delays_s, times, nodes)
    except ValueError as error:
        error.args = (f"a has shape {gains.shape} and tau {delays_s.shape}: {error}",)
        raise
    check_size(*found.gains.shape)
    return found


def count_times(a: Array, tau: Array) -> int:
    """How many snapshots the arrays hold, if they have an axis of time."""
    is_last = (a.ndim == 6 and tau.ndim % 2) or (a.ndim == 7 and len(a) == 1)
    return int(np.atleast_1d(a).shape[-1 if is_last else 0])


def _is_listed(value: Any) -> bool:
    return isinstance(value, list | tuple) and len(value) > 0


def _complex(a: Any) -> Array:
    if _is_listed(a) and len(a) == 2:  # Sionna RT's own tensors come as real and imaginary parts
        real, imag = (checks.numeric_array("a", each) for each in a)
        if real.ndim > 4 and real.shape == imag.shape and np.isrealobj(real) and np.isrealobj(imag):
            return real + 1j * imag
    return checks.numeric_array("a", _unmasked(a))


def _unmasked(values: Any) -> Any:
    """What a mask hides is an absent ray."""
    return (values * 1.0).filled(np.nan) if isinstance(values, np.ma.MaskedArray) else values


def _from_list(a: Any, tau: Any, times: int, nodes: Nodes) -> Snapshots:
    if not len(a) == len(tau) == times:
        raise ValueError(
            f"a and tau must list a snapshot for each of the {times} times, "
            f"got {len(a)} and {len(tau)}"
        )
    parts = []
    for index, (gains, delays_s) in enumerate(zip(a, tau, strict=True)):
        try:
            parts.append(snapshots(gains, delays_s, None, nodes))
        except MissingError as error:
            if "step_s" in error.example:
                raise ValueError(f"snapshot {index} of the list holds several times") from None
            raise
        except ValueError as error:
            raise ValueError(f"snapshot {index}: {error}") from None
    antennas = {each.gains.shape[1:3] for each in parts if each.gains.size} or {(1, 1)}
    if len(antennas) > 1:
        raise ValueError(f"the snapshots must have one (n_rx, n_tx), got {sorted(antennas)}")
    shape = (times, *antennas.pop(), max(each.gains.shape[3] for each in parts))
    check_size(*shape)
    is_per_ray = all(each.delays_s.shape[1:3] == (1, 1) for each in parts)
    whole = Snapshots(
        np.zeros(shape, complex), np.full((times, 1, 1, shape[3]) if is_per_ray else shape, -1.0)
    )
    for index, part in enumerate(parts):
        if rays := part.gains.shape[3]:
            whole.gains[index, ..., :rays] = part.gains[0]
            whole.delays_s[index, ..., :rays] = part.delays_s[0]
    return whole


def _needs_times() -> MissingError:
    return MissingError("that is several snapshots, but times_s is missing", step_s=0.01)


def _plain(a: Array, tau: Array, times: int | None, nodes: Nodes) -> Snapshots:
    if any(nodes):
        raise ValueError("that is one transmitter and one receiver, so there is none to choose")
    if times is None:
        if a.ndim in (2, 4) and tau.shape in (a.shape, (len(a), a.shape[-1])):
            if len(a) > 1:
                raise _needs_times()
        else:
            a, tau = np.atleast_1d(a)[None], np.atleast_1d(tau)[None]
    elif a.shape == tau.shape == (times,):
        a, tau = a[:, None], tau[:, None]
    if a.ndim not in (2, 4):
        raise ValueError(_FORMS)
    if len(a) != (times or 1):
        raise ValueError(f"the first axis must run over the {times} times of times_s")
    count, rays = len(a), a.shape[-1]
    gains = a if a.ndim == 4 else a[:, None, None]
    if tau.shape == (rays,) and rays != count:
        return Snapshots(gains, np.broadcast_to(tau, (count, 1, 1, rays)), keep_their_columns=True)
    if tau.shape not in ((count, rays), (count, 1, 1, rays), a.shape):
        raise ValueError(_FORMS)
    return Snapshots(gains, tau if tau.ndim == 4 else tau[:, None, None])


def _sionna(a: Array, tau: Array, times: int | None, nodes: Nodes) -> Snapshots:
    """From [batch or snapshots,] rx, rx_ant, tx, tx_ant, paths [, time]; tau has no time."""
    if a.ndim == 8 and a.shape[1] == 1 and tau.shape[1:2] == (1,):  # stacked batches of one
        a, tau = a[:, 0], tau[:, 0]
    if tau.ndim % 2:
        a, tau = a[None], tau[None]
    if a.ndim == 6:
        a = a[..., None]
    if a.ndim != 7 or tau.shape not in (a.shape[:6], tuple(a.shape[i] for i in (0, 1, 3, 5))):
        raise ValueError(
            "Sionna's a is [rx, rx_ant, tx, tx_ant, paths, time], and its tau [rx, tx, paths] or "
            "[rx, rx_ant, tx, tx_ant, paths]; both may have a first axis of snapshots"
        )
    stacked, steps = len(a), a.shape[6]
    if stacked > 1 and steps > 1:
        raise ValueError(
            "both the first axis and the last could be time; take one example of a batch, or "
            "one time step of each snapshot"
        )
    if times is None and stacked * steps > 1:
        raise _needs_times()
    if stacked * steps != (times or 1):
        raise ValueError(f"that is {stacked * steps} snapshots, but times_s has {times}")
    if tau.ndim == 4:
        tau = tau[:, :, None, :, None]
    rx = _chosen("receiver", nodes.receiver, a.shape[1])
    tx = _chosen("transmitter", nodes.transmitter, a.shape[3])
    a, tau = a[:, rx, :, tx], tau[:, rx, :, tx]
    if steps == 1:
        return Snapshots(a[..., 0], tau)
    delays_s = np.broadcast_to(tau, (steps, *tau.shape[1:]))
    return Snapshots(np.moveaxis(a[0], -1, 0), delays_s, keep_their_columns=True)


def _chosen(name: str, index: int | None, count: int) -> int:
    if index is None and count > 1:
        raise MissingError(
            f"that is {count} {name}s, so choose a {name} from 0 to {count - 1}",
            transmitter=0,
            receiver=0,
        )
    return checks.integer(name, index or 0, 0, count - 1)
