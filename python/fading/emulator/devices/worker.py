# SPDX-License-Identifier: GPL-3.0-or-later
"""The process that holds the drivers. It obeys a `Supervisor`, and stops when that has gone."""

import gc
import os
import shutil
import signal
import sys
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

import zmq

from .lines import TICK_S
from .rig import Rig
from .wire import Wire

_SILENCING_S, _CLOSING_S = 1.5, 10


class _Stop(BaseException):
    """The supervisor has said so, or has gone."""


class _Worker:
    def __init__(self, supervisor: Connection) -> None:
        self._supervisor = supervisor
        self._signal: str | None = None
        streams, self._folder, timeout_s = supervisor.recv()
        context: zmq.Context = zmq.Context.instance()
        ports = [port for stream in streams for port in stream.ports]
        wires = {
            port.key: Wire(context, self._folder, number, binds=False)
            for number, port in enumerate(ports)
        }
        self._rig = Rig(streams, wires, timeout_s, self._begin_step)
        for each in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
            signal.signal(each, self._take_signal)

    def _take_signal(self, number: int, _: Any) -> None:
        self._signal = signal.Signals(number).name

    def _tell(self, what: str, value: Any = None) -> None:
        with suppress(OSError):  # it has gone, as the next pause will find
            self._supervisor.send((what, value))

    def _begin_step(self, what: str) -> None:
        self._pause(0)
        self._tell("doing", what)

    def _pause(self, seconds: float) -> None:
        """Any order now can only be to stop."""
        self._show_life()
        if self._supervisor.poll(seconds):
            raise _Stop

    def _show_life(self) -> None:
        self._tell("figures", self._rig.figures())
        if self._signal:
            raise RuntimeError(f"the radios' process was sent {self._signal}")

    def run(self) -> None:
        try:
            self._tell("opened", self._rig.open())
            while not self._supervisor.poll(TICK_S):
                self._show_life()
            if (latencies := self._supervisor.recv()) is None:
                return
            self._tell("begun")
            self._tell("started", self._rig.start(latencies, self._pause))
            while True:
                self._pause(TICK_S)
                self._rig.check()
        except (_Stop, EOFError, ConnectionError):
            pass
        except RuntimeError as error:
            self._tell("failed", str(error))
        finally:
            self._stop()

    def _stop(self) -> None:
        # The alarm ends the process even if a driver holds Python's lock and nobody watches.
        signal.setitimer(signal.ITIMER_REAL, _SILENCING_S)
        shutil.rmtree(self._folder, ignore_errors=True)
        self._tell("figures", self._rig.figures())
        if self._rig.silence():
            self._tell("silent")
            signal.setitimer(signal.ITIMER_REAL, _CLOSING_S)
        self._rig.close()
        gc.collect()


if __name__ == "__main__":
    try:
        _Worker(Connection(int(sys.argv[1]))).run()
    except Exception:
        sys.excepthook(*sys.exc_info())
        os._exit(1)
    os._exit(0)  # a thread that is stuck in a driver would hold up an ordinary exit
