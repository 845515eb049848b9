# SPDX-License-Identifier: GPL-3.0-or-later
"""What is known of a recording besides its samples."""

from dataclasses import dataclass, field
from typing import Any

from .encoding import Encoding


@dataclass(frozen=True)
class Header:
    """None stands for what the recording does not say.

    `channels` counts antennas: an I and its Q are one. `metadata` has SigMF's layout, whatever
    the container. `native` is what only a writer of the same container can use.
    `carrier_wraps_hz` is the modulus of a carrier that is stored in too few bits.
    """

    container: str
    encoding: Encoding
    channels: int = 1
    samp_rate: float | None = None
    carrier_hz: float | None = None
    samples: int | None = None
    metadata: dict[str, Any] = field(default_factory=dict)
    native: Any = None
    carrier_wraps_hz: float | None = None

    @property
    def is_audio(self) -> bool:
        return not self.encoding.is_complex

    @property
    def frame_bytes(self) -> int:
        """Of one sample of every channel."""
        return self.channels * self.encoding.sample_bytes

    def first_index(self, section: str = "captures") -> int:
        """What the captures, or the annotations, call the file's first sample.

        By SigMF that is `core:offset`, but some writers count from the file's start.
        """
        offset: int = self.metadata.get("global", {}).get("core:offset", 0)
        starts = [each["core:sample_start"] for each in self.metadata.get(section, [])] or [offset]
        is_from_start = min(starts) < offset and max(starts) < max(offset, self.samples or 0)
        return 0 if is_from_start else offset

    def carriers_hz(self) -> list[tuple[int, float]]:
        """(first sample, carrier) for each capture that names one."""
        first = self.first_index()
        return [
            (max(0, each["core:sample_start"] - first), float(each["core:frequency"]))
            for each in self.metadata.get("captures", [])
            if each.get("core:frequency", 0) > 0
        ]

    def __str__(self) -> str:
        kind = "audio" if self.is_audio else "I and Q"
        antennas = f", {self.channels} interleaved antennas" if self.channels > 1 else ""
        return f"{self.container} {self.encoding}, {kind}{antennas}"
