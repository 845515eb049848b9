# SPDX-License-Identifier: GPL-3.0-or-later
"""The engine's side of its bargain with endpoints: phases, gaps, and every way out."""

import signal
import sys
import threading

import numpy as np
import pytest
from gnuradio import fading
from gnuradio.fading.emulator import endpoints
from gnuradio.fading.emulator.streams import Chunk

from tests.emulator.emulation import engine_for, running, started, write_scenario
from tests.emulator.radio_stand_in import Radio
from tests.support import ROOT, wait_until, white_noise

LINK = {"from": "a", "to": "b", "speed_kmh": 100, "seed": 0}
NODES = {"a": (1, 0, {"inputs": ["soapy:rx"]}), "b": (0, 1, {"outputs": ["soapy:tx"]})}


@pytest.fixture
def radios(monkeypatch):
    log = []
    rx, tx = Radio("rx", log), Radio("tx", log)
    monkeypatch.setattr(endpoints.devices, "describe", lambda sides: [[rx], [tx]])
    return rx, tx, log


def fail():
    raise RuntimeError("it broke")


def test_the_true_rate_and_carrier_count_and_time_runs_through_a_gap(tmp_path, radios):
    rx, tx, log = radios
    schedule = [{"at_s": 0.15, "gain_db": -20}]
    sent = white_noise(250_000)
    sent[1000:200_000] = 0
    rx.chunks = [Chunk(sent[None, :1000]), Chunk(sent[None, 200_000:], gap=199_000)]
    with running(engine_for(tmp_path, NODES, [LINK | {"schedule": schedule}])):
        wait_until(lambda: sum(each.samples.size for each in tx.chunks) == sent.size)
    wanted = fading.Channel(1.5e6, speed_kmh=100, carrier_hz=2e9, max_delay_s=25e-6)
    wanted.schedule(schedule)
    assert np.array_equal(np.hstack([each.samples[0] for each in tx.chunks]), wanted.apply(sent))
    assert tx.latency == wanted.latency()
    assert log == ["open rx", "open tx", "start rx", "start tx", "close tx", "close rx"]


def test_rates_that_differ_are_refused_before_anything_starts(tmp_path, radios):
    _, tx, log = radios
    tx.true_rate = 1.6e6
    with pytest.raises(RuntimeError, match=r"1500000 .* 1600000"):
        engine_for(tmp_path, NODES, [LINK]).run()
    assert log == ["open rx", "open tx", "close tx", "close rx"]


@pytest.mark.parametrize("phase", ["open", "start", "poll", "close"])
@pytest.mark.parametrize("side", [0, 1])
def test_a_failure_closes_everything_with_the_transmitter_first(tmp_path, radios, phase, side):
    engine = engine_for(tmp_path, NODES, [LINK])
    radios[side].faults = {"poll": engine.stop, phase: fail}
    with pytest.raises(RuntimeError, match="it broke"):
        engine.run()
    assert radios[2][-2:] == ["close tx", "close rx"]


@pytest.mark.parametrize("phase", ["open", "start"])
def test_a_stop_does_not_wait_for_a_call_that_is_stuck(tmp_path, radios, phase):
    rx, _, log = radios
    engine, release = engine_for(tmp_path, NODES, [LINK]), threading.Event()
    rx.faults[phase] = lambda: (engine.stop(), release.wait(60), log.append("went on"))
    engine.run()
    assert log[-3:] == [f"{phase} rx", "close tx", "close rx"]
    release.set()


# The second build, with the devices open, never ends.
ENDLESS_DESIGN = """
import sys
from gnuradio.fading import cli
from gnuradio.fading.emulator import channels, endpoints
from tests.emulator.radio_stand_in import Radio

def design(links, samp_rate, *rest, build=channels.link_channels):
    if samp_rate != 1e6:
        print("designing", flush=True)
        while True:
            pass
    return build(links, samp_rate, *rest)

class Log:
    def append(self, text):
        print(text, flush=True)

channels.link_channels = design
endpoints.devices.describe = lambda sides: [[Radio("rx", Log())], [Radio("tx", Log())]]
sys.exit(cli.main(["emulate", "--scenario", sys.argv[1]]))
"""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_during_a_design_closes_everything(tmp_path, number):
    prelude = f"import sys; sys.path.insert(0, {str(ROOT)!r})"
    path = write_scenario(tmp_path, NODES, [LINK])
    with started(sys.executable, "-c", prelude + ENDLESS_DESIGN, path) as emulator:
        assert [emulator.stdout.readline() for _ in range(3)][-1] == "designing\n"
        emulator.send_signal(number)
        assert emulator.wait(60) == 0
        assert emulator.stdout.read().splitlines() == ["close tx", "close rx"]
