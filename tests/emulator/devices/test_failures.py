# SPDX-License-Identifier: GPL-3.0-or-later
"""Every way out stops the transmitter, or says that it could not."""

import signal
import threading

import pytest
from gnuradio.fading.emulator import calls, devices
from gnuradio.fading.emulator.devices.driver_log import DriverLog

from tests.emulator.emulation import started
from tests.support import wait_until

from .radios import (
    PATIENT,
    RATE,
    TUNED,
    both_ways,
    command,
    one_link,
    side_by_side,
)


def run_to_failure(engine):
    """The limit only turns a fault that is never found into a failure of the test."""
    limit = threading.Timer(60, engine.stop)
    limit.start()
    try:
        engine.run()
    finally:
        limit.cancel()


def test_a_radio_that_fails_is_stopped_as_far_as_it_obeys_with_the_cause(radio):
    def check(radio, faults, cause, outcome):
        device = radio.name(faults)
        with pytest.raises(RuntimeError, match=cause) as raised:
            run_to_failure(one_link(radio.folder, device, device, TUNED))
        assert ("check that it is off" in str(raised.value)) == (outcome != "off")
        assert radio.is_off() == (outcome == "off")
        assert outcome == "ended" or "tx.gain 0 0" in radio.log()

    cases = [
        ("fails=tx.activate", "cannot start the transmitter .* fails at tx.activate", "off"),
        ("hangs=tx.activate", "did not answer in 1 s", "turned down"),
        ("trouble_at=1000", "receiver .* has given no samples .*STREAM_ERROR", "off"),
        ("trouble_at=1000,hangs=rx.trouble", "receiver .* has given no samples", "off"),
        ("hangs=tx.write", "transmitter .* has taken no samples", "turned down"),
        ("trouble_at=1000,crashes=rx.trouble", "the driver's process ended with 70", "ended"),
        ("hangs=time", "the driver has not answered for 1 s", "ended"),  # with Python's lock held
        ("rx_backlog=50000,waits=0", "nothing to send for 3 s: every sample came too late", "off"),
    ]
    side_by_side(check, radio, cases)


def test_no_transmitter_starts_unless_the_receiver_has_and_the_delay_can_be_held(radio):
    def check(radio, faults, delay_s, cause):
        device = radio.name(faults)
        with pytest.raises(RuntimeError, match=cause):
            run_to_failure(
                one_link(radio.folder, device, device, PATIENT | {"tx_delay_s": delay_s})
            )
        assert not radio.has("tx.setup")

    cases = [
        ("fails=rx.activate", 0.05, r"cannot start the receiver .* fails at rx\.activate"),
        ("packet=2000", 0.02, r"is 0\.02, but .* buffers and the channel take 0\.0201 s"),
    ]
    side_by_side(check, radio, cases)


def test_a_signal_ends_it_whatever_the_driver_does(radio):
    def check(radio, faults, moment, number, status):
        asked = command(radio.name(faults), f"--samp-rate={RATE}", "--doppler-hz=5")
        with started(*asked) as emulator:
            wait_until(lambda: radio.has(moment))
            emulator.send_signal(number)
            printed = emulator.communicate(timeout=60)[1]
        assert emulator.returncode == status, printed
        assert ("check that it is off" in printed) == (status == 1), printed
        wait_until(lambda: radio.is_off() or not radio.has("tx.setup"))

    cases = [
        ("", "tx.write", signal.SIGKILL, -signal.SIGKILL),
        ("hangs=tx.RF", "tx.RF", signal.SIGINT, 0),  # with Python's lock held
        ("hangs=tx.deactivate", "tx.write", signal.SIGTERM, 1),
    ]
    side_by_side(check, radio, cases)


def test_a_stop_that_outlasts_one_wait_is_told_of_by_the_next(radio):
    device = radio.name("hangs=tx.deactivate")
    [inlet], [outlet] = devices.describe(both_ways([device], PATIENT))
    for step in (inlet.open, outlet.open, inlet.start, outlet.start):
        step()
    assert "it hangs" in calls.close_together([outlet], 0.2)[0]
    with pytest.raises(RuntimeError, match="check that it is off"):
        inlet.close()


def test_what_drivers_print_is_counted_and_said_once():
    said = []
    log = DriverLog(said.append)
    for text in (
        "sUs",
        "UsOsink :warning: Soapy sink error: TIME",
        "OUT\nsetPort\n",
        "setPort\nsU",
    ):
        log.feed(text)
    assert (log.underruns, log.stream_error) == (3, "Soapy sink error: TIMEOUT")
    assert said == ["sink :warning: Soapy sink error: TIMEOUT", "setPort"]
