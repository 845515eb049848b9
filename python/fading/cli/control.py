# SPDX-License-Identifier: GPL-3.0-or-later
"""Steer a running emulator, or show its state.

  gr_fading control
  gr_fading control --link base:handset gain_db=-20 ramp_s=5
  gr_fading control --link base:handset --link handset:base gain_db=-20
  gr_fading control --node handset noise_db=-30

The emulator must have been started with --control, or with `control` in its scenario.
"""

import argparse
import json
import math
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from ..channel import schedules
from ..support import checks
from ..support.files import check_size
from . import output
from .flags import options

_COLUMNS = {
    "nodes": (
        *("node", "present", "sent", "position", "input_db", "output_db", "noise_db"),
        "snr_db",
    ),
    "links": (
        *("link", "profile", "doppler_hz", "gain_db", "input_db", "output_db", "snr_db"),
        "bypassed",
    ),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "changes", nargs="*", metavar="KEY=VALUE", help="settings to change, all at once"
    )
    for flag, example in (("--link", "base:handset"), ("--node", "handset")):
        parser.add_argument(
            flag, metavar="NAME", action="append", help=f"such as {example}; repeat it for several"
        )
    parser.add_argument("--schedule", metavar="FILE", help="a YAML or JSON list of timed changes")
    parser.add_argument(
        "--get", metavar="KEY", help="print one value, such as snr_db or in_force.gain_db"
    )
    parser.add_argument(
        "--control", metavar="ADDRESS", default="tcp://127.0.0.1:5557", help="default %(default)s"
    )
    parser.add_argument(
        "--timeout-s", type=float, default=10.0, help="wait so long (default %(default)s)"
    )
    options.add_json(parser)


def _value(text: str) -> Any:
    """A list or an object is JSON. A word is read as it would be in a schedule."""
    with suppress(ValueError, RecursionError):
        return json.loads(text)
    return None if text.lower() in ("none", "null") else text


def _request(arguments: argparse.Namespace) -> list[dict[str, Any]]:
    change: dict[str, Any] = {}
    for word in arguments.changes:
        key, equals, text = word.partition("=")
        if not equals:
            raise ValueError(f"write a change as KEY=VALUE, such as gain_db=-10; got {word!r}")
        if (key := key.replace("-", "_")) in change:
            raise ValueError(f"the key {key!r} is given twice")
        change[key] = _value(text)
    changes = schedules.parse_changes(json.dumps(change)) if change else []
    if arguments.schedule:
        changes += schedules.read_changes(arguments.schedule)
    target = {key: names for key in ("link", "node") if (names := vars(arguments)[key])}
    if target and any(each.keys() & {"link", "node"} for each in changes):
        raise ValueError("the changes name links or nodes already; leave out --link and --node")
    return [each | target for each in changes or [{}]]


def _ask(address: str, request: Any, timeout_s: float) -> dict[str, Any]:
    import zmq  # only the emulator's commands need it

    from ..emulator.control import MOST_REQUEST_BYTES, on_loopback

    message = json.dumps(request).encode()
    check_size("a request", len(message), MOST_REQUEST_BYTES)  # the socket would drop it unsaid
    with zmq.Context() as context, context.socket(zmq.REQ) as socket:
        socket.linger = 0
        try:
            socket.connect(on_loopback(address))
        except zmq.ZMQError as error:
            raise RuntimeError(f"cannot connect to {address}: {error}") from None
        socket.send(message)
        if not socket.poll(math.ceil(1e3 * timeout_s)):
            raise RuntimeError(
                f"no answer from {address} in {timeout_s:g} s; does an emulator run with "
                f"--control {address}?"
            )
        with suppress(ValueError):
            if isinstance(reply := socket.recv_json(), dict) and "ok" in reply:
                return reply
    raise RuntimeError(f"{address} is not the control socket of an emulator")


def run(arguments: argparse.Namespace) -> None:
    timeout_s = checks.real("--timeout-s", arguments.timeout_s, 0.001, 1e6)
    reply = _ask(arguments.control, _request(arguments), timeout_s)
    if not reply.pop("ok"):
        raise ValueError(reply["error"])
    if arguments.get:
        is_several = "links" in reply and (arguments.link or arguments.node)
        states = [*reply["links"].values(), *reply["nodes"].values()] if is_several else [reply]
        for value in [_picked(each, arguments.get) for each in states]:
            print(value if isinstance(value, str) and not arguments.json else output.to_json(value))
    elif arguments.json:
        print(output.to_json({"ok": True} | reply))
    elif "links" in reply:
        print("\n\n".join(_tables(reply)))
    else:
        rows = {key: _shown(reply, key) for key in reply if key != "in_force"}
        rows |= {key: value for key, value in reply.get("in_force", {}).items() if key not in rows}
        print(output.table(("key", "value"), rows.items()))


def _picked(state: Any, path: str) -> Any:
    first, _, rest = path.partition(".")
    value = state[checks.choice("key of the state", first, state)]
    if rest and not isinstance(value, dict):
        raise ValueError(f"{first} has no part {rest}")
    return _picked(value, rest) if rest else value


def _shown(state: dict[str, Any], key: str) -> Any:
    """What is in force and, if that is not yet the target, both."""
    if key == "present" and state["hung"]:
        return "hung"
    target = state.get(key)
    now, then = map(output.cell, (state.get("in_force", {}).get(key, target), target))
    if now == then:
        return now
    if key == "noise_db" and state.get("requested_snr_db") is not None:
        return now
    return f"{now or 'off'} (target {then or 'off'})"


def _tables(reply: dict[str, Any]) -> Iterator[str]:
    for part, keys in _COLUMNS.items():
        if states := reply[part].values():
            yield output.table(keys, ([_shown(each, key) for key in keys] for each in states))
    for name, node in reply["nodes"].items():
        if node["stall"]:
            yield f"{name} {node['stall']}"
