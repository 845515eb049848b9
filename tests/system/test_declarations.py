# SPDX-License-Identifier: GPL-3.0-or-later
"""All that users see is in step with the one table of settings, and with the bindings."""

import ast
import inspect
import math

import pytest
import yaml
from gnuradio import fading
from gnuradio.fading.channel.settings import SETTINGS, Kind, Life, Needs

from tests.release import interface
from tests.support import ROOT
from tools import write_settings_page, write_stubs

HAS = {
    fading.fading_source: Needs.FLOWGRAPH,
    fading.flat_channel: Needs.FLOWGRAPH | Needs.INPUT,
    fading.multipath_channel: Needs.IQ | Needs.FLOWGRAPH | Needs.INPUT | Needs.PATHS,
    fading.audio_channel: Needs.FLOWGRAPH | Needs.INPUT | Needs.PATHS,
    fading.mimo_channel: Needs.IQ | Needs.FLOWGRAPH | Needs.INPUT | Needs.PATHS | Needs.ANTENNAS,
    fading.AudioChannel: Needs.INPUT | Needs.PATHS,
    fading.Channel: Needs.IQ | Needs.INPUT | Needs.PATHS | Needs.ANTENNAS,
}


def arguments_of(kind):
    return {n for n, s in SETTINGS.items() if s.life is not Life.COMMAND and s.needs in HAS[kind]}


@pytest.mark.parametrize("kind", HAS, ids=lambda kind: kind.__name__)
def test_a_channel_has_the_arguments_setters_and_parameters_that_suit_it(kind):
    assert set(inspect.signature(kind.__init__).parameters) - {"self"} == arguments_of(kind)
    for name in arguments_of(kind) - {"delay_spread_s"}:
        if SETTINGS[name].life is Life.LIVE:
            setter = inspect.signature(getattr(kind, f"set_{name}")).parameters
            assert {name, "ramp_s", "at_s", "at_sample"} <= setter.keys()
            assert hasattr(kind, name)
    if Needs.FLOWGRAPH in HAS[kind]:
        text = (ROOT / "grc" / f"fading_{kind.__name__}.block.yml").read_text()
        in_the_profile = {"k_factor", "los_doppler_ratio"} if Needs.PATHS in HAS[kind] else set()
        parameters = {each["id"] for each in yaml.safe_load(text)["parameters"]}
        assert arguments_of(kind) - in_the_profile <= parameters
        assert not in_the_profile or {"path_k_factors", "path_los_ratios"} <= parameters


def test_every_argument_is_a_flag():
    flags = interface.describe()
    for name in arguments_of(fading.Channel) - {"n_tx"}:  # which the recording gives
        assert f"flag apply --{name.replace('_', '-')}" in flags


@pytest.mark.parametrize(
    "row",
    [s for s in SETTINGS.values() if s.kind is Kind.NUMBER and s.life is Life.LIVE],
    ids=lambda s: s.name,
)
def test_a_number_is_held_to_its_range(row):
    channel, scale = fading.Channel(1e6, 0, carrier_hz=1), 1e6 if row.of_rate else 1
    also = {"profile": "TDL-A"} if row.name == "delay_spread_s" else {}
    for value in {math.nan, row.low * scale - 1, 2 * row.high * scale} - {math.inf}:
        with pytest.raises(ValueError, match=f"{row.name} must be from"):
            channel.configure(**{row.name: value}, **also)


def test_the_manuals_table_is_up_to_date():
    assert write_settings_page.PAGE.read_text() == write_settings_page.page()


def test_the_stubs_are_up_to_date():
    def declarations(text):
        return [
            ast.dump(node)
            for node in ast.parse(text).body
            if not isinstance(node, ast.Import | ast.ImportFrom)
        ]

    for path, text in write_stubs.stubs().items():
        assert declarations(path.read_text()) == declarations(text)
        assert (path.parent / "py.typed").exists()


def test_all_that_is_public_has_a_docstring_that_names_its_arguments():
    lacking = []
    for key, arguments in interface.describe().items():
        if key.startswith("python ") and not key.startswith(("python SPECTRUM", "python State.")):
            first, _, member = key.removeprefix("python ").partition(".")
            thing = getattr(getattr(fading, first), member) if member else getattr(fading, first)
            if callable(thing) or isinstance(thing, property):
                text = inspect.getdoc(thing) or ""
                missing = [name for name, _, _ in arguments if name not in text]
                lacking += [(key, missing)] if missing or not text else []
    assert lacking == []
