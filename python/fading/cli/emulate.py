# SPDX-License-Identifier: GPL-3.0-or-later
"""Run channels between radios or radio stacks, until Ctrl-C.

  gr_fading emulate --samp-rate 1.92M --profile EVA70 --snr-db 20 --gui
  gr_fading emulate --samp-rate 1M --profile EPA5 --input uhd: --rx-freq-hz 915M
  gr_fading emulate --scenario cell.yml --check
  gr_fading emulate --scenario cell.yml --control tcp://127.0.0.1:5557

Flags describe one link, and a scenario file a whole cell. Samples are complex float32. As in
GNU Radio, an input connects and an output binds.
"""

import argparse
import logging
import math
import os
import resource
import signal
import sys
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..emulator import calls, devices
from ..emulator.scenario import MAX_THREADS, QUEUE_RANGE, Link, Node, Scenario, Settings, is_device
from ..support import checks
from ..support.checks import as_flag
from . import output
from .flags import impairments, options, short_help

if TYPE_CHECKING:
    from ..emulator.engine import Engine

_INPUT, _OUTPUT = "zmq-pull:tcp://127.0.0.1:5555", "zmq-push:tcp://127.0.0.1:5556"
_USUAL = {
    "--scenario FILE": "nodes and links, as YAML or JSON; --check lists them and opens nothing",
    "--samp-rate RATE": "of one link, as in 1.92M",
    "--input ENDPOINT": f"zmq-pull:, zmq-req:, uhd: or soapy: (default {_INPUT})",
    "--output ENDPOINT": f"zmq-push:, zmq-rep:, uhd: or soapy: (default {_OUTPUT})",
    "--profile NAME": "a standard channel or your own file; `gr_fading profiles` lists them",
    "--doppler-hz HZ": "the maximum Doppler shift, unless the profile has its own",
    "--snr-db DB": "adds noise",
    "--rx-freq-hz HZ": "the carrier on which a device receives",
    "--tx-freq-hz HZ": "a device transmits only if this and --tx-gain-db are both given",
    "--gui": "shows each link, with controls",
    "--control ADDRESS": "takes changes from `gr_fading control`",
}
_OVERRIDES = ("control", "real_time", "queue_samples", "pass_tags", "keep_tag_offsets", "align")
_LOOK_S = 0.05  # a signal that lands on another thread does not end this one's wait


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scenario", metavar="FILE", help="nodes and links, as YAML or JSON")
    parser.add_argument("--check", action="store_true", help="list the links, and open nothing")
    parser.add_argument(
        "--control", metavar="ADDRESS", help="take JSON changes by ZeroMQ REQ, on loopback"
    )
    parser.add_argument("--gui", action="store_true", help="show each link, with controls")
    parser.add_argument("--real-time", action="store_true", help="run no faster than the clock")
    parser.add_argument(
        "--align", action="store_true", help="take the channels' latency out; peers must send ahead"
    )
    parser.add_argument(
        "--queue-samples", type=float, metavar="N", help="the most that wait at each antenna"
    )
    parser.add_argument(
        "--pass-tags", action="store_true", help="the ZeroMQ peers have Pass Tags on"
    )
    parser.add_argument("--keep-tag-offsets", action="store_true", help="for length-tagged bursts")
    parser.add_argument("--duration-s", type=float, default=math.inf, help="stop after this long")
    parser.add_argument("--report-s", type=float, default=1.0, help="time between reports")
    options.add_json(parser)
    _add_link(parser)
    short_help.use(parser, "(--samp-rate RATE | --scenario FILE) [flags]", _USUAL)


