# SPDX-License-Identifier: GPL-3.0-or-later
"""A receiver's clock, on a simulated host and radio."""

import numpy as np
import pytest
from gnuradio.fading.emulator.devices.drivers.radio import Time
from gnuradio.fading.emulator.devices.streaming.clock import SampleClock

from .radios import (
    RATE,
)

PACKET = 1000


class Run:
    """Packets come as soon as they are full, up to `jitter_s` late."""

    def __init__(self, packet=PACKET, drift_ppm=0, jitter_s=0.001):
        self.now_s, self.true = 50.0, 0
        self.packet, self.rate, self.jitter_s = packet, RATE * (1 + drift_ppm / 1e6), jitter_s
        self.clock = SampleClock(RATE, lambda: None, lambda: self.now_s)
        self.clock.host.packet = packet
        self.random = np.random.default_rng(0)
        self.error = self.passed = 0

    def go(self, seconds, speed=20):
        """`speed` is that at which the host works off a backlog, over real time."""
        for _ in range(round(seconds * RATE / self.packet)):
            self.true += self.packet
            full_s = 50 + self.true / self.rate + self.jitter_s * self.random.random()
            self.now_s = max(full_s, self.now_s + self.packet / RATE / speed)
            left_out, position = self.clock.advance(self.packet)
            self.passed += self.packet - left_out
            self.error = position + self.packet - left_out - self.true
        return self

    def lost(self):
        return self.clock.received - self.passed


@pytest.mark.parametrize("lost", [400, 5000, 700_000])
@pytest.mark.parametrize("is_told", [False, True])
def test_a_gap_that_lasts_is_one_loss_whatever_the_driver_says(lost, is_told):
    run = Run().go(1)
    run.true += lost
    if is_told:
        assert run.clock.take_tag(None)
    run.go(0.65)
    assert run.clock.overflows == 1
    assert abs(run.error) <= run.jitter_s * RATE
    assert abs(run.go(20).lost() - lost) <= run.jitter_s * RATE
    assert run.clock.overflows == 1


def test_an_overflow_is_counted_only_once_the_drivers_buffer_is_empty():
    run = Run().go(1)
    run.now_s, run.true = run.now_s + 1, run.true + 30_000  # 70,000 wait in the driver
    run.clock.take_tag(None)
    assert abs(run.go(3, speed=2).lost() - 30_000) <= run.jitter_s * RATE


@pytest.mark.parametrize(("stall_s", "speed"), [(0.03, 20), (0.5, 20), (3, 20), (1, 1.05)])
def test_a_stall_that_the_drivers_buffer_absorbs_is_no_loss(stall_s, speed):
    run = Run().go(1)
    for _ in range(2):
        run.now_s += stall_s
        run.go(0.01)
    run.go(60, speed)
    assert (run.clock.overflows, run.lost(), run.error) == (0, 0, 0)


@pytest.mark.parametrize("drift_ppm", [-150, 150])
def test_hours_of_drift_are_no_loss_and_hide_none(drift_ppm):
    run = Run(packet=10_000, drift_ppm=drift_ppm).go(2 * 3600)
    assert (run.clock.overflows, run.lost()) == (0, 0)
    assert abs(run.clock.now() - run.true) <= 2 * run.jitter_s * RATE
    run.true += 5000
    assert abs(run.go(1.5).lost() - 5000) <= 2 * run.jitter_s * RATE
    assert abs(run.go(600).lost() - 5000) <= 2 * run.jitter_s * RATE


def test_losses_that_keep_coming_are_kept_up_with():
    run = Run().go(1)
    for _ in range(100):
        run.true += 1000
        run.go(0.1)
    assert -6000 < run.error < 0
    assert abs(run.go(1).lost() - 100_000) <= run.jitter_s * RATE


def test_samples_that_were_taken_for_lost_are_left_out_when_they_come():
    run = Run().go(1)
    run.now_s += 0.3
    run.go(2, speed=1)  # the host neither falls behind nor catches up
    assert abs(run.error - 30_000) <= run.jitter_s * RATE
    run.go(2)
    assert abs(run.error) <= run.jitter_s * RATE
    assert run.lost() == pytest.approx(run.true - run.passed, abs=run.jitter_s * RATE)


def test_the_hosts_time_is_set_by_the_promptest_samples():
    now_s = 50.0
    clock = SampleClock(1000, lambda: None, lambda: now_s)
    clock.take_tag(Time(0, 0.0))
    for late_s in (0.03, 0, 0.02):
        now_s = 50 + (clock.received + 100) / 1000 + late_s
        clock.advance(100)
    assert clock.now() == 320
    now_s = 51
    assert (clock.has_passed(990), clock.has_passed(1010)) == (True, False)


def stamped(host_time_s=lambda: 50.0):
    clock = SampleClock(1000, lambda: Time(7, 0.0), host_time_s)
    clock.take_tag(Time(7, 0.0))
    clock.advance(100)
    return clock


def test_a_stamp_gives_a_loss_exactly_and_one_on_time_gives_none():
    clock = stamped()
    assert not clock.take_tag(Time(7, 0.1))
    assert not clock.take_tag(None)
    assert clock.take_tag(Time(7, 0.25))
    assert (clock.received, clock.overflows) == (250, 1)


def test_stamps_at_a_rate_that_is_slightly_off_add_up_to_no_loss():
    clock = stamped(lambda: 1e9)
    for number in range(1, 200):
        clock.advance(100)
        clock.take_tag(Time(7, 0.0).plus(0.1 + number * 0.1003))
    assert (clock.received, clock.overflows) == (20_000, 0)


def test_samples_that_are_always_late_do_not_hide_that_a_time_has_passed():
    clock = SampleClock(1000, lambda: Time(7, 0.6), lambda: 50.0)
    clock.take_tag(Time(7, 0.0))
    clock.advance(100)
    assert (clock.now(), clock.has_passed(590)) == (600, True)


@pytest.mark.parametrize("stamp", [Time(0, 0.0), Time(100, 0.0)])
def test_a_radio_whose_clock_jumps_has_failed(stamp):
    with pytest.raises(RuntimeError, match="jumped"):
        stamped().take_tag(stamp)
