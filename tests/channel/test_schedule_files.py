# SPDX-License-Identifier: GPL-3.0-or-later
"""Schedules as people write them, and the reader that they share with scenarios."""

import json
import math
from pathlib import Path

import pytest
import yaml
from gnuradio import fading
from gnuradio.fading.channel import schedules
from hypothesis import given
from hypothesis import strategies as st

from tests.damage import bounded_memory, examples, harms, read_or_refused
from tests.recordings.makers import piped

CHANGES = [{"at_s": 0.001, "gain_db": -6.5}, {"at_s": 0.004, "doppler_hz": 1200}]
TEXT = json.dumps(CHANGES, indent="\t")
BOMB = "- &a0 [1, 1]\n" + "".join(f"- &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(30))


@pytest.fixture(autouse=True)
def _in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def loaded(text):
    Path("drive").write_bytes(text if isinstance(text, bytes) else text.encode())
    return fading.load_schedule("drive")


@pytest.mark.parametrize(
    "text",
    [
        f"// Ann's drive\n{TEXT} // the end",
        f"# a drive\n/* two\nlines */{TEXT}".replace(",", ', // "why\n'),
        TEXT.replace("1200", "1200,").replace("}\n]", "},\n]"),
        TEXT.replace("1200", '"1.2k"').replace("0.001", "1m"),
        TEXT.replace('"', "'"),
        TEXT.replace("\n", "\r").encode("utf-16"),
        f"---\n{yaml.dump(CHANGES)}---\n",
        "- {at_s: 1e-3, gain_db: -6.5}  # 1,5\n- at_s:\t4m\n  doppler_hz: 01200\n",
    ],
)
def test_other_spellings_mean_the_same(text):
    assert loaded(text) == CHANGES


def test_a_key_with_no_value_is_none_and_says_so():
    with pytest.warns(UserWarning, match="line 2: noise_db has no value in entry 2"):
        assert loaded("- at_s: 0\n- at_s: 1\n  noise_db:\n")[1] == {"at_s": 1, "noise_db": None}


def test_what_lies_inside_a_change():
    found = loaded(
        "[{at_sample: 1.5M, seed: '9007199254740993', noise_db: none, k_factor: .inf, frozen: on},"
        " {at_s: 1, seed: random, delays_s: [0, 300n], powers_db: ['0', -inf]}, // so\n"
        " {at_s: 2, profile: {name: 007, standard: 'http://a', delays_ns: [1k]}}]"
    )
    assert [list(each.values()) for each in found] == [
        [1_500_000, 2**53 + 1, None, math.inf, True],
        [1, None, [0, 3e-7], [0, -math.inf]],
        [2, {"name": "007", "standard": "http://a", "delays_ns": [1000]}],
    ]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TEXT.replace("-6.5", "-6,5"), "entry 1: line 4: gain_db: '-6,5' .* decimal comma"),
        (TEXT.replace("1200", '"1,2k"'), "entry 2: doppler_hz: '1,2k' .* decimal comma"),
        (TEXT.replace("0.004,", "0.004"), "line 8, .*not valid YAML or JSON"),
        ("- {carrier_hz: 900m}", "M for millions"),
        ("- *absent", "no anchor &absent"),
        ("# nothing", "must be a list"),
        ("[" * 10**5, "nested more than 40 deep"),
        ("[" * 99 + "]" * 99, "nested more than 40 deep"),
        (BOMB, "1000000 values at most"),
        ("[" + "{}," * 10**6 + "]", "1000000 values at most"),
    ],
    ids=lambda value: value[:20],
)
def test_a_mistake_is_named(text, cause):
    with bounded_memory(), pytest.raises(ValueError, match=f"^drive: .*{cause}"):
        loaded(text)


def test_a_comma_that_may_be_decimal_in_a_list_draws_a_warning():
    with pytest.warns(UserWarning, match="decimal comma"):
        assert loaded('[{"powers_db": [0, -3,5]}]')[0]["powers_db"] == [0, -3, 5]


def test_a_huge_file_or_pipe_is_refused_unread():
    with Path("huge").open("wb") as huge:
        huge.truncate(1 << 32)
    with bounded_memory(), piped(b" " * (17 << 20)) as pipe:
        for path in ("huge", pipe):
            with pytest.raises(ValueError, match="a schedule may hold 16 MiB"):
                fading.load_schedule(path)


def test_the_files_of_a_schedule():
    Path("a").mkdir()
    Path("a/s.yml").write_text("[{profile: t.csv}, {profile: EVA}, {profile: t.csv}]")
    assert schedules.files_of("a/s.yml") == [Path("a/s.yml"), Path("a/t.csv")]
    with piped(TEXT.encode()) as pipe:
        assert schedules.files_of(pipe) == [Path(pipe)]
        assert fading.load_schedule(pipe) == CHANGES


NUMBERS = st.floats(allow_nan=False) | st.integers()
NAMES = st.sampled_from(["no", "1e3", "007", "~", "a // b", "ipc:///a//*b", "/*", "1,5"]) | st.text(
    min_size=1
)
CHANGE = st.fixed_dictionaries(
    {"at_s": NUMBERS},
    optional={
        "noise_db": st.none() | NUMBERS,
        "frozen": st.booleans(),
        "powers_db": st.lists(NUMBERS, max_size=3),
        "profile": st.fixed_dictionaries(
            {"name": NAMES, "delays_s": st.lists(NUMBERS, max_size=2)}
        ),
    },
)
WRITERS = [
    json.dumps,
    lambda changes: "// a drive\n" + json.dumps(changes, indent="\t").replace("\n]", ",/**/]"),
    yaml.safe_dump,
    lambda changes: yaml.safe_dump(changes, default_flow_style=True, width=999),
]
ENCODINGS = st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])
WORDS = [each.encode() for each in (*"[]{}:,&*!|>'\"#%\t\n-?", "<<: ", "&a ", "*a", "---", "1e999")]


@examples(100)
@given(st.lists(CHANGE, max_size=3), st.sampled_from(WRITERS), ENCODINGS)
def test_any_schedule_comes_back_whole(changes, write, encoding):
    assert loaded(write(changes).encode(encoding)) == changes


@examples(200)
@given(st.sampled_from(WRITERS), harms(WORDS))
def test_a_damaged_schedule_is_read_or_refused_by_name(write, harm):
    paths = {"delays_s": [0, 1e-6], "powers_db": [0, -3], "name": "two"}
    changes = [*CHANGES, {"profile": paths, "seed": 4}, {"model": {"name": "arma"}, "reset": True}]
    with read_or_refused("drive", (ValueError, TypeError)):
        found = loaded(harm(write(changes).encode()))
        with schedules.naming("drive"):
            fading.Channel(1e6, 70).schedule(found)
