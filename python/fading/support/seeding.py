# SPDX-License-Identifier: GPL-3.0-or-later
"""From any integer to the kernel's 64-bit seed."""

import hashlib
import numbers
import secrets
from typing import Any

import numpy as np

from .checks import scalar


def choose(seed: Any) -> int:
    """`seed` itself, one from a NumPy source of randomness, or a fresh one for None."""
    if isinstance(seed, np.random.SeedSequence | np.random.BitGenerator):
        seed = np.random.default_rng(seed)
    if isinstance(seed, np.random.Generator | np.random.RandomState):
        return int.from_bytes(seed.bytes(8), "little") >> 1
    seed = scalar(seed)
    if seed is None:
        return secrets.randbits(63)
    if isinstance(seed, bool) or not isinstance(seed, numbers.Integral):
        raise TypeError(f"seed must be an integer, None or a NumPy generator, got {seed!r}")
    return int(seed)


def is_short(seed: int) -> bool:
    """Whether the kernel holds the seed itself, and not a hash of it."""
    return -(2**63) <= seed < 2**63


def for_kernel(seed: int) -> int:
    if is_short(seed):
        return seed % 2**64
    return int.from_bytes(hashlib.blake2b(hex(seed).encode(), digest_size=8).digest(), "little")
