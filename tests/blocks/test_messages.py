# SPDX-License-Identifier: GPL-3.0-or-later
"""The cmd port, and tags: those that steer and those that pass."""

import math
import sys

import numpy as np
import pmt
import pytest
from gnuradio import blocks, fading, gr

from tests.support import flowgraph_around, run, tag, through, wait_until, white_noise

RATE = 1e6
CMD = pmt.intern("cmd")


def pair(key, value):
    return pmt.cons(
        pmt.intern(key), value if isinstance(value, pmt.pmt_base) else pmt.to_pmt(value)
    )


@pytest.fixture
def running():
    block = fading.mimo_channel(RATE, 50, "EVA", 1, 1)
    flowgraph = gr.top_block()
    flowgraph.connect(blocks.null_source(8), blocks.throttle(8, RATE), block, blocks.null_sink(8))
    flowgraph.start()
    yield block
    flowgraph.stop()
    flowgraph.wait()


@pytest.mark.parametrize(
    ("message", "getter", "wanted"),
    [
        (pair("doppler_hz", 12.5), "doppler_hz", 12.5),
        (pair("doppler_hz", pmt.from_long(12)), "doppler_hz", 12),
        (pair("doppler_hz", pmt.from_uint64(12)), "doppler_hz", 12),
        (pmt.to_pmt({"gain_db": -3}), "gain_db", -3),
        (pmt.to_pmt({"speed_kmh": 30, "carrier_hz": 1e9}), "speed_kmh", 30),
        (pair("k_factor", math.inf), "k_factor", math.inf),
        (pair("seed", -4), "seed", -4),
        (pair("frozen", True), "frozen", True),
        (pmt.intern("freeze"), "frozen", True),
        (pair("profile", "cost 207 tu"), "profile", fading.profile("COST207_TU")),
        (
            pmt.to_pmt({"profile": "TDL-D", "delay_spread_s": 1e-7}),
            "profile",
            fading.profile("TDL-D", 1e-7),
        ),
        (
            pmt.to_pmt({"delays_s": [0, 1e-6], "powers_db": (0, -3)}),
            "profile",
            fading.Profile([0, 1e-6], [0, -3]),
        ),
        (pair("powers_db", pmt.init_f32vector(9, [-1] * 9)), "powers_db", (-1,) * 9),
    ],
)
def test_a_message_changes_its_setting(running, message, getter, wanted):
    assert getattr(running, getter)() != wanted
    running._post(CMD, message)
    wait_until(lambda: getattr(running, getter)() == wanted or running.refusals())
    assert not running.last_refusal()


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        (pmt.to_pmt({"gain_db": -3, "doppler_hz": -1}), "doppler_hz must be from 0"),
        (pmt.to_pmt({"gain_db": -3, "colour": 1}), "unknown key 'colour'"),
        (pair("gain_db", "loud"), "gain_db must be a real number"),
        (pair("gain_db", 1j), "gain_db must be a real number"),
        (pair("gain_db", math.nan), "gain_db must be from"),
        (pair("at_sample", -1), "at_sample"),
        (pair("profile", "nowhere"), "'nowhere' is not one"),
        (pair("profile", "TDL-A"), "needs delay_spread_s"),
        (pair("profile", "F1487_high_disturbed"), "max_delay_s"),
        (pair("delays_s", [0]), "powers_db"),
        (pair("correlation", "vast"), "correlation"),
        (pmt.from_double(70), "a dict or a pair"),
        (pmt.cons(pmt.make_dict(), pmt.init_u8vector(1, [0])), "a dict or a pair"),
    ],
)
def test_a_bad_message_changes_nothing_and_the_stream_goes_on(running, message, cause):
    running._post(CMD, message)
    wait_until(running.refusals)
    assert cause in running.last_refusal()
    assert (running.gain_db(), running.doppler_hz(), running.profile().name) == (0, 50, "EVA")
    position = running.position()
    wait_until(lambda: running.position() > position)


def test_a_repeated_fault_is_logged_once():
    script = """
from gnuradio import fading
block = fading.flat_channel(1e3, 1)
print([block.try_configure(doppler_hz=each) for each in (-1, -1, "{}", 5, -1)], block.refusals())
"""
    done = run(sys.executable, "-c", script)
    printed = done.stdout + done.stderr
    assert printed.count("got -1") == printed.count("got '{}'") == 1
    assert "[False, False, False, True, False] 4" in printed


@pytest.mark.parametrize("max_items", [5, 10**6])
def test_a_tag_acts_at_its_sample_as_a_schedule_does(max_items):
    sent = white_noise(6000)
    changes = {
        1234: {"doppler_hz": 900, "gain_db": -6},
        2000: {"profile": "ETU"},
        4321: {"reset": True},
    }
    tags = [tag(offset, "fading_cmd", change) for offset, change in changes.items()]
    tags.append(tag(3000, "fading_cmd", {"gain_db": "bad"}))
    block = fading.multipath_channel(RATE, 50, "EVA")
    out = through(block, sent, tags=tags, max_items=max_items)
    channel = fading.Channel(RATE, 50, "EVA")
    channel.schedule(
        each | {"at_sample": offset + channel.latency()} for offset, each in changes.items()
    )
    assert np.array_equal(out, channel.apply(sent))
    assert block.refusals() == 1


@pytest.mark.parametrize("follow", [False, True])
def test_rx_rate_and_rx_freq_are_followed_on_request(follow):
    tags = [tag(500, "rx_rate", 2e6), tag(500, "rx_freq", 3e9)]
    block = fading.flat_channel(RATE, speed_kmh=100, carrier_hz=1e9, follow_rx_tags=follow)
    channel = fading.Channel(RATE, speed_kmh=100, carrier_hz=1e9)
    if follow:
        channel.configure(samp_rate=2e6, carrier_hz=3e9, at_sample=500)
    assert np.array_equal(through(block, np.ones(3000), tags=tags), channel.apply(np.ones(3000)))


@pytest.mark.parametrize(("move_tags", "shift"), [(True, 10), (False, 0)])
def test_time_and_burst_tags_survive(move_tags, shift):
    tags = [tag(0, "rx_time", (12, 0.5))]
    for start in (0, 100):
        tags += [tag(start, "tx_sob"), tag(start, "packet_len", 100), tag(start + 99, "tx_eob")]
    block = fading.multipath_channel(RATE, 50, "EVA", move_tags=move_tags)
    flowgraph, (sink,) = flowgraph_around(block, [np.ones(200 + shift)], tags=tags)
    flowgraph.run(7)
    found = sorted((each.offset - shift, str(each.key), str(each.value)) for each in sink.tags())
    assert found == sorted((each.offset, str(each.key), str(each.value)) for each in tags)
