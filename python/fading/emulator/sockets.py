# SPDX-License-Identifier: GPL-3.0-or-later
"""ZeroMQ endpoints, as the engine opens and closes them. Their samples never enter Python."""

import logging
import re
from collections.abc import Callable
from typing import Any

from .. import _emulator
from .bridge import TagFormat
from .streams import Endpoint

INLETS: dict[str, Callable[[_emulator.SocketOptions], Any]] = {
    "zmq-pull": lambda options: _emulator.ZmqInlet(options, False),
    "zmq-req": lambda options: _emulator.ZmqInlet(options, True),
}
OUTLETS: dict[str, Callable[[_emulator.SocketOptions], Any]] = {
    "zmq-push": _emulator.ZmqPusher,
    "zmq-rep": _emulator.ZmqReplier,
}
_log = logging.getLogger(__name__)


class Socket(Endpoint):
    closes_at_once = True

    def __init__(self, description: str, has_tags: bool) -> None:
        self.description = description
        kind, _, address = description.partition(":")
        self.address = address.replace("//localhost:", "//127.0.0.1:")
        tcp = re.fullmatch(r"tcp://(\S+):([0-9]{1,5})", self.address)
        if not (0 < int(tcp[2]) < 65536 if tcp else re.fullmatch("ipc://[^\0]+", self.address)):
            raise ValueError(
                f"{description!r} needs an address such as tcp://127.0.0.1:2000 or ipc:///tmp/name"
            )
        if tcp and tcp[1] == "*" and kind in INLETS:
            raise ValueError(f"{description!r} connects, so it needs a host in place of *")
        tags = TagFormat() if has_tags else None
        self.native = (INLETS | OUTLETS)[kind](
            _emulator.SocketOptions(description, self.address, tags, _log.warning)
        )

    def open(self) -> None:
        self.native.open()

    def close(self) -> None:
        self.native.close()
