# SPDX-License-Identifier: GPL-3.0-or-later
"""Profile files as people save them."""

import math
import sys

import pytest
from gnuradio import fading
from gnuradio.fading.profiles import catalogue

from tests.profiles.table_texts import CLEAN, WANTED, load
from tests.support import run

MICRO = "Delay [\u00b5s];Power [dB]\n0;0\n0,03;-1,5\n1,09;-7\n"


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.upper(),
        f"```csv\n{CLEAN}```\n",
        CLEAN.replace("30,", "\uff13\uff10\uff0c"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",,\n\n,,\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " ; "),
        CLEAN.replace(",", " "),
        CLEAN.replace("-", "\u2212"),
        CLEAN.replace("1090", '"1,090"'),
        CLEAN.replace("1090", "1 090"),
        CLEAN.replace("1090", "1.09E+03"),
        CLEAN.replace("-1.5", '"-1,5"'),
        CLEAN.replace("30,", "30 ns,"),
        CLEAN.replace("delay (ns),power (dB)", "delayNs,power_db"),
        CLEAN.replace("delay (ns),power (dB)", "Delay,Power\nns,dB"),
        CLEAN.replace("delay (ns)", '"Excess tap delay\n[ns]"'),
        "Table B.2: delay (ns), power (dB)\nMeasured in 2024\n\n" + CLEAN + "NOTE: rounded\n",
        "sep=;\n" + MICRO,
        MICRO.upper(),
        MICRO.replace("\u00b5", "\u03bc"),
        MICRO.replace("\u00b5", "u"),
        *(
            MICRO.encode(each)
            for each in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
        ),
        "power_db,delay_ms\n0,0\n-1.5,0.00003\n-7,0.00109",
        "Tap #\tDelay [ns]\tPower [dB]\tFading distribution\n"
        "1\t0\t0\tRayleigh\n2\t30\t-1.5\tRayleigh\n3\t1090\t-7\t\n",
        "Tap Delay [ns] Power [dB]\n1 0 0\n2 30 -1.5\n3 1090 -7\n",
        "| delay (ns) | power (dB) |\n|---|---|\n| 0 | 0 |\n| 30 | -1.5 |\n| 1090 | -7 |\n",
        '{"delays_us": [0, 0.03, 1.09], "Powers_dB": [0, -1.5, -7]}',
        '{"delays_ns": [0, 30, 1090], "powers_db": [0, -1.5, -7]}'.encode("utf-16"),
    ],
)
def test_forms_of_one_profile(tmp_path, content):
    assert load(tmp_path, content) == WANTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "empty"),
        ("0,0\n30,-1.5\n", "line 1: no header"),
        ("delay,power (dB)\n0,0\n", "line 1: .*'delay' needs one unit"),
        ("x\ndelay (ns),power\n0,0\n", "line 2: .*'power' needs one unit"),
        (MICRO.replace("\u00b5", "?"), "needs one unit"),
        (MICRO.encode("cp437"), "needs one unit"),
        (CLEAN.replace("(ns)", "(10^-6 s)"), "needs one unit"),
        ("delay (ns),power (dB),K\n0,0,4\n", "'K' needs one unit"),
        ("delay (ns),power (dB)\n", "no paths"),
        (CLEAN.replace("-1.5", "-1,5"), "line 3: more cells"),
        (CLEAN.replace("-1.5", ""), "line 3: power: .*empty"),
        (CLEAN.replace("-1.5", "nan"), "line 3: power: 'nan' is not a number"),
        (CLEAN.replace("30", "#REF!"), "line 3: delay"),
        (CLEAN.replace("30", "30 us"), "line 3: delay"),
        (CLEAN.replace("30", "-30"), "line 3: delay: .*from 0"),
        ("delay (ns);power (dB)\n0;0\n1,090;-7\n", "line 3: .*decimal or thousands"),
        ("delay (ns);power (dB)\n0,5;0\n1.5;-7\n", "line 3: .*decimal mark"),
        ("delay (ns),power (dB),delay (ns),power (dB)\n0,0,0,0\n", "both give the delay"),
        ("delay (ns),power (dB),spectrum\n0,0,RICE\n", "line 2: .*K factor"),
        ("delay (ns),power (dB),spectrum\n0,0,wavy\n", "line 2: unknown spectrum"),
        ("normalized delay,power (dB)\n0,0\n", "delay_spread_s"),
        (CLEAN + "0,0\n" * 300, "line 258: .*256 paths"),
        (CLEAN + " " * 2**20, "1048576 bytes"),
        (b"PK\x03\x04\x14\x00\x06\x00 a spreadsheet's own format", "not a text file"),
        ('{"delays_s": [0],\n "powers_db": [0],}', "line 2: not valid JSON: drop the comma"),
        ('// mine\n{"delays_s": [0], "powers_db": [0]}', "line 1: .*no comments"),
        ('{"name": "\u8868x"}'.encode("cp932"), "save the file as UTF-8"),
        ('{"delays": [0], "powers_db": [0]}', "no unit"),
        ('{"delays_s": [0], "power_db": [0]}', "powers_db"),
        ('{"delays_s": [0], "powers_db": [0], "powers_db": [1]}', "twice"),
        (f'{{"delays_s": 0, "powers_db": ["{"x" * 400000}"{",0" * 200000}]}}', "real numbers"),
        ('{"version": 4}', "out of date"),
        ('{"a":' * 100000, "nested"),
    ],
    ids=lambda each: repr(each)[:40],
)
def test_refusals_name_the_line_and_cause(tmp_path, content, message):
    with pytest.raises(ValueError, match=f"profile.csv: .*{message}"):
        load(tmp_path, content)