def _add_link(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("one link")
    group.add_argument("--input", help=f"default {_INPUT}")
    group.add_argument("--output", help=f"default {_OUTPUT}")
    group.add_argument(
        "--clips", action="store_true", help="the ZeroMQ receiver clips at 1: count those samples"
    )
    options.add_tuning(group, required=False)
    devices.add_arguments(parser)
    options.add_channel(parser)
    impairments.add_arguments(parser)
    parser.set_defaults(seed=None)  # so that a scenario's own can be told from one given


def _one_link(arguments: argparse.Namespace) -> Scenario:
    if arguments.samp_rate is None:
        raise ValueError("give --samp-rate for one link, or --scenario")
    source = _INPUT if arguments.input is None else arguments.input
    sink = _OUTPUT if arguments.output is None else arguments.output
    device = devices.settings_from(arguments)
    if device and not is_device([source, sink]):
        warnings.warn("the flags for devices have no effect: there is none", stacklevel=1)
    settings = Settings(
        options.channel_from(arguments),
        options.schedule_from(arguments),
        schedule_place=arguments.schedule,
    )
    faults = impairments.given(arguments) | {"seed": settings.arguments.get("seed", 0)}
    if "impulses_per_s" in faults:  # they come after the link, whose back-off would pass them by
        faults["impulse_db"] = faults.get("impulse_db", 0) - settings.arguments.get("backoff_db", 0)
    return Scenario(
        checks.real("samp_rate", arguments.samp_rate, 1e-9, 1e15),
        [
            Node("input", inputs=[source], device=device),
            Node(
                "output",
                outputs=[sink],
                device=device,
                has_full_scale=arguments.clips,
                impairments=faults,
            ),
        ],
        [Link("input:output", "input", "output", settings)],
    )


def _from_file(arguments: argparse.Namespace) -> Scenario:
    from ..emulator import scenario_file

    for name in options.flags_given(arguments, _add_link):
        if name not in ("seed", "threads"):
            raise ValueError(f"{as_flag(name)} describes one link; put it in the scenario's file")
    scenario = scenario_file.load(arguments.scenario, arguments.seed)
    if arguments.threads is None:
        return scenario
    return replace(scenario, threads=checks.integer("--threads", arguments.threads, 1, MAX_THREADS))


def scenario_from(arguments: argparse.Namespace) -> Scenario:
    scenario = _one_link(arguments) if arguments.scenario is None else _from_file(arguments)
    given = {name: value for name in _OVERRIDES if (value := getattr(arguments, name))}
    if arguments.queue_samples is not None:
        given["queue_samples"] = checks.integer(
            "--queue-samples", arguments.queue_samples, *QUEUE_RANGE
        )
    return replace(scenario, **given)


def run(arguments: argparse.Namespace) -> None:
    from ..emulator.engine import Engine  # only this command needs ZeroMQ

    checks.real("--duration-s", arguments.duration_s, 0, math.inf)
    checks.real("--report-s", arguments.report_s, 0.01, 1e6)
    # A shell starts a background job with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    logging.basicConfig(format="%(message)s")
    logging.getLogger(calls.__package__).setLevel(logging.INFO)
    engine = Engine(scenario_from(arguments), steerable=arguments.gui)
    if arguments.check:
        links = _links(engine)
        print(output.to_json(links) if arguments.json else _table(links))
        return
    window = None
    if arguments.gui:
        from ..emulator.news import News
        from ..view.links import LinksWindow

        window = LinksWindow("gr_fading emulate", on_close=engine.stop)
    with _running(engine) as running:
        while running.is_alive() and not engine.started.wait(_LOOK_S):
            pass
        if engine.started.is_set():
            print(_banner(arguments, engine), file=sys.stderr, flush=True)
            if window:
                window.show(engine.channels(), News(engine.cell))
            _report(arguments, engine, running, window.wait if window else running.join)
    print(_farewell(engine), file=sys.stderr)


def _farewell(engine: "Engine") -> str:
    return f"stopped after {engine.cell.position()} samples"


@contextmanager
def _running(engine: "Engine") -> Iterator[calls.Call]:
    """The engine has its own thread, so neither a signal nor a full pipe can spoil its stop."""
    with suppress(ValueError, OSError):  # a large cell has thousands of descriptors
        most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
        resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    before = {
        number: signal.signal(number, lambda *_: engine.stop())
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
        if signal.getsignal(number) != signal.SIG_IGN  # as nohup leaves it
    }
    running = calls.Call(engine.run)
    error: BaseException | None = None
    try:
        yield running
    except BaseException as raised:
        error = raised
    engine.stop()
    running.join()
    error = running.error or error
    if calls.any_unfinished():
        with suppress(OSError):
            last_words = f"gr_fading emulate: {error}" if error else _farewell(engine)
            print(last_words, file=sys.stderr, flush=True)
        os._exit(1 if error else 0)
    for number, handler in before.items():
        signal.signal(number, handler)
    if error:
        raise error


def _links(engine: "Engine") -> list[dict[str, Any]]:
    status = engine.cell.status()
    return [
        {
            "link": name,
            "antennas": f"{channel.n_tx()}x{channel.n_rx()}",
            "profile": channel.profile().name,
            "doppler_hz": channel.doppler_hz(),
            "gain_db": channel.gain_db(),
            "seed": channel.seed(),
            "latency": status[engine.cell.links[name].target].latency,
        }
        | (
            {"must_send_ahead": channel.latency() + engine.cell.radios_latency(name)}
            if engine.scenario.align
            else {}
        )
        for name, channel in engine.channels().items()
    ]


def _table(links: list[dict[str, Any]]) -> str:
    return output.table(list(links[0]), (each.values() for each in links))


def _banner(arguments: argparse.Namespace, engine: "Engine") -> str:
    links, nodes = _links(engine), engine.scenario.nodes
    if arguments.scenario:
        return (
            f"{_table(links)}\nemulating {arguments.scenario} at "
            f"{engine.cell.samp_rate / 1e6:.9g} MS/s; Ctrl-C stops"
        )
    return (
        f"emulating from {nodes[0].inputs[0]} to {nodes[1].outputs[0]}, "
        f"seed {links[0]['seed']}, latency {links[0]['latency']} samples; Ctrl-C stops"
    )


def _report(
    arguments: argparse.Namespace,
    engine: "Engine",
    running: calls.Call,
    wait: Callable[[float], None],
) -> None:
    from ..emulator import state

    start = last_time = time.monotonic()
    last_position, clips = 0, any(each.clips for each in engine.scenario.nodes)
    while (left_s := start + arguments.duration_s - last_time) > 0:
        due = last_time + min(arguments.report_s, left_s)
        while running.is_alive() and (now := time.monotonic()) < due:
            wait(min(_LOOK_S, due - now))
        if not running.is_alive():
            return
        found = state.figures(engine.cell)
        rate = (found["samples"] - last_position) / (now - last_time)
        last_time, last_position = now, found["samples"]
        samp_rate = next(iter(engine.channels().values())).samp_rate()
        found |= {"samples_per_s": rate, "real_time_ratio": rate / samp_rate}
        found = {"seconds": now - start} | found
        print(output.to_json(found) if arguments.json else _line(found, clips), flush=True)


def _line(found: dict[str, Any], clips: bool) -> str:
    parts = [
        f"{found['seconds']:8.1f} s {found['samples_per_s'] / 1e6:9.3f} MS/s "
        f"{found['real_time_ratio']:7.2f}x real time"
    ]
    if clips:
        parts[0] += f", {found['over_full_scale']} samples over full scale"
    if found["waiting_for"]:
        parts.append(f"waiting for: {', '.join(found['waiting_for'])}")
    parts += [f"{name} {words}" for name, words in found["stalls"].items()]
    if absent := [name + " (hung)" * (name in found["hung"]) for name in found["absent"]]:
        parts.append(f"absent: {', '.join(absent)}")
    for name, figures in found["endpoints"].items():
        parts.append(f"{name}: " + ", ".join(f"{key} {n:.9g}" for key, n in figures.items()))
    return "; ".join(parts)
