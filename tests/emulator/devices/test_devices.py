# SPDX-License-Identifier: GPL-3.0-or-later
"""The emulator with radios: GNU Radio's Soapy blocks on a mock driver, and stand-ins for UHD's."""

import json
import signal
import sys
from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pmt
import pytest
import zmq
from gnuradio import fading
from gnuradio.fading.emulator import devices, scenario_file, state, wire
from gnuradio.fading.emulator.devices import supervisor
from gnuradio.fading.emulator.devices.driver_log import DriverLog
from gnuradio.fading.emulator.devices.drivers.radio import Time
from gnuradio.fading.emulator.devices.plan import plan
from gnuradio.fading.emulator.devices.rig import Rig
from gnuradio.fading.emulator.devices.streaming.backlog import Backlog, Mark
from gnuradio.fading.emulator.devices.streaming.clock import SampleClock
from gnuradio.fading.emulator.devices.streaming.pacing import AsItComes, Prefilled
from gnuradio.fading.emulator.engine import Engine
from gnuradio.fading.emulator.streams import Chunk, Side, Tag

from tests.emulator.emulation import STILL, connected, running, started
from tests.support import BUILD, FLOAT_ERROR, ROOT, need, run, wait_until, white_noise

RATE, DELAY = 1e5, 5000  # the default delay, in samples
TUNED = {"rx_freq_hz": 915e6, "tx_freq_hz": 920e6, "tx_gain_db": 10}
PATIENT = TUNED | {"radio_timeout_s": 60}


class Mock:
    """What the mock driver has been told, and has sent."""

    def __init__(self, folder):
        self.folder = folder

    def name(self, faults=""):
        return f"soapy:driver=mock,folder={self.folder},{faults}".rstrip(",")

    def log(self):
        path = self.folder / "log"
        return path.read_text().splitlines() if path.exists() else []

    def has(self, call):
        return any(line.startswith(call) for line in self.log())

    def number(self, call):
        return next(int(line.split()[-1]) for line in self.log() if line.startswith(call))

    def air(self, channel=0):
        path = self.folder / f"air{channel}"
        return np.fromfile(path, np.complex64) if path.exists() else np.zeros(0, np.complex64)

    def wait_for_air(self, count):
        wait_until(lambda: np.count_nonzero(self.air()) >= count)

    def echoes(self, channel=0):
        """For each sample sent: its delay, and the channel on which it was received."""
        air = self.air(channel).astype(complex) * 2**24
        times = np.flatnonzero(abs(air) > 0.5)
        return times - (air[times].real - 1).round(), air[times].imag.round() - 1

    def is_off(self):
        calls = [line for line in self.log() if line.startswith(("tx.gain 0", "tx.deact"))]
        return set(calls[-2:]) == {"tx.deactivate", "tx.gain 0 0"}


@pytest.fixture
def radio(tmp_path):
    need(any((BUILD / "mock-radio").glob("*.so")), "libsoapysdr-dev")
    return Mock(tmp_path)


@pytest.fixture
def usrp(tmp_path, monkeypatch):
    monkeypatch.setattr(supervisor, "_WORKER", f"{__package__}.uhd_stand_in")
    return f"uhd:folder={tmp_path}"


def engine_for(folder, nodes, links, **top):
    whole = {"version": 1, "samp_rate": RATE, "nodes": nodes, "links": links} | top
    (folder / "cell.json").write_text(json.dumps(whole))
    return Engine(scenario_file.load(folder / "cell.json"))


def one_link(folder, source, target, settings, **top):
    nodes = {"a": {"inputs": [source]}, "b": {"outputs": [target], "device": settings}}
    if not source.startswith("zmq"):
        nodes["a"]["device"] = settings
    return engine_for(folder, nodes, [{"from": "a", "to": "b", **STILL}], **top)


