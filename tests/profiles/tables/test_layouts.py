# SPDX-License-Identifier: GPL-3.0-or-later
"""The layouts and headings of tables: each is understood, or draws a warning or a refusal."""

import io
import math

import numpy as np
import pytest
from gnuradio import fading

from tests.profiles.table_texts import CLEAN, WANTED, load

pytestmark = pytest.mark.filterwarnings("error")

SPACED = "0 0\n30 -1.5\n1090 -7\n"
NUMBERED = "1 0 0\n2 30 -1.5\n3 1090 -7\n"
TDL_HEADER = "Tap # Normalized delay Power in [dB] Fading distribution\n"


def short(value):
    return repr(value)[:50]


@pytest.mark.parametrize("delimiter", [" ", ",", "\t", ", "])
@pytest.mark.parametrize("comments", ["# ", "% ", "#", ""])
@pytest.mark.parametrize("between", [" ", ", ", "\t"])
def test_savetxt(tmp_path, delimiter, comments, between):
    text, header = io.StringIO(), "Drive 7\n" + between.join(["delay_ns", "power_linear", "k_db"])
    rows = [[0, 1, 10], [300, 0.1, 20], [900, 0.01, -np.inf]]
    np.savetxt(text, rows, delimiter=delimiter, header=header, comments=comments)
    wanted = fading.Profile([0, 300e-9, 900e-9], [0, -10, -20], k_factors=[10, 100, 0])
    assert load(tmp_path, text.getvalue()) == wanted


@pytest.mark.parametrize(
    "content",
    [
        "# delay_ns power_db\n# the delay is against the first path\n" + SPACED,
        "# delay power\n# ns dB\n" + SPACED,
        "# delay_ns power_db\n" + NUMBERED,
        "# Delay (ns) Power (dB)\n" + SPACED.replace("-7", "-7 # the hill"),
        "Table B.2.1-3 A model (EVA)\nExcess tap delay\n[ns]\nRelative power\n[dB]\n" + SPACED,
        "Excess tap\ndelay [ns]\nRelative\npower [dB]\n" + SPACED,
        "Excess tap delay Relative power\n[ns] [dB]\n" + SPACED,
        "Tap delay (ns) Average power (dB)\n" + SPACED,
        "Tap delay (ns) Average power (dB)\n" + NUMBERED,
        "Tap\nnumber\nRelative time (ns)\nAverage relative power (dB)\n" + NUMBERED,
        "Tap Delay [ns] Power [dB]\n1 0 0\n2 30 -1.5\nTap Delay [ns] Power [dB]\n3 1090 -7\n",
        "Delay (ns) Power (dB)\n0 ns 0 dB\n30 ns -1.5 dB\n1090 ns -7 dB\n",
        "Delay (ns) Power (dB)\n" + SPACED + "NOTE 1: All delays are\nrounded to 5 ns.\n",
        "Delay (ns),0,30,1090\nPower (dB),0,-1.5,-7\n",
        "A title\nTap;1;2;3\nDelay (us);0;0,03;1,09\nLoss (dB);0;1,5;7\nK (dB);;;\n",
        "delay_ns: 0, 30, 1090\nAvgPowerdB: 0, -1.5, -7\n",
        "Cluster,Tap,Delay (ns),Power (dB)\n1,1,0,0\n1,2,30,-1.5\n2,1,1090,-7\n",
        "Delay,ns,0,30,1090\nPower,dB,0,-1.5,-7\n",
        "Path delay [ns] 0 30 1090\nPower [dB] 0 -1.5 -7\nDoppler spectrum Jakes Jakes Jakes\n",
        "| Delay (ns) | 0 | 30 | 1090 |\n|--|--|--|--|\n| Power (dB) | 0 | -1.5 | -7 |\n",
        "Model,Delay (ns),Power (dB)\nEVA,0,0\nEVA,30,-1.5\n,1090,-7\n",
        ",delay_ns,power_db\n0,0,0\n1,30,-1.5\n2,1090,-7\n",
        "Delay (ns),Power (lin),Power (dB)\n0,1,0\n30,0.71,-1.5\n1090,0.2,-7\n",
        CLEAN.replace("power (dB)", "Power ratio (dB)"),
        CLEAN.replace("power (dB)", "Amplitude (dB)"),
        CLEAN.replace("power (dB)", "Power (dB relative to the strongest path)"),
        CLEAN.replace("delay (ns),power (dB)", "PathDelays_ns,AveragePathGains_dB"),
        *(
            CLEAN.replace("-", "").replace("power (dB)", heading)
            for heading in ("Power loss (dB)", "Attenuation/dB", "Power (-dB)", "Level (dB down)")
        ),
    ],
    ids=short,
)
def test_layouts_of_one_profile(tmp_path, content):
    assert load(tmp_path, content) == WANTED


