# SPDX-License-Identifier: GPL-3.0-or-later
"""Imports and includes run one way."""

import ast
import re
from pathlib import Path

from tests.support import ROOT

PACKAGE = ROOT / "python" / "fading"
LAYERS = [
    {"support", "_kernel", "_blocks", "_emulator", "doctor", "__version__"},
    {"design"},
    {"profiles", "analysis", "recordings"},
    {"channel", "impairing"},
    {"plots", "applying"},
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


KERNEL = ROOT / "lib" / "kernel"
PUBLIC_HEADERS = ROOT / "include" / "gnuradio" / "fading" / "kernel"
STAGES = [
    *("support", "loops", "settings", "models", "delays", "impairments", "paths", "levels"),
    *("sums", "engine", "control", "channel"),
]


def stage(path):
    return STAGES.index(re.split(r"[._]", path.parts[0])[0])


def test_the_kernel_includes_only_earlier_stages_and_nothing_of_gnu_radio():
    files = [each for each in KERNEL.rglob("*") if each.is_file()]
    assert {stage(each.relative_to(KERNEL)) for each in files} == set(range(len(STAGES)))
    for path in files:
        own = stage(path.relative_to(KERNEL))
        for name in re.findall(r'#include ["<](.*)[">]', path.read_text()):
            if name.startswith("kernel/"):
                assert stage(Path(name).relative_to("kernel")) <= own, (path, name)
            elif name.startswith(("gnuradio/", "pmt/", "pybind11/")):
                assert name.startswith("gnuradio/fading/kernel/"), (path, name)
                assert not name.endswith("/channel.h") or STAGES[own] == "channel", path
            else:
                assert ".." not in name, (path, name)


def test_each_kernel_header_opens_by_saying_what_it_is_for():
    for path in [*KERNEL.rglob("*.h"), *PUBLIC_HEADERS.glob("*.h")]:
        assert re.match(r"// SPDX.*\n#pragma once\n\n// \w", path.read_text()), path