def command(device, *more, **settings):
    flags = [f"--{key.replace('_', '-')}={value}" for key, value in (PATIENT | settings).items()]
    return ["gr_fading", "emulate", "--input", device, "--output", device, *flags, *more]


def both_ways(descriptions, settings):
    return [
        Side("a", True, descriptions, RATE, settings),
        Side("b", False, descriptions, RATE, settings, hears=["a"]),
    ]


def figures(engine):
    return {
        key: value
        for each in state.figures(engine.cell)["endpoints"].values()
        for key, value in each.items()
    }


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
    streams = plan(both_ways([radio.name(faults)] * 2, TUNED | settings))
    with pytest.raises(RuntimeError, match=cause):
        Rig(streams, {}, 1, lambda _: None).open()
    assert radio.has("open")
    assert not radio.has(("tx.setup", "rx.setup"))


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


def test_a_delay_shorter_than_the_channels_latency_is_refused():
    sides = both_ways(["soapy:driver=absent"], TUNED | {"tx_delay_s": 1e-3})
    [outlet] = devices.describe(sides)[1]
    outlet.samp_rate, outlet.latency = RATE, 200
    with pytest.raises(ValueError, match=r"is 0\.001, but the channel alone takes 0\.002 s"):
        outlet.start()


def test_nodes_that_share_a_radio_must_agree():
    source, target = both_ways(["soapy:driver=absent"], TUNED | {"clock_source": "external"})
    other = replace(target, node="c", device=TUNED | {"tx_channel": 1})
    with pytest.raises(ValueError, match="differ, but soapy:driver=absent is one radio"):
        plan([source, replace(target, device=TUNED | {"clock_source": "internal"})])
    with pytest.raises(ValueError, match="each of them must hear a radio, or none"):
        plan([source, target, replace(other, hears=["peer"])])


def test_the_channel_is_built_from_what_the_radio_did_and_keeps_time_across_a_gap(radio):
    changes = [{"at_s": 0.4, "gain_db": -6}]
    (radio.folder / "changes.json").write_text(json.dumps(changes))
    asked = command(
        radio.name("rate_step=1e5,steady=1,overflow_at=15000,overflow_queued=4990,lost=12345"),
        *("--samp-rate=1.2e5", "--speed-kmh=100", "--carrier-hz=1e9", "--report-s=0.05", "--json"),
        *("--schedule", radio.folder / "changes.json"),
        rx_gain_db=20.3,
        rx_antenna="B",
        tx_lo_offset_hz=1e6,
        tx_stream_args="buffers=4",
        clock_source="external",
        time_source="external",
    )
    with started(*asked) as emulator:
        while (report := json.loads(emulator.stdout.readline()))["samples"] < 60_000:
            pass
        emulator.send_signal(signal.SIGHUP)
        printed = emulator.communicate(timeout=60)[1]
    assert emulator.returncode == 0, printed
    assert "0.1 MS/s (asked 0.12 MS/s), 915 MHz, gain 20 dB (asked 20.3), AGC off" in printed
    assert "50 ms after the receiver" in printed
    assert set(radio.log()) >= {
        *("rx.agc 0 0", "rx.antenna 0 B", "rx.bandwidth 0 200000", "tx.bandwidth 0 2100000"),
        *("tx.RF 0 921000000", "tx.setup 1 buffers=4"),
        *("clock_source external", "time_source external"),
    }
    assert radio.is_off()
    received, sent = report["endpoints"].values()
    assert received == {"overflows": 1, "lost_samples": 12345}
    assert (sent["underruns"], sent["delay_s"]) == (1, 0.05)

    channel = fading.Channel(RATE, speed_kmh=100, carrier_hz=1e9, max_delay_s=25e-6)
    channel.schedule(changes)
    start = np.flatnonzero(radio.air())[0] - channel.latency()
    air = np.trim_zeros(radio.air(), "b")[start:]
    gap = radio.number("rx.overflow") - (start - DELAY)
    expected = channel.apply(np.full(len(air), 0.25))
    # How soon it is back on the air depends on the host; where it then is in time must not.
    back = gap + 12345 + np.flatnonzero(air[gap + 12345 :])[0]
    for part in (slice(gap - DELAY), slice(back + 100, None)):
        assert len(air[part]) > 5000
        assert abs(air[part] - expected[part]).max() < FLOAT_ERROR


