# SPDX-License-Identifier: GPL-3.0-or-later
"""./run bench [SUITE ...]: prints Markdown tables. Run nothing else meanwhile."""

import argparse
import os
import platform
from pathlib import Path

from gnuradio import fading, gr

from . import (
    cells,
    directions,
    emulator,
    endurance,
    impairments,
    real_time,
    recordings,
    speed,
    view,
)

SUITES = {
    "flat": speed.flat,
    "multipath": speed.multipath,
    "scaling": speed.scaling,
    "transforms": real_time.transforms,
    "real-time": real_time.real_time,
    "directions": directions.directions,
    "impairments": impairments.impairments,
    "features": real_time.features,
    "view": view.view,
    "trials": real_time.trials,
    "analysis": speed.analysis,
    "structures": speed.structures,
    "instruction-sets": speed.instruction_sets,
    "call-time": endurance.call_time,
    "change-time": endurance.change_time,
    "emulator": emulator.emulator,
    "cells": cells.cells,
    "apply": recordings.apply,
    "analyze": recordings.analyze,
    "memory": endurance.memory,
    "headroom": endurance.headroom,
    "long-run": endurance.long_run,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="./run bench", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=", ".join(SUITES))
    chosen = parser.parse_args().suites or list(SUITES)
    if unknown := set(chosen) - set(SUITES):
        parser.error(f"unknown suite {unknown.pop()!r}; choose from {', '.join(SUITES)}")
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    names = (line.split(": ")[1] for line in lines if line.startswith("model name"))
    print(
        f"{next(names, platform.machine())}, {os.cpu_count()} cores, "
        f"{fading.instruction_set()}, GNU Radio {gr.version()}"
    )
    for name in chosen:
        SUITES[name]()


main()
