# SPDX-License-Identifier: GPL-3.0-or-later
"""The public names, arguments, flags and GRC ids, as one flat table."""

import argparse
import inspect
import os
from pathlib import Path

import yaml
from gnuradio import fading
from gnuradio.fading import cli


def _default(parameter):
    value = parameter.default
    return None if value is parameter.empty else getattr(value, "__name__", repr(value))


def _arguments(function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # compiled
        return []
    return [
        [each.name, each.kind.name, _default(each)] for each in parameters if each.name != "self"
    ]


def named(name, value):
    """The entries of a value and, if it is a class, of its members."""
    yield f"python {name}", _arguments(value) if callable(value) and name != "State" else []
    for member in dir(value) if inspect.isclass(value) else []:
        owner = next((each for each in value.__mro__ if member in vars(each)), object)
        is_ours = owner.__module__.startswith("gnuradio.fading")
        if is_ours and not member.startswith("_"):
            method = getattr(value, member)
            yield f"python {name}.{member}", _arguments(method) if callable(method) else []


def _python():
    for name in fading.__all__:
        yield from named(name, getattr(fading, name))
    yield from ((f"profile {name}", []) for name in fading.profile_names())


def _flags():
    (commands,) = (a for a in cli._parser()._actions if isinstance(a, argparse._SubParsersAction))
    for command, parser in commands.choices.items():
        for action in parser._actions:
            for flag in action.option_strings:
                yield f"flag {command} {flag}", list(action.choices or [])


def _companion():
    for path in sorted(Path(os.environ["GRC_BLOCKS_PATH"]).glob("*.block.yml")):
        block = yaml.safe_load(path.read_text())
        for each in block["parameters"]:
            yield f"grc {block['id']} {each['id']}", each.get("options", [])


def describe():
    return dict([*_python(), *_flags(), *_companion()])