def test_rates_that_differ_are_refused_with_both(radio):
    device = radio.name("rate_step=5e5,tx_rate_step=1e6")
    printed = run(*command(device, "--samp-rate=1.7e6", "--doppler-hz=5"), status=1).stderr
    assert all(rate in printed.splitlines()[-1] for rate in ("1500000", "2000000"))
    assert not radio.has("tx.setup")


def test_the_delay_is_the_one_asked_for_though_the_transmitter_starts_late(radio):
    device = radio.name("tx_late=30000")
    with running(one_link(radio.folder, device, device, PATIENT | {"tx_delay_s": 0.03})) as engine:
        radio.wait_for_air(10_000)
    found, delays = figures(engine), set(radio.echoes()[0])
    assert len(delays) == 1
    assert 0 <= delays.pop() - 3000 <= min(100, found["delay_doubt_s"] * RATE)
    assert (found["underruns"], found["dropped_samples"], found["lost_samples"]) == (0, 0, 0)


def test_a_sink_that_counts_late_does_not_lengthen_the_delay(monkeypatch):
    """The radio has the samples and plays on, while the host takes them for an underrun."""
    host = SimpleNamespace(now=0, accepted=0)
    clock = SimpleNamespace(samp_rate=RATE, received=0, now=lambda: host.now)
    clock.has_passed = lambda position: host.now > position
    monkeypatch.setattr("time.sleep", lambda s: setattr(host, "now", host.now + round(s * RATE)))
    backlog = Backlog([0])
    backlog.add(0, np.ones(100_000, np.complex64))
    pacing = Prefilled(backlog, lambda: host.accepted, clock, due=1000, lead=250)
    pacing.next(1000)
    host.accepted = 1000
    pacing.next(3000)
    host.now, counts = 1100, iter([1000])
    pacing.accepted = lambda: next(counts, 4000)
    silence = len(pacing.next(5000).rows[0])
    assert pacing.underruns == 1
    assert max(host.now, 4000) + silence - backlog.position == 1000


def test_the_delay_comes_back_after_the_transmitter_has_stalled(radio):
    """Here the mock's clock cannot wait for the host, so the stall is long beside any pause."""
    device = radio.name("tx_stall=100000,tx_buffer=30000,waits=0")
    with running(one_link(radio.folder, device, device, PATIENT | {"tx_delay_s": 0.2})) as engine:
        radio.wait_for_air(30_000)
    delays, found = radio.echoes()[0], figures(engine)
    assert delays[0] >= 120_000
    assert 0 <= delays[-1] - 20_000 <= 20_000
    assert found["underruns"] >= 1
    assert found["dropped_samples"] > 50_000


@pytest.mark.parametrize(
    ("faults", "cause", "obeys"),
    [
        ("fails=tx.activate", "cannot start the transmitter .* fails at tx.activate", True),
        ("hangs=tx.activate", "did not answer in 1 s.*check that it is off", False),
        ("trouble_at=1000", "receiver .* has given no samples .*STREAM_ERROR", True),
        ("trouble_at=1000,hangs=rx.trouble", "receiver .* has given no samples", True),
        ("hangs=tx.write", "transmitter .* has taken no samples.*check that it is off", False),
    ],
)
def test_a_radio_that_fails_stops_the_transmitter_with_the_cause(radio, faults, cause, obeys):
    device = radio.name(faults)
    with pytest.raises(RuntimeError, match=cause):
        one_link(radio.folder, device, device, TUNED).run()
    assert "tx.gain 0 0" in radio.log()
    assert radio.is_off() == obeys


