# SPDX-License-Identifier: GPL-3.0-or-later
"""What a transmitter is handed, and when, by a simulated clock."""

from types import SimpleNamespace

import numpy as np
import pytest
from gnuradio.fading.emulator.devices.drivers.known import Habits, TxBuffers, habits_of
from gnuradio.fading.emulator.devices.drivers.radio import Time
from gnuradio.fading.emulator.devices.plan import plan
from gnuradio.fading.emulator.devices.streaming import delays
from gnuradio.fading.emulator.devices.streaming.backlog import Backlog, Mark
from gnuradio.fading.emulator.devices.streaming.conditioning import Shifter, limit
from gnuradio.fading.emulator.devices.streaming.pacing import AsItComes, Prefilled, Timed
from gnuradio.fading.emulator.devices.streaming.starvation import Starvation

from tests.support import FLOAT_ERROR

from .radios import (
    RATE,
    TUNED,
    both_ways,
)

HACKRF = habits_of("soapy", "hackrf")


@pytest.fixture
def host(monkeypatch):
    """A clock, and a sink that has taken `accepted` samples."""
    host = SimpleNamespace(samp_rate=RATE, epoch=Time(0, 0.0), received=0, time=0, accepted=0)
    host.now, host.has_passed = lambda: host.time, lambda position: host.time > position
    monkeypatch.setattr("time.sleep", lambda s: setattr(host, "time", host.time + round(s * RATE)))
    return host


def full(count=1_000_000):
    backlog = Backlog([0])
    backlog.add(0, np.ones(count, np.complex64))
    return backlog


def prefilled(host, due, buffers=None):
    return Prefilled(full(), lambda: host.accepted, host, due, 250, buffers or TxBuffers())


def hand(host, pacing, most):
    """Returns the number of samples, and whether they are silence."""
    [row] = pacing.next(most).rows
    host.accepted += len(row)
    return len(row), not row.any()


def test_a_sink_that_counts_late_does_not_lengthen_the_delay(host):
    """The radio has the samples and plays on, while the host takes them for an underrun."""
    pacing = prefilled(host, 1000)
    hand(host, pacing, 1000)
    pacing.next(3000)
    host.time, counts = 1100, iter([1000])
    pacing.accepted = lambda: next(counts, 4000)
    silence = len(pacing.next(5000).rows[0])
    assert pacing.underruns == 1
    assert max(host.time, 4000) + silence - pacing.backlog.position == 1000


def test_a_pause_that_the_radios_buffer_may_have_hidden_goes_into_the_uncertainty(host):
    pacing = prefilled(host, 1000)
    hand(host, pacing, 1000)
    pacing.next(3000)
    host.time, host.accepted = 1300, 4000
    pacing.next(0)
    assert (pacing.underruns, pacing.uncertainty) == (0, 300)


def test_prefill_allows_for_buffers_in_flight_and_for_one_left_unfilled(host):
    pacing = prefilled(host, 5000, TxBuffers(1000, in_flight=4))
    assert hand(host, pacing, 9999) == (2000, True)
    assert hand(host, pacing, 1400) == (1400, False)
    assert pacing.uncertainty == 1000
    host.time = 3000
    pacing.next(0)
    assert pacing.underruns == 0
    host.time = 3001  # 400 samples are still to come, but their buffer is not full
    silence, _ = hand(host, pacing, 9999)
    assert pacing.underruns == 1
    assert 400 + silence > 1000  # so the first buffer goes at once
    assert host.time + 3000 + 400 + silence - pacing.backlog.position == 5000


def test_prefill_starts_afresh_only_once_the_radio_has_played_out(host):
    pacing = prefilled(host, 1000)
    hand(host, pacing, 1000)
    hand(host, pacing, 500)
    pacing.start_afresh()
    host.time = 1499
    assert pacing.next(9999) is None
    host.time = 1700
    silence, _ = hand(host, pacing, 9999)
    assert host.time + silence - pacing.backlog.position == 1000


def test_a_long_delay_is_waited_out_by_the_host_and_not_by_the_radio(host):
    pacing = Timed(full(), lambda: host.accepted, host, 300_000, 75_000)
    assert (pacing.next(100), pacing.is_early) == (None, True)
    host.time = 280_000
    assert pacing.next(100).time == Time(3, 0.0)
    assert (pacing.dropped, pacing.is_early) == (0, False)


def bursts(habits, count, marks):
    """Each piece's samples, start, end and length; and when lengths were first expected."""
    backlog, modes = full(count), []
    radio = SimpleNamespace(habits=habits, expect_lengths=lambda: modes.append(pacing.handed))
    pacing = AsItComes(backlog, lambda: pacing.handed, radio)
    backlog.marks.extend(marks)
    pieces = iter(lambda: pacing.next(99), None)
    return [(each.rows[0].tolist(), *each[1:4]) for each in pieces], modes


