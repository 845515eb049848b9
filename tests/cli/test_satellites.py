# SPDX-License-Identifier: GPL-3.0-or-later
"""Passes, and tables with no header, from the command, scenarios and schedules."""

import json
import logging
from pathlib import Path

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading.emulator import scenario_file

from tests.cli.test_cli import command  # noqa: F401
from tests.emulator.emulation import engine_for, write_scenario
from tests.profiles.satellites.orbits import LOW, OVAL, SITE
from tests.profiles.satellites.test_passes import _skyfield  # noqa: F401

START = "2026-03-01T00:00:00Z"
FLAGS = f"--tle sky.tle --satellite toy --site 48,11 --pass-start {START} --next-pass"
KEYS = {"tle": "sky.tle", "satellite": "toy", "latitude_deg": 48, "longitude_deg": 11}
KEYS |= {"start": START, "next_pass": True}
NODES = {"a": (1, 1), "b": (1, 1)}
SENT = np.ones(4000, np.complex64)


@pytest.fixture(autouse=True)
def _files(tmp_path):
    (tmp_path / "sky.tle").write_text("\n".join(["TOY", *LOW, "OTHER", *OVAL]))
    (tmp_path / "delay.txt").write_text("1772326325.0\t0.004\n1772326335.0\t0.0039\n")
    SENT.tofile(tmp_path / "ones.cf32")


def wanted(carrier_hz=30e6, **given):
    return fading.satellite_pass(
        LOW, *SITE, start=START, next_pass=True, carrier_hz=carrier_hz, **given
    )


def test_apply_says_what_it_found_and_like_repeats_it_without_the_elements(apply):
    line = f"ones.cf32 out.sigmf-meta --samp-rate 8k --carrier-hz 30M {FLAGS}"
    said = apply(f"{line} --profile NTN-TDLC5-200 --seed 4")["said"]
    assert all(each in said for each in ("rises 2026-03-01T00:46:45Z", "Doppler +690", "path loss"))
    channel = fading.Channel(8e3, None, wanted(fading="NTN-TDLC5-200"), seed=4)
    assert np.array_equal(np.fromfile("out.sigmf-data", np.complex64), channel.apply(SENT))
    assert "rises 2026-03-01T00:46:45Z" in Path("out.sigmf-meta").read_text()
    Path("sky.tle").unlink()
    apply("ones.cf32 again.cf32 --like out.sigmf-meta")
    assert Path("again.cf32").read_bytes() == Path("out.sigmf-data").read_bytes()


def test_profiles_shows_and_saves_a_pass(command):  # noqa: F811
    flags = f"{FLAGS} --carrier-hz 30M --path-loss --min-elevation-deg 5 --pass-duration-s 9"
    assert "still up at the end" in command("profiles", *flags.split(), "--save", "p.json")
    assert fading.Profile.load("p.json") == wanted(
        normalize=False, min_elevation_deg=5, duration_s=9
    )
    assert "still up at the end" in command("profiles", "p.json")
    assert "ambiguous" in command("profiles", "p.json", "--carrier-hz", "31M", status=1)
    assert "overwrite" in command("profiles", *flags.split(), "--save", "sky.tle", status=1)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (FLAGS, "--tle needs --carrier-hz"),
        ("--tle sky.tle --carrier-hz 30M", "--tle needs --site"),
        ("--tle sky.tle --carrier-hz 30M --site -48,-11", "needs --next-pass"),
        (f"{FLAGS} --carrier-hz 30M --site 48,11,500m", "no letters"),
        ("--profile awgn --next-pass", "--next-pass goes with --tle"),
        ("--profile delay.txt", "no header says what the two columns are"),
        ("--profile awgn --columns time_s,delay_s", "--columns goes with"),
    ],
)
def test_refusals(apply, flags, cause):
    assert cause in apply(f"ones.cf32 out.cf32 --samp-rate 8k {flags}", status=1)


def test_a_table_of_delays_takes_the_carrier_of_the_command_or_the_scenario(apply, tmp_path):
    profile = fading.Profile.from_tracks([0, 10], [0.004, 0.0039], carrier_hz=30e6)
    flags = "--samp-rate 8k --carrier-hz 30M --profile delay.txt --columns time_s,delay_s"
    apply(f"ones.cf32 out.cf32 {flags}")
    faded = fading.Channel(8e3, None, profile).apply(SENT)
    assert np.array_equal(np.fromfile("out.cf32", np.complex64), faded)
    keys = {"profile": "delay.txt", "columns": ["time_s", "delay_s"]}
    link = {"from": "a", "to": "b", "schedule": [{"at_s": 1, **keys}], **keys}
    (found,) = scenario_file.load(write_scenario(tmp_path, NODES, [link], carrier_hz=30e6)).links
    assert found.settings.arguments["profile"] == found.settings.schedule[0]["profile"] == profile


def test_a_scenario_names_a_pass_with_a_carrier_each_way(tmp_path, caplog):
    link = {"from": "a", "to": "b", "profile": KEYS, "two_way": "independent"}
    link |= {"reverse": {"carrier_hz": 20e6}, "schedule": [{"at_s": 1, "gain_db": -3}]}
    with caplog.at_level(logging.INFO):
        channels = engine_for(tmp_path, NODES, [link], carrier_hz=30e6).channels()
    assert [each.profile() for each in channels.values()] == [wanted(), wanted(20e6)]
    assert "link b:a" in caplog.text and "at 20 MHz" in caplog.text
    link["profile"] = KEYS | {"carrier_hz": 31e6}
    with pytest.raises(ValueError, match="link 1: the carrier is ambiguous"):
        engine_for(tmp_path, NODES, [link], carrier_hz=30e6)


def test_a_schedule_names_a_pass_whose_elements_no_output_replaces(apply):
    Path("plan.json").write_text(json.dumps([{"at_s": 0.1, "profile": KEYS}]))
    assert fading.load_schedule("plan.json", carrier_hz=30e6)[0]["profile"] == wanted()
    flags = "--samp-rate 8k --carrier-hz 30M --profile awgn --schedule plan.json"
    assert "rises" in apply(f"ones.cf32 out.cf32 {flags}")["said"]
    assert "overwrite" in apply(f"ones.cf32 sky.tle --output-format cf32 {flags}", status=1)
    retuned = [{"at_s": 0.1, "profile": KEYS}, {"at_s": 0.05, "carrier_hz": 20e6}]
    Path("plan.json").write_text(json.dumps(retuned))
    assert "entry 1: a pass needs carrier_hz" in apply(f"ones.cf32 out.cf32 {flags}", status=1)