def test_no_transmitter_starts_unless_the_receiver_has(radio):
    device = radio.name("fails=rx.activate")
    with pytest.raises(RuntimeError, match=r"cannot start the receiver .* fails at rx\.activate"):
        one_link(radio.folder, device, device, PATIENT).run()
    assert not radio.has("tx.setup")


@pytest.mark.parametrize(
    ("faults", "cause"),
    [
        ("trouble_at=1000,crashes=rx.trouble", "the driver's process ended with 70"),
        ("hangs=time", "the driver has not answered for 1 s"),  # with Python's lock held
    ],
)
def test_a_driver_that_takes_its_process_with_it_is_named(radio, faults, cause):
    device = radio.name(faults)
    with pytest.raises(RuntimeError, match=f"{cause}.*check that it is off"):
        one_link(radio.folder, device, device, TUNED).run()


@pytest.mark.parametrize(
    ("faults", "moment", "number", "status"),
    [
        ("", "tx.write", signal.SIGKILL, -signal.SIGKILL),
        ("hangs=tx.RF", "tx.RF", signal.SIGINT, 0),  # with Python's lock held
        ("hangs=tx.deactivate", "tx.write", signal.SIGTERM, 1),
    ],
)
def test_a_signal_ends_it_whatever_the_driver_does(radio, faults, moment, number, status):
    with started(*command(radio.name(faults), f"--samp-rate={RATE}", "--doppler-hz=5")) as emulator:
        wait_until(lambda: radio.has(moment))
        emulator.send_signal(number)
        printed = emulator.communicate(timeout=60)[1]
    assert emulator.returncode == status, printed
    assert ("check that it is off" in printed) == (status == 1)
    wait_until(lambda: radio.is_off() or not radio.has("tx.setup"))


def test_the_example_makes_a_two_way_link_on_one_radio(radio):
    example = scenario_file.load(ROOT / "examples" / "scenarios" / "two_channel_radio.yml")
    ends = {"inputs": [radio.name()], "outputs": [radio.name()]}
    nodes = {each.name: ends | {"device": PATIENT | each.device} for each in example.nodes}
    links = [{"from": each.source, "to": each.target, **STILL} for each in example.links]
    with running(engine_for(radio.folder, nodes, links)):
        radio.wait_for_air(10_000)
    for channel in (0, 1):
        delays, sources = radio.echoes(channel)
        assert set(sources) == {1 - channel}
        assert np.ptp(delays) == 0
        assert 0 <= delays[0] - DELAY <= 100


def test_two_by_two_on_one_radio(radio):
    names = [radio.name("steady=1")] * 2
    nodes = {
        "a": {"inputs": names, "device": PATIENT},
        "b": {"outputs": names, "device": PATIENT | {"tx_gain_db": [10, 12]}},
    }
    link = {"from": "a", "to": "b", "doppler_hz": 50, "profile": "EVA", "seed": 3}
    with running(engine_for(radio.folder, nodes, [link])) as engine:
        radio.wait_for_air(10_000)
    assert {"tx.gain 0 10", "tx.gain 1 12"} <= set(radio.log())
    channel = fading.Channel(RATE, 50, "EVA", 2, 2, seed=3, max_delay_s=25e-6)
    assert channel.latency() == engine.channels()["a:b"].latency() > 0
    expected = channel.apply(np.full((2, 9000), 0.25))
    early = np.flatnonzero(expected[0])[0]
    start = np.flatnonzero(radio.air())[0] - early
    for number, row in enumerate(expected):
        assert abs(radio.air(number)[start:][:9000] - row).max() < FLOAT_ERROR


def send_tagged(address, samples, tags):
    made = [Tag(at, pmt.intern(key), pmt.to_pmt(value), pmt.PMT_F) for at, key, value in tags]
    with connected(zmq.PUSH, address, bind=True) as peer:
        peer.linger = 60_000
        peer.send(wire.pack(Chunk(samples[None], made), 0))


