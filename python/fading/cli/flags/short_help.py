# SPDX-License-Identifier: GPL-3.0-or-later
"""Help for a command with many flags: examples and the usual ones, then only the others' names."""

import argparse
import textwrap
from collections.abc import Mapping
from typing import Any

_WIDTH = 100


def use(parser: argparse.ArgumentParser, usage: str, usual: Mapping[str, str]) -> None:
    """`usual` has a line of help for each flag with its value. Call it once all have been added."""
    whole_help = parser.format_help
    short_help = _text(parser, usage, usual)

    class ShowAll(argparse.Action):
        def __call__(self, *_: Any, **__: Any) -> None:
            print(whole_help(), end="")
            parser.exit()

    parser.usage = f"%(prog)s {usage}"
    parser.add_argument(
        "--help-all", action=ShowAll, nargs=0, default=argparse.SUPPRESS, help="explain every flag"
    )
    parser.format_help = lambda: short_help  # type: ignore[method-assign]


def _text(parser: argparse.ArgumentParser, usage: str, usual: Mapping[str, str]) -> str:
    column = max(map(len, usual)) + 2
    lines = [f"usage: {parser.prog} {usage}", "", parser.description or "", "usual flags:"]
    lines += [f"  {flag:{column}}{text}" for flag, text in usual.items()]
    lines += ["", "other flags, which --help-all explains:"]
    shown = {"--help", *(each.split()[0] for each in usual)}
    for group in parser._action_groups:
        flags = [each.option_strings[-1] for each in group._group_actions if each.option_strings]
        if others := [each for each in flags if each not in shown]:
            title = "general" if group is parser._optionals else group.title
            lines += textwrap.wrap(
                f"{title}: {' '.join(others)}",
                _WIDTH,
                initial_indent="  ",
                subsequent_indent="      ",
                break_on_hyphens=False,
            )
    return "\n".join(lines) + "\n"
