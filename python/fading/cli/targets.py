# SPDX-License-Identifier: GPL-3.0-or-later
"""The files that one command writes."""

import os
from collections.abc import Mapping

from ..support import files


def check_apart(targets: Mapping[str, str | None]) -> None:
    """Refuse `targets`, by their flags, if one would replace another."""
    flags: dict[str, str] = {}
    for flag, path in targets.items():
        if not path or files.is_stream(path):
            continue
        if (first := flags.setdefault(os.path.realpath(path), flag)) != flag:
            raise ValueError(f"{first} and {flag} name the same file, {path}")