def test_length_tagged_bursts_end(radio, monkeypatch):
    monkeypatch.setenv("MALLOC_PERTURB_", "240")  # gr-soapy reads a count that it never set
    address, sent = f"ipc://{radio.folder}/peer", 0.1 * white_noise(30_100)
    tags = [(0, "packet_len", 700), (700, "packet_len", 20_000), (21_000, "packet_len", 9100)]
    top = {"pass_tags": True, "keep_tag_offsets": True}
    engine = one_link(radio.folder, f"zmq-pull:{address}", radio.name(), PATIENT, **top)
    with running(engine):
        send_tagged(address, sent, tags)
        wait_until(lambda: radio.has("tx.end_burst 29800"))
    ends = [int(line.split()[1]) for line in radio.log() if "end_burst" in line]
    assert ends == [700, 20_700, 29_800]
    assert np.allclose(radio.air(), np.delete(sent, slice(20_700, 21_000)), atol=FLOAT_ERROR)
    assert figures(engine)["dropped_samples"] == 300


def test_a_peer_that_comes_late_gets_silence_for_what_was_lost(radio):
    address = f"ipc://{radio.folder}/peer"
    nodes = {
        "a": {"inputs": [radio.name("waits=0")], "device": PATIENT},
        "b": {"outputs": [f"zmq-push:{address}"]},
    }
    links = [{"from": "a", "to": "b", **STILL}]
    with running(engine_for(radio.folder, nodes, links, queue_samples=4096)) as engine:
        lost = wait_until(lambda: figures(engine)["lost_samples"])
        with connected(zmq.PULL, address) as peer:
            heard = np.zeros(0, complex)
            while np.count_nonzero(abs(heard) > 0.5) < 100_000:
                heard = np.append(heard, np.frombuffer(peer.recv(), np.complex64) * 2**24)
    places = np.flatnonzero(abs(heard) > 0.5)
    assert np.ptp(heard[places].real.round() - places) == 0  # each is where its time puts it
    assert np.diff(places).max() > lost


def test_a_burst_that_is_cut_short_is_filled_out_and_one_may_follow_a_stream():
    backlog, modes = Backlog([0]), []
    radio = type("Radio", (), {"expect_lengths": lambda _: modes.append(pacing.handed)})()
    pacing = AsItComes(backlog, lambda: pacing.handed, radio)
    backlog.add(0, np.ones(12))
    backlog.marks.extend([Mark(3, True), Mark(3, True, 6), Mark(7, True, 5)])
    pieces = [(each.rows[0].tolist(), *each[1:4]) for each in iter(lambda: pacing.next(99), None)]
    assert pieces == [
        ([1] * 3, True, False, None),
        ([1] * 4, True, False, 6),
        ([0] * 2, False, True, None),
        ([1] * 5, True, True, 5),
    ]
    assert modes == [3]


def test_with_no_time_from_the_radio_the_host_counts_what_was_lost():
    now_s = 50.0
    clock = SampleClock(1000, lambda: None, lambda: now_s)
    clock.begin(Time(0, 0.0))
    for late_s in (0.03, 0, 0.02):
        now_s = 50 + (clock.received + 100) / 1000 + late_s
        clock.advance(100)
    assert clock.now() == 320
    now_s = 51
    assert (clock.has_passed(990), clock.has_passed(1010)) == (True, False)
    assert clock.skip(None, waiting=100) == 600


def test_a_radio_whose_clock_jumps_has_failed():
    clock = SampleClock(1000, lambda: Time(7, 0.0), lambda: 50.0)
    clock.begin(Time(7, 0.0))
    clock.advance(100)
    assert clock.skip(Time(7, 0.25), waiting=10) == 150
    for stamp in (Time(0, 0.0), Time(100, 0.0)):
        with pytest.raises(RuntimeError, match="jumped"):
            clock.skip(stamp, waiting=10)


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


