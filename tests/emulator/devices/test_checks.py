# SPDX-License-Identifier: GPL-3.0-or-later
"""What is refused, or said, before any stream starts."""

from dataclasses import replace
from types import SimpleNamespace

import pytest
import zmq
from gnuradio import uhd
from gnuradio.fading.emulator import devices
from gnuradio.fading.emulator.devices.drivers import tuning
from gnuradio.fading.emulator.devices.plan import plan
from gnuradio.fading.emulator.devices.rig import Rig

from tools import write_radio_table

from . import uhd_stand_in
from .radios import (
    PATIENT,
    TUNED,
    both_ways,
    one_link,
)


def opened(sides):
    """What each radio says of itself once it is set, in this process."""
    streams = plan(sides)
    ports = [port for stream in streams for port in stream.ports]
    with zmq.Context() as context, context.socket(zmq.PAIR) as socket:
        wires = {port.key: SimpleNamespace(socket=socket) for port in ports}
        rig = Rig(streams, wires, 1, lambda _: None)
        try:
            readings = rig.open()
        finally:
            rig.close()
    return [(port, readings[port.key]) for port in ports]


@pytest.mark.parametrize(
    ("faults", "settings", "cause"),
    [
        ("", {"tx_gain_db": -10}, "--tx-gain-db must be from 0 to 60, got -10"),
        ("", {"rx_gain_db": 61}, "--rx-gain-db must be from 0 to 60, got 61"),
        ("ignores=tx.gain", {}, "--tx-gain-db is 10 dB, but it took 30 dB"),
        ("highest_hz=900e6", {"rx_freq_hz": 8e8}, "is 920 MHz, but it took 900 MHz"),
        ("one_lo=1", {"tx_freq_hz": [920e6, 930e6]}, "channel 0: .* 920 MHz, but it took 930"),
        ("", {"tx_antenna": "C"}, "--tx-antenna is 'C', but it has A, B"),
        ("ignores=rx.antenna", {"rx_antenna": "B"}, "--rx-antenna is 'B', but it took 'A'"),
        ("ignores=rx.agc", {}, "AGC stays on"),
        ("ignores=tx.bandwidth", {"tx_bandwidth_hz": 2e6}, "is 2 MHz, but it took 56 MHz"),
        ("", {"tx_lo_offset_hz": 20e6}, "--tx-freq-hz is 920 MHz, but it took 940 MHz"),
        ("", {"clock_source": "gps"}, "internal, external"),
        ("ignores=time_source", {"time_source": "external"}, "but it took 'internal'"),
        ("", {"tx_stream_args": "bufers=4"}, "stream argument bufers"),
        ("", {"rx_channel": [0, 2]}, "Only 2 channels"),
        ("fails=open", {}, "cannot open the device soapy:driver=mock.*fails at open"),
    ],
)
def test_what_a_radio_does_not_take_is_refused_before_any_stream(radio, faults, settings, cause):
    with pytest.raises(RuntimeError, match=cause):
        opened(both_ways([radio.name(faults)] * 2, TUNED | settings))
    assert radio.has("open")
    assert not radio.has(("tx.setup", "rx.setup"))


@pytest.mark.parametrize(
    ("driver", "rate", "settings", "cause"),
    [
        ("hackrf", 2e6, {}, "the HackRF is half duplex, so it cannot also be the transmitter"),
        ("rtlsdr", 2e6, {}, "the RTL-SDR only receives"),
        ("plutosdr", 2e6, {"rx_lo_offset_hz": 1e6}, "must be under half the sample rate, 1 MHz"),
        ("mock", 61e6, {}, "no sample rate of 61 MS/s; the nearest is 60 MS/s"),
    ],
)
def test_what_a_kind_of_radio_cannot_do_is_refused(radio, driver, rate, settings, cause):
    with pytest.raises(RuntimeError, match=cause):
        opened(both_ways([radio.name(driver=driver)], TUNED | settings, rate))


def test_a_hackrf_can_be_at_each_end_of_its_own_at_a_whole_rate(radio):
    source, target = both_ways([radio.name(driver="hackrf")], TUNED, 2e6)
    target = replace(target, descriptions=[radio.name("second=1", "hackrf")])
    assert [got.samp_rate for _, got in opened([source, target])] == [2e6, 2e6]
    with pytest.raises(RuntimeError, match=r"of 1\.92 MS/s; the nearest is 1 or 2 MS/s"):
        opened([replace(source, samp_rate=1.92e6)])


def test_a_radio_is_known_though_its_driver_is_not_named(radio):
    """The first driver that answers is taken, which among the mocks is the HackRF's."""
    with pytest.raises(RuntimeError, match="half duplex"):
        opened(both_ways([f"soapy:serial=mock,folder={radio.folder}"], TUNED, 2e6))


