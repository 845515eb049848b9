# SPDX-License-Identifier: GPL-3.0-or-later
"""The emulator on mock drivers with the habits of a Pluto, a Lime, a HackRF and an RTL-SDR."""

import numpy as np
import pytest
from gnuradio.fading.emulator.devices import supervisor

from tests.emulator.emulation import running
from tests.support import FLOAT_ERROR, wait_until

from .radios import (
    PATIENT,
    RATE,
    figures,
    one_link,
    send_tagged,
    side_by_side,
)


@pytest.fixture(autouse=True)
def _bench_time(monkeypatch):
    monkeypatch.setattr(supervisor, "_WORKER", f"{__package__}.bench_time")


def run_past_a_loss(radio, source, target, lost, rate=RATE):
    """Until samples go out that came well after the silence for it. Returns the figures."""
    with running(one_link(radio.folder, source, target, PATIENT, samp_rate=rate)) as engine:
        wait_until(lambda: figures(engine)["lost_samples"], 20)
        since = len(radio.air()) + (figures(engine)["delay_s"] + 0.5) * rate
        wait_until(lambda: radio.air()[round(since) :].any())
        found = figures(engine)
    # Where the host's clock stands in, it is the bench's, and the samples are never late.
    assert (found["overflows"], found["lost_samples"]) == (1, lost)
    late = radio.echoes()[0][-1] - round(found["delay_s"] * rate)
    assert 0 <= late <= round(figures(engine)["delay_doubt_s"] * rate)
    return found


def test_a_loss_that_the_driver_hides_is_reported_and_the_delay_comes_back(radio):
    def check(radio, driver, lost, faults):
        device = radio.name(f"overflow_at=20000,lost={lost},{faults}", driver)
        found = run_past_a_loss(radio, device, device, lost)
        assert found["underruns"] or lost < found["delay_s"] * RATE

    drivers = {"plutosdr": "haste=2", "lime": "overflow_queued=4990"}
    cases = [(name, lost, faults) for name, faults in drivers.items() for lost in (3000, 30_000)]
    side_by_side(check, radio, cases)


def test_the_delay_comes_back_after_the_transmitter_has_stalled(radio):
    device = radio.name("tx_stall=80000,tx_buffer=30000,haste=2")
    with running(one_link(radio.folder, device, device, PATIENT | {"tx_delay_s": 0.2})) as engine:
        radio.wait_for_air(30_000)
    delays, found = radio.echoes()[0], figures(engine)
    assert delays[0] >= 100_000
    assert 0 <= delays[-1] - 20_000 <= 20_000
    assert found["underruns"] >= 1
    assert found["dropped_samples"] > 30_000


def test_an_rtl_sdr_feeds_a_hackrf_at_the_delay_that_is_reported(radio):
    source, target = radio.name("packet=8192,haste=4", "rtlsdr"), radio.name(driver="hackrf")
    with running(one_link(radio.folder, source, target, PATIENT, samp_rate=1e6)) as engine:
        wait_until(lambda: radio.air()[1_200_000:].any(), 20)
        radio.wait_for_air(3 * 131_072)
        found = figures(engine)
    [delay] = set(radio.echoes()[0])
    assert found["delay_s"] == 0.71
    assert 0 <= delay - 710_000 <= round(found["delay_doubt_s"] * 1e6) < 2 * 131_072
    assert (found["dropped_samples"], found["underruns"], found["lost_samples"]) == (0, 0, 0)


def test_a_pluto_gets_no_peak_to_wrap_and_the_whole_of_a_burst(radio, capfd):
    address, sent = f"ipc://{radio.folder}/peer", np.linspace(0.1, 1.6, 5000, dtype=np.complex64)
    top = {"pass_tags": True, "keep_tag_offsets": True}
    device = radio.name(driver="plutosdr")
    with running(one_link(radio.folder, f"zmq-pull:{address}", device, PATIENT, **top)) as engine:
        send_tagged(address, sent, [(0, "packet_len", 5000)])
        wait_until(lambda: radio.has("tx.end_burst"))
        printed = []
        wait_until(lambda: printed.append(capfd.readouterr().err) or "limited" in printed[-1], 20)
    expected = np.pad(np.minimum(sent.real, 2047 / 2048), (0, 2 * 4096 - 5000))
    assert abs(radio.air() - expected).max() < FLOAT_ERROR
    assert figures(engine)["limited_samples"] == np.count_nonzero(sent.real > 1)