def test_a_burst_that_is_cut_short_is_filled_out_and_one_may_follow_a_stream():
    marks = [Mark(3, True), Mark(3, True, 6), Mark(7, True, 5)]
    pieces, modes = bursts(habits_of("soapy", "mock"), 12, marks)
    assert pieces == [
        ([1] * 3, True, False, None),
        ([1] * 4, True, False, 6),
        ([0] * 2, False, True, None),
        ([1] * 5, True, True, 5),
    ]
    assert modes == [3]


def test_two_senders_bursts_that_start_together_go_out_as_the_longer():
    marks = [Mark(0, True, 2), Mark(0, True, 4), Mark(5, True, 3), Mark(5, True, 3)]
    assert bursts(habits_of("soapy", "mock"), 8, marks)[0] == [
        ([1] * 4, True, True, 4),
        ([1] * 3, True, True, 3),
    ]


def test_each_burst_fills_whole_buffers_for_a_driver_that_would_keep_the_rest():
    habits = Habits("", "soapy", tx_buffers=TxBuffers(4))
    marks = [Mark(1, False), Mark(1, True, 5), Mark(3, True, 4)]
    assert bursts(habits, 7, marks)[0] == [
        ([1], True, False, None),
        ([0] * 3, False, True, None),
        ([1] * 2, True, False, 8),
        ([0] * 6, False, True, None),
        ([1] * 4, True, True, 4),
    ]


def chosen(delay_s, latency=10, rx_packet=0, buffers=None):
    ports = plan(both_ways(["soapy:"], TUNED | {"tx_delay_s": delay_s}))[1].ports
    return delays.choose(ports, 2e6, [latency], rx_packet, buffers or TxBuffers())


def test_the_usual_delay_grows_to_cover_long_buffers():
    assert chosen(None, rx_packet=1000) == ([100_000], [99_990], 98_990)
    assert chosen(None, rx_packet=131_072).whole == [240_000]
    assert chosen(None, buffers=HACKRF.tx_buffers).whole == [640_000]
    assert chosen(0.07, rx_packet=131_072).whole == [140_000]


def test_a_delay_that_cannot_be_held_is_refused():
    with pytest.raises(ValueError, match=r"is 0\.001, but the channel alone takes 0\.002 s"):
        chosen(1e-3, latency=4000)
    with pytest.raises(ValueError, match=r"buffers .* take 0\.0655 s; left out, it would be 0\.12"):
        chosen(0.05, rx_packet=131_072)
    with pytest.raises(ValueError, match=r"is 0\.2, but .* take 0\.262 s"):
        chosen(0.2, buffers=HACKRF.tx_buffers)


@pytest.mark.parametrize(
    ("speeds", "hears_peer", "fails_at"),
    [
        ([0] * 9, False, 3),
        ([1] * 9, False, 3),
        ([0.5] * 9, True, 3),
        ([0] * 9, True, None),  # it waits for the peer
        ([0] * 5 + [2] * 4, True, None),  # which then catches up
        ([0] * 5 + [1] * 4, True, 8),  # or never does
        ([1, 1, "sent"] * 3, False, None),
    ],
)
def test_a_transmitter_starves_unless_there_is_hope(host, speeds, hears_peer, fails_at):
    """Each second, late samples come at one of `speeds`, over real time."""
    pacing = prefilled(host, 1000)
    starvation, failures = Starvation(pacing, hears_peer), []
    for second, speed in enumerate(speeds, 1):
        host.received += RATE
        pacing.handed += speed == "sent"
        pacing.backlog.position += RATE * (1 if speed == "sent" else speed)
        failures += [second] * starvation.has_failed()
    assert min(failures, default=None) == fails_at


def test_nothing_beyond_full_scale_is_left_and_all_of_it_is_counted():
    top = 2047 / 2048
    samples = np.array([0.5j, 1.6 - 0.5j, -2 - 2j, complex(0.5, np.nan), -np.inf, 1], np.complex64)
    assert limit(samples) == 4
    assert samples.tolist() == [0.5j, top - 0.5j, -top - top * 1j, 0, -top, top]
    assert limit(samples) == 0


def test_a_shift_keeps_its_phase_across_pieces_and_gaps():
    shifter, start = Shifter(123_456, 1e6), 10**10
    for position, count in ((0, 10), (10, 5000), (9000, 7)):
        turns = 123_456 * (start + position + np.arange(count)) % 10**6 / 1e6
        shifted = shifter.shifted(np.ones(count, np.complex64), start + position)
        assert abs(shifted - np.exp(2j * np.pi * turns)).max() < FLOAT_ERROR