def uhd_calls(folder):
    return [json.loads(line) for line in Mock(folder).log()]


def test_a_usrp_transmits_on_time_before_and_after_an_overflow(tmp_path, usrp):
    settings = PATIENT | {"rx_channel": 1, "tx_channel": 1, "tx_lo_offset_hz": 2e6}
    settings |= {"clock_source": "external", "rx_stream_args": "spp=200"}
    with running(one_link(tmp_path, usrp, usrp, settings)) as engine:
        Mock(tmp_path).wait_for_air(25_000)
        wait_until(lambda: figures(engine)["underruns"] == 2)  # as the sink reports
    calls, air = uhd_calls(tmp_path), Mock(tmp_path).air().astype(complex) * 2**24
    for call in (
        ["rx.open", [1], "spp=200"],
        ["tx.center_freq", 920e6, 2e6, 0],
        ["rx.rx_agc", False, 0],
        ["tx.clock_source", "external", 0],
        ["tx.gain", 10, 0],
    ):
        assert call in calls
    assert [call for call in calls if call[0] == "tx.gain"][-1] == ["tx.gain", 0, 0]
    starts = [call[2:] for call in calls if call[:2] == ["tx.tag", "tx_time"]]
    assert len(starts) == 2
    for (offset, time), end in zip(starts, (starts[1][0], len(air)), strict=True):
        assert ["tx.tag", "tx_eob", offset - 1, True] in calls
        heard = np.flatnonzero(abs(air[offset:end]) > 0.5)
        assert set(time + heard - (air[offset + heard].real - 1).round()) == {DELAY}
    assert figures(engine)["lost_samples"] == 12345


def test_a_usrp_that_does_not_lock_to_its_reference_is_refused(tmp_path, usrp):
    device = f"{usrp},unlocked=1"
    with pytest.raises(RuntimeError, match="does not lock to the clock source 'external'"):
        one_link(tmp_path, device, device, PATIENT | {"clock_source": "external"}).run()


def test_a_peers_tags_cannot_retune_a_usrp(tmp_path, usrp):
    address = f"ipc://{tmp_path}/peer"
    tags = [(0, "tx_freq", 1e8), (5, "tx_command", {"gain": 70.0}), (9, "tx_time", (1, 0.5))]
    tags += [(99, "tx_eob", True), (100, "packet_len", 400), (200, "tx_freq", 2e8)]
    with running(one_link(tmp_path, f"zmq-pull:{address}", usrp, PATIENT, pass_tags=True)):
        send_tagged(address, np.ones(500, np.complex64), tags)
        Mock(tmp_path).wait_for_air(500)
    seen = [tuple(call[1:3]) for call in uhd_calls(tmp_path) if call[0] == "tx.tag"]
    assert seen == [("tx_sob", 0), ("tx_eob", 99), ("tx_sob", 100), ("tx_eob", 499)]


def test_the_soapy_flowgraph_checks_its_radio_and_runs(radio):
    run("grcc", "-o", radio.folder, ROOT / "examples" / "emulator_soapy.grc")
    script = [sys.executable, radio.folder / "emulator_soapy.py", "--driver=mock", "--tx-freq=920M"]
    script += [f"--device=folder={radio.folder},steady=1,waits=0", "--samp-rate=200k"]
    script += ["--rx-antenna=A", "--tx-antenna=B"]
    refusal = run(*script, "--tx-gain=-10", status=1).stderr
    assert "tx_gain should be -10, but the radio took 30" in refusal
    assert not radio.has("tx.setup")
    with started(*script, "--tx-gain=10"):
        radio.wait_for_air(20_000)
    assert {"rx.agc 0 0", "tx.gain 0 10", "tx.RF 0 920000000"} <= set(radio.log())
    assert np.ptp(abs(radio.air()[radio.air() != 0][100:])) > 0.01  # it fades
