# SPDX-License-Identifier: GPL-3.0-or-later
"""The gr_fading command."""

import argparse
import importlib
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from contextlib import redirect_stdout
from typing import Any

from .. import __version__
from ..support.files import is_stdout
from .flags import numbers

_COMMANDS = (
    "design", "reproduce", "analyze", "profiles", "apply", "emulate", "control", "loopback",
    "grc", "doctor",
)  # fmt: skip
_OUTPUT_FLAGS = ("output", "plot", "save", "header")


def _parser(names: Sequence[str] = _COMMANDS) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="gr_fading", description="Fading channels for GNU Radio.")
    parser.add_argument("--version", action="version", version=f"gr-fading {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name in names:
        module = importlib.import_module("..doctor" if name == "doctor" else f".{name}", __name__)
        text = module.__doc__ or ""
        command = commands.add_parser(
            name,
            help=text.partition("\n")[0],
            description=text,
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        command.register("type", float, numbers.number)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    words = sys.argv[1:] if argv is None else argv
    # The other commands would bring imports that take longer than a short run of this one.
    chosen = [word for word in words[:1] if word in _COMMANDS]
    arguments = _parser(chosen or _COMMANDS).parse_args(numbers.with_negatives_attached(words))
    prefix = f"gr_fading {arguments.command}"

    def show_warning(message: Any, *_: Any, **__: Any) -> None:
        print(f"{prefix}: warning: {message}", file=sys.stderr)

    warnings.showwarning = show_warning
    warnings.simplefilter("default", UserWarning)  # they are part of what the command says
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it cleans up too
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as nohup leaves it
        signal.signal(signal.SIGHUP, signal.default_int_handler)
    # Where a file goes to standard output, the words must go elsewhere.
    is_taken = any(is_stdout(path) for name in _OUTPUT_FLAGS if (path := vars(arguments).get(name)))
    try:
        with redirect_stdout(sys.stderr if is_taken else sys.stdout):
            return arguments.run(arguments) or 0
    except KeyboardInterrupt:
        print(f"{prefix}: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader has gone, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OSError as error:
        cause = f"{error.filename}: {error.strerror}" if error.filename else str(error)
    except (ValueError, TypeError, RuntimeError, MemoryError, ImportError) as error:
        cause = str(error)
    print(f"{prefix}: {cause}", file=sys.stderr)
    return 1
