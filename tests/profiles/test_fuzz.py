# SPDX-License-Identifier: GPL-3.0-or-later
"""Valid files come back whole, and damaged ones are refused by name.

FUZZ_SCALE=100 tries a hundred times as many.
"""

import csv
import io
import json
import math
import os
import re
import warnings

import numpy as np
import pytest
from gnuradio import fading
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from tests.profiles.table_texts import load

pytestmark = pytest.mark.filterwarnings("error")


def examples(count):
    return settings(
        max_examples=count * int(os.environ.get("FUZZ_SCALE", "1")),
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


NAMES = st.sampled_from(
    ["wall", "Source", "Note", "a, b; c", '5" pipe', '"', "x\ny", "\u9053\u8def", "\u00e9", "1st"]
)
ENCODINGS = st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
# Two decimals, since three may be thousands.
HUNDREDTHS = st.integers(0, 9999).map(lambda each: each / 100)
JUNK = st.sampled_from(
    [
        *"\"',;|\t \n\r#%-.(){}[]:\0\u201c\u00b2\u0663",
        *["1e999", "1e-999", "9" * 5000, "0e99999", "nan", "-inf", "1e17", "0", " ns", " dB"],
        *["Total", "Note ", "time (s)", "delay (us)", "power (linear)", "K (dB)", "real,imag"],
        *["phase (deg)", "fading", "carrier (GHz)", "tap", "\n\n", "```", "null", "LOS path"],
    ]
)


@st.composite
def written(draw, rows, may_transpose):
    """`rows` of headings, names and floats, in any of the supported ways."""
    delimiter = draw(st.sampled_from(",;\t|"))
    mark = draw(st.sampled_from(".,"))
    form = draw(st.sampled_from(["{:.2f}", "{:.6e}", "{:+.4f}"]))
    order = draw(st.permutations(range(len(rows[0]))))
    cells = [
        [c if isinstance(c := row[n], str) else form.format(c).replace(".", mark) for n in order]
        for row in rows
    ]
    if may_transpose and draw(st.booleans()):
        cells = zip(*cells, strict=True)
    text = io.StringIO()
    text.write(draw(st.sampled_from(["", "A survey\n", "# made in 2024\n\n"])))
    quoting = draw(st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]))
    csv.writer(text, delimiter=delimiter, quoting=quoting, lineterminator="\n").writerows(cells)
    return text.getvalue().replace("\n", draw(st.sampled_from(["\n", "\r\n", "\r"])))


@st.composite
def static_tables(draw):
    paths = draw(st.lists(st.tuples(HUNDREDTHS, HUNDREDTHS, NAMES), min_size=1, max_size=6))
    paths.sort()
    width = draw(st.sampled_from([2, 3]))
    rows = [["Delay (us)", "Power [dB]", "name"], *([d, -p, name] for d, p, name in paths)]
    text = draw(written([row[:width] for row in rows], may_transpose=True))
    return text, fading.Profile([float(f"{p[0]}e-6") for p in paths], [-p[1] for p in paths])


@st.composite
def tables_over_time(draw):
    names = draw(st.lists(NAMES.filter('"'.__ne__), min_size=1, max_size=3, unique=True))
    times = draw(st.lists(HUNDREDTHS, min_size=2, max_size=4, unique=True).map(sorted))
    powers = [[-draw(HUNDREDTHS) for _ in names] for _ in times]
    rows = [["time (s)", "path", "delay (us)", "power (dB)"]]
    for time, each in zip(times, powers, strict=True):
        rows += [[time, name, float(n), each[n]] for n, name in enumerate(names)]
    wanted = fading.Profile.from_tracks(times, [np.arange(len(names)) / 1e6], powers)
    return draw(written(rows, may_transpose=False)), wanted


@st.composite
def profiles(draw):
    count = draw(st.integers(1, 3))

    def each(values):
        return draw(st.lists(values, min_size=count, max_size=count))

    moving = fading.Trajectory([0, 1], [0, 1e-6], [0, -math.inf], repeats=True)
    return fading.Profile(
        each(st.floats(0, 1)),
        each(st.floats(-300, 100)),
        spectra=each(st.sampled_from(["jakes", "flat"])),
        k_factors=each(st.floats(0)),
        dopplers_hz=each(st.none() | HUNDREDTHS),
        los_matrix=draw(st.sampled_from([None, "3gpp", "identity", [[1, 2j]]])),
        trajectories=each(st.sampled_from([None, moving])),
        name=draw(st.text(max_size=5)),
    )


@st.composite
def damaged(draw, text):
    for _ in range(draw(st.integers(1, 4))):
        start = draw(st.integers(0, len(text)))
        text = text[:start] + draw(JUNK | st.just("")) + text[start + draw(st.integers(0, 8)) :]
    return text


def outcome(folder, content):
    """The profile, or None if it is refused; and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            found, told = load(folder, content), []
        except ValueError as error:
            found, told = None, [str(error)]
    told += [str(each.message) for each in caught]
    assert all("profile.csv: " in each for each in told)
    return found, "\n".join(told)


def saved(folder, profile):
    profile.save(folder / "saved.json")
    return (folder / "saved.json").read_text()


@examples(100)
@given(static_tables() | tables_over_time(), ENCODINGS)
def test_tables_come_back_whole(tmp_path, table, encoding):
    assert load(tmp_path, table[0].encode(encoding)) == table[1]


@examples(100)
@given(st.data(), static_tables() | tables_over_time())
def test_damaged_tables(tmp_path, data, table):
    outcome(tmp_path, data.draw(damaged(table[0])))


@examples(100)
@given(st.lists(st.lists(JUNK, max_size=3).map("".join), min_size=2, max_size=5), st.booleans())
def test_whatever_stands_beside_a_row_it_is_read_or_named(tmp_path, notes, leads):
    form = "{2},{0},-{1}\n" if leads else "{0},-{1},{2}\n"
    notes = [re.sub("[\r\n]", "", each) for each in notes]
    text = "name,delay (s),power (dB)\n" if leads else "delay (s),power (dB),note\n"
    text += "".join(form.format(100 + n, n, note) for n, note in enumerate(notes))
    found, told = outcome(tmp_path, text)
    for n in range(len(notes)) if found else ():
        assert 100 + n in found.delays_s or f"line {n + 2}:" in told


@examples(50)
@given(profiles(), ENCODINGS)
def test_json_comes_back_whole(tmp_path, profile, encoding):
    assert vars(load(tmp_path, saved(tmp_path, profile).encode(encoding))) == vars(profile)


VALUES = st.recursive(
    st.none() | st.booleans() | st.floats() | st.integers() | st.just(10**400) | JUNK,
    lambda inner: (
        st.lists(inner, max_size=3)
        | st.dictionaries(st.sampled_from(["real", "imag", "name", "values", "times_s"]), inner)
    ),
    max_leaves=5,
)


@examples(100)
@given(st.data(), profiles(), VALUES)
def test_damaged_json(tmp_path, data, profile, value):
    text = saved(tmp_path, profile)
    outcome(tmp_path, data.draw(damaged(text)))
    part = document = json.loads(text) | {"custom_spectra": []}
    while True:
        key = data.draw(st.sampled_from(list(part) if isinstance(part, dict) else range(len(part))))
        if not (isinstance(part[key], dict | list) and part[key] and data.draw(st.booleans())):
            break
        part = part[key]
    part[key] = value
    outcome(tmp_path, json.dumps(document))