@pytest.mark.parametrize(
    ("heading", "cells", "step_db"),
    [
        ("Amplitude gain (linear)", (1, 0.5), -6.0206),
        ("RMS magnitude (lin)", (1, 0.5), -6.0206),
        ("Power gain (linear)", (1, 0.5), -3.0103),
        ("Magnitude squared (linear)", (1, 0.5), -3.0103),
        ("Power (mW)", (4, 2), -3.0103),
        ("Power (%)", (80, 20), -6.0206),
        ("power_dbm", (-60, -63), -3),
        ("Path loss (dB)", (110, 120), -10),
    ],
)
def test_ways_to_give_a_power(tmp_path, heading, cells, step_db):
    found = load(tmp_path, "Delay (us),{}\n0,{}\n1,{}\n".format(heading, *cells))
    assert np.diff(10 * np.log10(found.powers())) == pytest.approx(step_db, abs=1e-4)


@pytest.mark.parametrize("rice", ["Rice", "Ricean", "RICIAN", "Rician fading"])
@pytest.mark.parametrize("none", ["0", "", "-", "N/A", "-inf", "-\u221e", "-99"])
def test_a_rayleigh_path_has_no_k(tmp_path, rice, none):
    text = f"Delay (us),Power (dB),Distribution,K (dB)\n0,0,{rice},0\n1,-2,Rayleigh,{none}\n"
    assert load(tmp_path, text).k_factors == (1, 0)


def test_distribution_and_spectrum_apart(tmp_path):
    text = "Delay (us),Power (dB),Fading,Doppler,Rice factor (linear)\n"
    found = load(tmp_path, text + "0,0,Rice,flat,4\n1,-2,Rayleigh,GAUS1,0\n")
    assert found == fading.Profile([0, 1e-6], [0, -2], spectra=["flat", "gaus1"], k_factors=[4, 0])


