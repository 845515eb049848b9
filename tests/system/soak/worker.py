# SPDX-License-Identifier: GPL-3.0-or-later
"""The process that makes draws and runs checks, so that a crash ends nothing but itself."""

import sys
import traceback
import warnings
from functools import lru_cache
from multiprocessing.connection import Connection

from .checks import CHECKS, NotApplicable
from .dice import Dice
from .draws import draw_channel

draw_of = lru_cache(maxsize=1)(draw_channel)


def describe(seed):
    draw = draw_of(seed)
    return {"text": str(draw), "changes": len(draw.changes) + draw.refused, "refused": draw.refused}


def run_check(seed, name):
    """Whether the check applied to the draw."""
    try:
        CHECKS[name].function(draw_of(seed), Dice(seed, name))
    except NotApplicable:
        return False
    return True


def serve(connection):
    """Answers each (seed, name of a check or None) with (answer, error)."""
    warnings.simplefilter("ignore", UserWarning)  # such as of a model that no path uses
    while request := connection.recv():
        seed, name = request
        try:
            connection.send((run_check(seed, name) if name else describe(seed), None))
        except AssertionError as error:
            connection.send((None, str(error) or traceback.format_exc()))
        except Exception:
            connection.send((None, traceback.format_exc()))


if __name__ == "__main__":
    serve(Connection(int(sys.argv[1])))
