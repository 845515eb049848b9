# SPDX-License-Identifier: GPL-3.0-or-later
"""Cascades of second-order sections, and their stationary state under white noise."""

from dataclasses import dataclass

import numpy as np

from ..support.checks import Array

_CHUNK = 2048
_MOST_SAMPLES = 1e8
_MOST_OPERATIONS = 1e11


def from_roots(zeros: Array, poles: Array) -> Array:
    """Sections with these roots and any gain; real if the roots come in conjugate pairs."""
    from scipy import signal

    radius = max(abs(poles), default=0)
    if not radius < 1:
        raise ValueError(f"the filter is unstable: a pole has radius {radius:.9g}, not below 1")
    if _is_conjugate_closed(zeros) and _is_conjugate_closed(poles):
        sections = signal.zpk2sos(zeros, poles, 1)
    else:
        size = (max(zeros.size, poles.size) + 1) // 2 * 2
        pairs = [np.append(r[np.argsort(r.imag)], [0] * (size - r.size)) for r in (zeros, poles)]
        sections = np.array(
            [
                [*np.poly(pairs[0][k : k + 2]), *np.poly(pairs[1][k : k + 2])]
                for k in range(0, size, 2)
            ],
            dtype=complex,
        )
    return _level_order(sections) if len(sections) > 8 else sections


def _is_conjugate_closed(roots: Array) -> bool:
    return np.array_equal(np.sort_complex(roots), np.sort_complex(np.conj(roots)))


def _level_order(sections: Array) -> Array:
    """Order a long cascade so that no part of it peaks far enough to magnify rounding."""
    powers = np.exp(-2j * np.pi * np.outer(np.arange(3), (np.arange(1024) + 0.37) / 1024))
    levels = np.log((abs(sections[:, :3] @ powers) + 1e-3) / (abs(sections[:, 3:] @ powers) + 1e-3))
    levels -= levels.mean(axis=0)
    left, order, so_far = list(range(len(sections))), [], np.zeros(levels.shape[1])
    while left:
        order.append(left.pop(int(np.argmin(np.ptp(so_far + levels[left], axis=1)))))
        so_far += levels[order[-1]]
    return sections[order]


@dataclass(frozen=True)
class Stationary:
    """A cascade with unit power gain, driven by unit white noise since forever."""

    sections: Array
    state_factor: Array
    """F, with F F^H the covariance of the state that `scipy.signal.sosfilt` calls zi."""
    state_with_output: Array
    """E[state after a sample * conj(that sample)]."""
    memory: int
    """Samples after which the impulse response has died out."""

    def autocorrelation(self, lags: int) -> Array:
        """Equation (9), as the free response from `state_with_output`."""
        from scipy import signal

        silence = np.zeros(min(lags, self.memory))
        later, _ = signal.sosfilt(self.sections, silence, zi=self.state_with_output.reshape(-1, 2))
        return np.append(1, later[:-1])


def stationary(sections: Array) -> Stationary:
    """Sum the state's impulse response, in square-root form.

    The Lyapunov equation gives the same in theory, but squares a poor condition number.
    """
    from scipy import linalg

    _check_settles(sections)
    size = 2 * len(sections)
    held = np.zeros((len(sections), 2), sections.dtype)
    triangle: Array = np.zeros((size + 1, size + 1), sections.dtype)
    drive = np.eye(1, _CHUNK)[0]
    memory = 0
    while True:
        with np.errstate(all="ignore"):
            response = _state_response(sections, drive, held)
        if not abs(response).max() < 1e150:
            raise ValueError("the filter's gain overflows; it has too many poles in one place")
        triangle = np.asarray(np.linalg.qr(np.vstack([triangle, response]), mode="r"))
        drive[0] = 0
        memory += _CHUNK
        if np.all(linalg.norm(response, axis=0) <= 1e-7 * linalg.norm(triangle, axis=0)):
            break

    gain = 1 / linalg.norm(triangle[:, -1])
    states, output = gain * triangle[:, :-1].T, gain * triangle[:, -1]
    scaled = sections.copy()
    scaled[0, :3] *= gain
    # The symmetric root is unique, so every machine draws the same first state.
    scales = linalg.norm(states, axis=1, keepdims=True)
    left, values, _ = linalg.svd(states / np.where(scales > 0, scales, 1), full_matrices=False)
    factor = scales * (left * values) @ left.conj().T
    return Stationary(scaled, factor, states @ output.conj(), memory)


def _check_settles(sections: Array) -> None:
    radius = max(max(abs(np.roots(row[3:])), default=0) for row in sections)
    if not radius < 1:
        raise ValueError(f"the filter is unstable: a pole has radius {radius:.9g}, not below 1")
    if 20 / (1 - radius) > min(_MOST_SAMPLES, _MOST_OPERATIONS / (2 * len(sections)) ** 2):
        raise ValueError(
            f"the filter is nearly unstable: a pole has radius {radius:.12g}; "
            "design it at a higher design_doppler"
        )


def _state_response(sections: Array, drive: Array, held: Array) -> Array:
    """A row a sample: each state after that sample, then the output. Updates `held`."""
    from scipy import signal

    columns = []
    for row, state in zip(sections, held, strict=True):
        out, _ = signal.lfilter(row[:3], row[3:], drive, zi=state)
        second = row[2] * drive - row[5] * out
        first = row[1] * drive - row[4] * out + np.append(state[1], second[:-1])
        state[:] = first[-1], second[-1]
        columns += [first, second]
        drive = out
    return np.column_stack([*columns, drive])