def test_optional_columns(tmp_path):
    text = "Normalized delay;Power (linear);Doppler category;K (dB);LOS ratio\n"
    text += "0;1;RICE;10;-0,5\n2;0,1;GAUS2;;\n"
    assert load(tmp_path, text, delay_spread_s=1e-7) == fading.Profile(
        [0, 2e-7],
        [0, -10],
        spectra=["jakes", "gaus2"],
        k_factors=[10, 0],
        los_doppler_ratios=[-0.5, 0.7],
    )
    with pytest.warns(UserWarning, match="'colour' is not part"):
        assert load(tmp_path, CLEAN.replace("(dB)", "(dB),colour")) == WANTED


def test_saving_loses_nothing(tmp_path):
    own = fading.Profile(
        [0, 1e-6 / 3], [1, -2], spectra=[lambda f: abs(f) < 0.5, "bell"], k_factors=[math.inf, 0.1],
        los_doppler_ratios=[-1, 0], doppler_hz=2.5, normalize=False, name='"é"\n', standard="mine",
    )  # fmt: skip
    spreads = {
        name: 1e-7 if catalogue.needs_delay_spread(name) else None
        for name in fading.profile_names()
    }
    for profile in [own, *(fading.profile(*each) for each in spreads.items())]:
        profile.save(tmp_path / "saved.json")
        assert vars(fading.Profile.load(tmp_path / "saved.json")) == vars(profile)
    assert [each.name for each in tmp_path.iterdir()] == ["saved.json"]


def test_version_1_files_stay_readable(tmp_path):
    text = """{"format": "gr-fading-profile", "version": 1, "delays_s": [0.0, 1e-06],
     "powers_db": [0.0, -3.0], "spectra": ["jakes", "gaus1"], "k_factors": ["inf", 0.0],
     "los_doppler_ratios": [0.7, 0.7], "doppler_hz": null, "normalize": true, "name": "two",
     "standard": ""}"""
    wanted = fading.Profile([0, 1e-6], [0, -3], spectra=["jakes", "gaus1"], k_factors=[math.inf, 0])
    assert load(tmp_path, text) == wanted


def test_an_endless_file_is_refused_at_the_limit():
    with pytest.raises(ValueError, match="32 MiB"):
        fading.Profile.load("/dev/zero")


def test_a_standard_profile_needs_neither_scipy_nor_the_table_reader():
    script = """
import sys, types, gnuradio
package = sys.modules["gnuradio.fading"] = types.ModuleType("gnuradio.fading")
package.__path__ = sys.argv[1:]  # without the package's own imports
from gnuradio.fading.profiles import catalogue
for name in ("EVA", "HST-750", "CCIR520_good", "awgn"):
    catalogue.profile(name)
print([name for name in sys.modules if name in ("scipy", "matplotlib") or ".tables" in name])
"""
    assert run(sys.executable, "-c", script, *fading.__path__).stdout == "[]\n"
