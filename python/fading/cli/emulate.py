# SPDX-License-Identifier: GPL-3.0-or-later
"""Run a channel between two radios or radio stacks, until Ctrl-C.

  input:   zmq-pull:ADDRESS  zmq-req:ADDRESS  uhd:ARGS  soapy:ARGS
  output:  zmq-push:ADDRESS  zmq-rep:ADDRESS  uhd:ARGS  soapy:ARGS

Samples are complex float32. As in GNU Radio, an input connects and an output binds. A device
transmits only if --tx-freq-hz and --tx-gain-db are both given.
"""

import argparse
import math
import signal
import sys
import time
from contextlib import ExitStack, suppress
from typing import Any

from gnuradio import gr

from ..blocks.channels import multipath_channel
from ..support import checks
from . import options, output

_USUAL_ROOM_S = 25e-6  # holds every terrestrial profile


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--input", default="zmq-pull:tcp://127.0.0.1:5555", help="default %(default)s"
    )
    parser.add_argument(
        "--output", default="zmq-push:tcp://127.0.0.1:5556", help="default %(default)s"
    )
    parser.add_argument(
        "--control", metavar="ADDRESS", help="take JSON changes by ZeroMQ REQ, on loopback"
    )
    parser.add_argument(
        "--pass-tags", action="store_true", help="the ZeroMQ peers have Pass Tags on"
    )
    parser.add_argument("--keep-tag-offsets", action="store_true", help="for length-tagged bursts")
    parser.add_argument("--duration-s", type=float, default=math.inf, help="stop after this long")
    parser.add_argument("--report-s", type=float, default=1.0, help="time between reports")
    options.add_json(parser)
    devices = parser.add_argument_group("devices")
    for side in ("rx", "tx"):
        devices.add_argument(f"--{side}-freq-hz", type=float)
        devices.add_argument(f"--{side}-gain-db", type=float)
        devices.add_argument(f"--{side}-antenna")
    options.add_tuning(parser, required=True)
    options.add_channel(parser)


def _channel(arguments: argparse.Namespace, from_device: bool) -> multipath_channel:
    wanted = options.channel_from(arguments)
    if arguments.control or arguments.schedule or from_device:
        longest_s = max(wanted["profile"].delays_s)
        most_s = 2**22 / checks.real("samp_rate", arguments.samp_rate, 1e-9, 1e15)
        wanted.setdefault("max_delay_s", min(most_s, max(_USUAL_ROOM_S, 2 * longest_s)))
    if from_device and arguments.rx_freq_hz:
        wanted.setdefault("carrier_hz", arguments.rx_freq_hz)
    # A device may round the rate that it is asked for; its tags tell the true one.
    follow = from_device and arguments.carrier_hz is None
    channel = multipath_channel(
        **wanted, follow_rx_tags=follow, move_tags=not arguments.keep_tag_offsets
    )
    options.give_schedule(channel, options.schedule_from(arguments), arguments.schedule)
    return channel


def run(arguments: argparse.Namespace) -> None:
    from ..emulator import control, endpoints  # only this command needs ZeroMQ

    checks.real("--duration-s", arguments.duration_s, 0, math.inf)
    checks.real("--report-s", arguments.report_s, 0.01, 1e6)
    source = endpoints.Input(
        arguments.input, arguments.rx_freq_hz, arguments.rx_gain_db, arguments.rx_antenna
    )
    sink = endpoints.Output(
        arguments.output, arguments.tx_freq_hz, arguments.tx_gain_db, arguments.tx_antenna
    )
    channel = _channel(arguments, source.is_device)
    # A shell starts a background job with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    with ExitStack() as stack:
        server = stack.enter_context(control.Server(arguments.control, channel))
        flowgraph = gr.top_block("gr_fading emulate")
        flowgraph.connect(
            source.open(arguments.samp_rate, arguments.pass_tags, stack),
            channel,
            sink.open(arguments.samp_rate, arguments.pass_tags, stack),
        )
        stack.callback(flowgraph.wait)
        stack.callback(flowgraph.stop)
        with suppress(KeyboardInterrupt):
            flowgraph.start()
            print(
                f"emulating from {arguments.input} to {arguments.output}, "
                f"seed {channel.seed()}, latency {channel.latency()} samples; Ctrl-C stops",
                file=sys.stderr,
                flush=True,
            )
            _serve(arguments, channel, server)
    print(f"stopped after {channel.position()} samples", file=sys.stderr)


def _serve(arguments: argparse.Namespace, channel: multipath_channel, server: Any) -> None:
    start = last_time = time.monotonic()
    last_position = 0
    while (left_s := start + arguments.duration_s - last_time) > 0:
        server.serve_for(min(arguments.report_s, left_s))
        now, position = time.monotonic(), channel.position()
        rate = (position - last_position) / (now - last_time)
        last_time, last_position = now, position
        figures = {
            "seconds": now - start,
            "samples": position,
            "samples_per_s": rate,
            "real_time_ratio": rate / channel.samp_rate(),
            "over_full_scale": channel.over_full_scale(),
        }
        text = (
            f"{now - start:8.1f} s {rate / 1e6:9.3f} MS/s "
            f"{figures['real_time_ratio']:7.2f}x real time, "
            f"{figures['over_full_scale']} samples over full scale"
        )
        print(output.to_json(figures) if arguments.json else text, flush=True)
