# SPDX-License-Identifier: GPL-3.0-or-later
"""A ZeroMQ REP socket that takes changes as JSON. It has no password, so it stays on loopback."""

import ipaddress
import math
import time
from typing import Any
from urllib.parse import urlsplit

import zmq

from ..channel.controls import Controls
from ..channel.schedules import parse_changes

_MAX_REQUEST_BYTES = 1 << 20
_REPORTED = ("position", "samp_rate", "doppler_hz", "gain_db", "noise_db", "over_full_scale")


def _on_loopback(address: str) -> str:
    if address.startswith("ipc://"):
        return address
    address = address.replace("//localhost:", "//127.0.0.1:")
    try:
        parts = urlsplit(address)
        host = ipaddress.IPv4Address(parts.hostname)
        if host.is_loopback and address == f"tcp://{host}:{parts.port}":
            return address
    except ValueError:
        pass
    raise ValueError(f"--control must be on loopback, as tcp://127.0.0.1:5557 is; got {address!r}")


class Server:
    """With no address, it only waits."""

    def __init__(self, address: str | None, channel: Controls) -> None:
        self._address = _on_loopback(address) if address else None
        self._channel = channel

    def __enter__(self) -> "Server":
        self._context = zmq.Context()
        self._socket = self._context.socket(zmq.REP)
        self._socket.setsockopt(zmq.MAXMSGSIZE, _MAX_REQUEST_BYTES)
        try:
            if self._address:
                self._socket.bind(self._address)
        except zmq.ZMQError as error:
            self.__exit__()
            raise RuntimeError(
                f"cannot open the control endpoint {self._address}: {error}"
            ) from None
        return self

    def __exit__(self, *_: Any) -> None:
        self._context.destroy(linger=0)

    def serve_for(self, seconds: float) -> None:
        end = time.monotonic() + seconds
        while (left_s := end - time.monotonic()) > 0:
            # Short waits: a signal that lands on another thread does not end this one's.
            if self._socket.poll(math.ceil(1e3 * min(left_s, 0.1))):
                self._socket.send_json(self._answer(b"".join(self._socket.recv_multipart())))

    def _answer(self, request: bytes) -> dict[str, Any]:
        try:
            if (changes := parse_changes(request)) != [{}]:
                self._channel.schedule(changes)
        except (ValueError, TypeError) as error:
            return {"ok": False, "error": str(error)}
        return {"ok": True} | {name: getattr(self._channel, name)() for name in _REPORTED}
