# SPDX-License-Identifier: GPL-3.0-or-later
"""`gr_fading loopback`, round the mock drivers' cable."""

import json
import re
import signal

import pytest
from gnuradio.fading import cli
from gnuradio.fading.emulator.devices import supervisor

from tests.emulator.devices.radios import DELAY, RATE
from tests.emulator.emulation import started
from tests.support import wait_until

FLAGS = ["--samp-rate=100k", "--tx-freq-hz=915M", "--tx-gain-db=10", "--radio-timeout-s=60"]
CABLE = "cable_delay=37,cable_gain_db=-12.5,cable_offset_hz=-1234.5,cable_noise_db=-70,haste=4"


@pytest.fixture
def loopback(monkeypatch, capsys):
    """The command in this process, whose signals it must leave alone."""
    monkeypatch.setattr(signal, "signal", lambda *_: None)
    monkeypatch.setattr(supervisor, "_WORKER", "tests.emulator.devices.bench_time")

    def run(*flags, status=0):
        assert cli.main(["loopback", *flags]) == status
        return capsys.readouterr()

    return run


def test_it_measures_the_cable_and_finds_the_rate_at_which_samples_are_lost(radio, loopback):
    device = radio.name(f"{CABLE},overflow_at=25000,lost=777,overflows_above=1e5")
    flags = ["--output", device, *FLAGS, "--rx-freq-hz=915.005M", "--duration-s=0.2", "--json"]
    found = json.loads(loopback(*flags).out)
    late = found["delay_s"] * RATE - DELAY - 37
    assert -0.01 < late < found["delay_doubt_s"] * RATE + 0.01
    assert found["gain_db"] == pytest.approx(-12.5, abs=0.01)
    assert found["frequency_offset_hz"] == pytest.approx(-1234.5, abs=0.05)
    assert found["snr_db"] == pytest.approx(70 - 18 - 12.5, abs=0.3)
    assert (found["stated_delay_s"], found["highest_samp_rate"]) == (0.05, RATE)
    assert [
        (each["samp_rate"], each["holds"], each["lost_samples"]) for each in found["rates"]
    ] == [
        (1e5, True, 0),
        (2e5, False, 777),
    ]
    assert found["rates"][1]["damaged_blocks"] > 0
    assert radio.is_off()


def test_lo_offsets_that_the_emulator_makes_leave_the_signal_on_its_carrier(radio, loopback):
    flags = ["--output", radio.name(CABLE, "plutosdr"), *FLAGS, "--max-samp-rate=100k"]
    printed = loopback(*flags, "--rx-lo-offset-hz=15k", "--tx-lo-offset-hz=-9k", "--duration-s=0.1")
    assert {"rx.RF 0 915015000", "tx.RF 0 914991000"} <= set(radio.log())
    assert float(re.search(r"offset: (\S+) Hz", printed.out)[1]) == pytest.approx(-1234.5, abs=0.05)
    for line in ("gain: +-12.50 dB", "losses: +none", "stated delay: +120 ms", "held is 0.1 MS/s"):
        assert re.search(line, printed.out)


def test_a_usrp_by_timed_transmit_adds_only_the_cable_to_its_delay(radio, loopback, monkeypatch):
    monkeypatch.setattr(supervisor, "_WORKER", "tests.emulator.devices.uhd_stand_in")
    flags = ["--output", f"uhd:folder={radio.folder},cable_delay=37", *FLAGS, "--json"]
    printed = loopback(*flags, "--max-samp-rate=100k", "--duration-s=0.1")
    found = json.loads(printed.out)
    assert "by timed transmit" in printed.err
    assert found["delay_s"] * RATE == pytest.approx(DELAY + 37, abs=0.01)
    assert (found["delay_doubt_s"], found["late_packets"]) == (0, 0)


def test_with_no_cable_it_says_so_and_stops(radio, loopback):
    device = radio.name("cable_delay=0,cable_gain_db=-200,cable_noise_db=-60,haste=4")
    printed = loopback("--input", device, *FLAGS, "--duration-s=0.1", status=1)
    assert "no signal came back, and the receiver is at -60.0 dBFS" in printed.err
    assert (printed.out, radio.is_off()) == ("", True)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (FLAGS[:2], "give both --tx-freq-hz and --tx-gain-db"),
        (FLAGS[::2], "give both --tx-freq-hz and --tx-gain-db"),
        ([*FLAGS, "--rx-freq-hz=920M"], "the receiver would miss the signal"),
        ([*FLAGS, "--input=zmq-pull:ipc://peer"], "--input must start with uhd: or soapy:"),
        ([*FLAGS, "--max-samp-rate=50k"], "--max-samp-rate must be from 100000"),
        ([*FLAGS, "--duration-s=inf"], "--duration-s must be from 0.1"),
    ],
)
def test_a_mistake_is_named_with_nothing_open(radio, loopback, flags, cause):
    assert cause in loopback("--output", radio.name(), *flags, status=1).err
    assert radio.log() == []


def test_a_signal_stops_the_transmitter_before_the_command_ends(radio):
    asked = ["gr_fading", "loopback", "--output", radio.name(CABLE), *FLAGS, "--duration-s=3600"]
    with started(*asked) as process:
        wait_until(lambda: radio.has("tx.write"))
        process.send_signal(signal.SIGTERM)
        assert process.wait(60) == 130
    assert radio.is_off()
