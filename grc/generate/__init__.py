# SPDX-License-Identifier: GPL-3.0-or-later
"""GRC's format cannot share parameters between blocks, so the definitions are written from here."""

from pathlib import Path
from typing import Any

import yaml

from . import channels, impairments, meters, view
from .parts import Block

FOLDER = Path(__file__).parent.parent
_NOTICE = "# Written by grc/generate; change that, then run `./run format`.\n"


class _Dumper(yaml.SafeDumper):
    def ignore_aliases(self, data: Any) -> bool:
        return True


_Dumper.add_representer(
    str,
    lambda dumper, text: dumper.represent_scalar(
        "tag:yaml.org,2002:str", text, style="|" if "\n" in text else None
    ),
)
_Dumper.add_representer(
    tuple,
    lambda dumper, items: dumper.represent_sequence(
        "tag:yaml.org,2002:seq", items, flow_style=True
    ),
)


def _text(block: Block) -> str:
    return _NOTICE + yaml.dump(block.definition(), Dumper=_Dumper, sort_keys=False, width=100)


def definitions() -> dict[str, str]:
    """The text of each file, by name."""
    return {
        f"{each.id}.block.yml": _text(each)
        for each in channels.BLOCKS + impairments.BLOCKS + meters.BLOCKS + view.BLOCKS
    }
