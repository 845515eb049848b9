# SPDX-License-Identifier: GPL-3.0-or-later
"""Imports run one way."""

import ast

from tests.support import ROOT

PACKAGE = ROOT / "python" / "fading"
LAYERS = [
    {"support", "_kernel", "_blocks", "doctor", "__version__"},
    {"design"},
    {"profiles", "analysis", "recordings"},
    {"channel"},
    {"plots"},
    {"blocks", "reproduction", "view"},
    {"emulator"},
    {"cli", "__init__"},
    {"__main__"},
]
WITHOUT_GNU_RADIO = set.union(*LAYERS[:5]) - {"recordings"}  # File Meta's headers are PMTs


def level(name):
    return next(index for index, layer in enumerate(LAYERS) if name in layer)


def imported_by(path):
    """Parts of this package, and outside packages."""
    inside, outside = set(), set()
    depth = len(path.relative_to(PACKAGE).parts)
    for node in ast.walk(ast.parse(path.read_text())):
        if isinstance(node, ast.Import | ast.ImportFrom):
            names = [getattr(node, "module", None) or each.name for each in node.names]
            dots = getattr(node, "level", 0)
            if dots in (0, depth):
                (inside if dots else outside).update(name.split(".")[0] for name in names)
    return inside, outside


def test_imports_go_downwards():
    for path in PACKAGE.rglob("*.py"):
        part = path.relative_to(PACKAGE).parts[0].removesuffix(".py")
        inside, outside = imported_by(path)
        assert all(level(each) < level(part) for each in inside), path
        assert part not in WITHOUT_GNU_RADIO or not outside & {"gnuradio", "pmt"}, path