@pytest.mark.parametrize(
    "first_tap",
    [
        "1 0 -0.2 LOS path\n0 -13.5 Rayleigh\n",
        "1\n0 -0.2 LOS path\n0 -13.5 Rayleigh\n",
        "0 -0.2 LOS path\n1\n0 -13.5 Rayleigh\n",
        "1 0 -0.2 LOS path\n1 0 -13.5 Rayleigh\n",
    ],
)
def test_tdl_d_from_the_pdf_is_the_standard_profile(tmp_path, first_tap):
    tdl, unit = fading.profile("TDL-D", 1e-7), fading.profile("TDL-D", 1)
    others = list(zip(unit.delays_s, unit.powers_db, strict=True))[1:]
    text = "Table 7.7.2-4. TDL-D\n" + TDL_HEADER + first_tap
    text += "".join(f"{n} {delay} {db} Rayleigh\n" for n, (delay, db) in enumerate(others, 2))
    text += "NOTE: The first tap follows a Ricean distribution with a K-factor of K1 = 13.3 dB\n"
    found = load(tmp_path, text + "and a mean power of 0dB.\n", delay_spread_s=1e-7)
    direct, scatter, *rest = found.powers()
    assert found.delays_s == (0, *tdl.delays_s)
    assert found.k_factors == (math.inf, *[0] * len(tdl))
    assert [direct + scatter, *rest] == pytest.approx(tdl.powers(), rel=1e-4)
    assert direct / scatter == pytest.approx(tdl.k_factors[0])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN.replace("power", "fudged power"), "line 1: .*'fudged' is not understood"),
        ("Tap Delay (ns) Surveyed power (dB)\n" + NUMBERED, "'surveyed' is not understood"),
        ("delay_ns,power_db,note\n0,0,K=6\n30,-1.5\n1090,-7\n", "line 2: .*no column gives"),
        ("Surveyed delay (ns) Power (dB)\n" + SPACED, "'surveyed' is not understood"),
        (CLEAN.replace("(dB)", "(dB),Noise power (dB)"), "'Noise power .dB.' is not part"),
        (CLEAN.replace("(dB)", "(dB),Aspect ratio"), "'Aspect ratio' is not part"),
        (CLEAN.replace("(dB)", "(dB),Temperature (deg K)"), "'Temperature .*is not part"),
        ("Delay (ns) Power (dB) AOD in [deg]\n" + SPACED.replace("\n", " 9\n"), "AOD in .deg"),
        ("delay_ns,power_db,Doppler\n0,0,5\n30,-1.5,5\n1090,-7,5\n", "'Doppler' is not part"),
        ("delay_ns,,power_db\n0,4,0\n30,4,-1.5\n1090,4,-7\n", "column 2 has no heading"),
        (CLEAN.replace("power", "attenuation"), "never positive"),
        (CLEAN + "NOTE: the first tap has K = 9 dB\n", "line 5: .*no column gives one"),
        (CLEAN + "Measured on a Tuesday\n", "line 5: .*not a path"),
        ("Delay (ns),0,30,1090\nPower (dB),0,-1.5,-7\nAngle,1,2,3\n", "line 3: .*'Angle'"),
    ],
    ids=short,
)
def test_what_is_not_understood_draws_a_warning(tmp_path, content, message):
    with pytest.warns(UserWarning, match=f"profile.csv: .*{message}"):
        assert load(tmp_path, content) == WANTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Delay (us),Gain (linear)\n0,1\n1,0.5\n", "read as a power"),
        ("Delay (us),Power (dB),K (dB)\n0,0,6\n1,-2,0\n", "line 3: a K of 0 dB is read as 1"),
        ("Delay (us),Power (dB),Spectrum (COST)\n0,0,GAUS1\n", "is taken for the spectrum"),
        ("Delay (us),Loss (dB)\n0,0\n1,-1\n2,5\n", "both signs"),
        (CLEAN + "\n# ETU\n0,-1\n50,-1\n", "line 7: the delays start again"),
        ("Name,Delay (ns),Power (dB)\nA,0,0\nA,9,-1\nB,0,0\nB,7,-2\n", "delays start again"),
        ("Tap delay (ns) Power (dB)\n0 0 5\n30 1 5\n", "do not count"),
        ("# delay_ns power_db k_linear\n1 0 0\n2 30 1\n", "count like path numbers"),
    ],
    ids=short,
)
def test_what_could_mean_two_things_draws_a_warning(tmp_path, content, message):
    with pytest.warns(UserWarning, match=message):
        load(tmp_path, content)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN + "\nETU\n" + CLEAN,
        CLEAN + CLEAN.replace("(ns)", "(us)"),
        2 * ("# delay_ns power_db\n" + SPACED),
        2 * ("Tap Delay (ns) Power (dB)\n" + NUMBERED),
        2 * ("Excess tap delay\n[ns]\nRelative power\n[dB]\n" + SPACED),
        "Tap Delay (ns) Power (dB)\n" + 2 * NUMBERED,
        "Model,Delay (ns),Power (dB)\nEPA,0,0\nEVA,30,-1\n",
        "Profile Delay (ns) Power (dB)\nEPA 0 0\nEPA 30 -1\nEVA 0 0\n",
        "Delay (ns),EPA power (dB),EVA power (dB)\n0,0,0\n",
        "Delay (ns),Power (linear),Power (dB)\n0,1,0\n30,0.50,-6.0\n",
        "Channel A Channel B\nTap Delay (ns) Power (dB) Delay (ns) Power (dB)\n1 0 0 0 0\n",
        2 * "Delay (ns),0,30\nPower (dB),0,-1\n",
        '[{"delays_s": [0], "powers_db": [0]}, {"delays_s": [0], "powers_db": [0]}]',
        '{"a": {"delays_s": [0], "powers_db": [0]}, "b": {"delays_s": [0], "powers_db": [0]}}',
        2 * '{"delays_s": [0], "powers_db": [0]}\n',
    ],
    ids=short,
)
def test_several_profiles_are_refused(tmp_path, content):
    with pytest.raises(ValueError, match="more than one profile"):
        load(tmp_path, content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("Tap Delay (ns) Noise power (dB)\n" + NUMBERED, "no header"),
        (CLEAN.replace("delay", "RMS delay"), "no header"),
        (CLEAN.replace("(ns)", "(0.1 us)"), "needs one unit"),
        (CLEAN.replace("(ns)", "x100 (ns)"), "needs one unit"),
        (CLEAN.replace("(ns)", "(samples)"), "needs one unit"),
        (CLEAN.replace("power (dB)", "power loss (linear)"), "ambiguous"),
        (CLEAN.replace("30", "#####"), "line 3: delay"),
        ("Delay (us),Amplitude (linear)\n0,1\n1,-0.5\n", "line 3: power"),
        ("Delay (us),Power (dB),Fading,K (dB)\n0,0,Rayleigh,6\n", "line 2: a Rayleigh path"),
        ("Delay (ns),0,30,50\nPower (dB),0,-1\n", "line 2: power: .*empty"),
        ("Delay (ns) Power (dB)\n0 x\n30 -1\n", "line 2: power: 'x'"),
        ("Delay (ns) Power (dB)\n0 0 1\n30 -1 1\n", "line 2: more cells"),
        (TDL_HEADER + "1 0 0 Rayleigh\n2 -7 Rayleigh\n", "line 3"),
    ],
    ids=short,
)
def test_refusals(tmp_path, content, message):
    with pytest.raises(ValueError, match=message):
        load(tmp_path, content)
