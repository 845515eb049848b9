# SPDX-License-Identifier: GPL-3.0-or-later
"""The kernel's table of settings, from which flags, GRC parameters and the manual are made."""

import enum
from dataclasses import dataclass

from .. import _kernel


class Kind(enum.Enum):
    NUMBER, WHOLE, FLAG, NUMBERS, OBJECT = range(5)


class Life(enum.Enum):
    LIVE = 0
    """An argument that can also change while running."""
    COMMAND = 1
    """A key of changes that is no argument."""
    FIXED = 2
    """An argument that cannot change."""


class Scope(enum.IntEnum):
    """How far a change reaches. A reverse shares every setting beyond NOISE."""

    NEITHER, NOISE, OUTPUT, GAIN, CHANNEL = range(5)


class Needs(enum.Flag):
    """What a channel must have for a setting to make sense."""

    INPUT, PATHS, ANTENNAS, FLOWGRAPH, IQ = 1, 2, 4, 8, 16


@dataclass(frozen=True)
class Setting:
    name: str
    kind: Kind
    life: Life
    low: float
    high: float
    of_rate: bool
    """Whether `low` and `high` are shares of the sample rate."""
    none: float | None
    """The number that None stands for, if the setting can be turned off."""
    needs: Needs
    unit: str
    label: str
    help: str
    scope: Scope


SETTINGS = {
    r.name: Setting(
        r.name,
        Kind(r.kind),
        Life(r.life),
        r.low,
        r.high,
        r.of_rate,
        r.none,
        Needs(r.needs),
        r.unit,
        r.label,
        r.help,
        Scope(r.scope),
    )
    for r in _kernel.setting_table()
}
CHANGE_KEYS = [name for name, each in SETTINGS.items() if each.life is not Life.FIXED]