@pytest.mark.parametrize("driver", ["mock", "lime", "plutosdr", "hackrf", "rtlsdr"])
def test_every_radio_takes_an_lo_offset(radio, driver):
    source, _ = both_ways([radio.name(driver=driver)], TUNED | {"rx_lo_offset_hz": 3e5}, 2e6)
    [(port, got)] = opened([source])
    assert (got.freq_hz, got.lo_offset_hz) == (915e6, 3e5)
    assert [line for line in radio.log() if "rx.RF" in line][-1] == "rx.RF 0 915300000"
    if driver in ("mock", "lime"):
        assert [line for line in radio.log() if "rx.BB" in line][-1] == "rx.BB 0 -300000"
        assert (got.shift_hz, tuning.cautions(port, got)) == (0, [])
    else:
        assert got.shift_hz == 3e5
        assert "which leaves 1.4 MHz around the carrier" in tuning.cautions(port, got)[0]


def test_a_pluto_gets_a_wider_filter_than_it_lists(radio):
    found = opened(both_ways([radio.name(driver="plutosdr")], TUNED, 15.36e6))
    assert [got.bandwidth_hz for _, got in found] == [15.36e6] * 2


def test_a_filter_narrower_than_the_rate_is_warned_of_unless_it_was_asked_for(radio):
    sides = both_ways([radio.name("widest_hz=1e7")], TUNED | {"tx_bandwidth_hz": 1e7}, 15.36e6)
    [caution], none = (tuning.cautions(*each) for each in opened(sides))
    assert "its filter of 10 MHz is narrower than the sample rate" in caution
    assert none == []


@pytest.fixture
def usrp(tmp_path, monkeypatch):
    monkeypatch.setattr(uhd, "usrp_source", uhd_stand_in.Source)
    monkeypatch.setattr(uhd, "usrp_sink", uhd_stand_in.Sink)
    return f"uhd:folder={tmp_path}"


def test_a_b210_needs_as_many_channels_each_way(usrp):
    def one_by_two(product):
        source, target = both_ways([f"{usrp},product={product}"] * 2, TUNED)
        return [replace(source, descriptions=source.descriptions[:1]), target]

    assert len(opened(one_by_two("X310"))) == 3
    with pytest.raises(RuntimeError, match="cannot receive on 1 and transmit on 2 of its channels"):
        opened(one_by_two("B210"))


def test_a_usrp_that_does_not_lock_to_its_reference_is_refused(usrp, monkeypatch):
    monkeypatch.setattr("time.sleep", lambda _: None)
    with pytest.raises(RuntimeError, match="does not lock to the clock source 'external'"):
        opened(both_ways([f"{usrp},unlocked=1"], TUNED | {"clock_source": "external"}))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"tx_gain_db": None}, "give both --tx-freq-hz and --tx-gain-db"),
        ({"tx_freq_hz": None}, "give both --tx-freq-hz and --tx-gain-db"),
        ({"rx_freq_hz": None}, "give --rx-freq-hz"),
        ({"tx_gain": 3}, "the nearest is tx_gain_db"),
        ({"tx_gain_db": float("nan")}, "--tx-gain-db must be from"),
        ({"tx_gain_db": [1, 2, 3]}, "one value for each of 2 antennas"),
        ({"rx_channel": 1}, "channel 1 is used twice"),
        ({"tx_channel": [1, 2]}, "would turn on the channels below"),
        ({"tx_delay_s": 0}, "--tx-delay-s must be from"),
    ],
)
def test_a_mistake_is_named_with_nothing_open(settings, cause):
    with pytest.raises(ValueError, match=cause):
        devices.describe(both_ways(["soapy:driver=absent"] * 2, TUNED | settings))


def test_nodes_that_share_a_radio_must_agree():
    source, target = both_ways(["soapy:driver=absent"], TUNED | {"clock_source": "external"})
    other = replace(target, node="c", device=TUNED | {"tx_channel": 1})
    with pytest.raises(ValueError, match="differ, but soapy:driver=absent is one radio"):
        plan([source, replace(target, device=TUNED | {"clock_source": "internal"})])
    with pytest.raises(ValueError, match="each of them must hear a radio, or none"):
        plan([source, target, replace(other, hears=["peer"])])


def test_a_transmitter_knows_whether_it_hears_a_peer():
    source, target = both_ways(["soapy:driver=absent"], TUNED)
    assert not plan([source, target])[1].hears_peer
    assert plan([source, replace(target, hears=["a", "peer"])])[1].hears_peer


def test_rates_that_differ_are_refused_with_both(radio):
    device = radio.name("rate_step=5e5,tx_rate_step=1e6")
    with pytest.raises(RuntimeError, match=r"1500000 .* 2000000"):
        one_link(radio.folder, device, device, PATIENT, samp_rate=1.7e6).run()
    assert not radio.has("tx.setup")


def test_the_manuals_table_of_radios_is_current():
    assert write_radio_table.PAGE.read_text() == write_radio_table.page()
