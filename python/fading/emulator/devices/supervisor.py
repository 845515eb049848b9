# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs the worker, and ends it on any fault, from a thread that does not wait for the engine."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from multiprocessing import Pipe
from multiprocessing.connection import wait
from typing import Any

import zmq

from .driver_log import DriverLog
from .drivers.radio import Reading
from .plan import Stream
from .wire import Hold, Wire

_TICK_S = 0.05
_OPENING_TIMEOUTS = 120  # a radio may first load its firmware
_STOPPING_S, _DYING_S, _FREEING_S = 0.8, 0.1, 12
_WORKER = f"{__package__}.worker"


def _worker_environment() -> dict[str, str]:
    # glibc's cache of small blocks would get round the zeroing in soapy.py.
    tunables = [os.environ.get("GLIBC_TUNABLES"), "glibc.malloc.tcache_count=0"]
    return os.environ | {
        "GLIBC_TUNABLES": ":".join(filter(None, tunables)),
        "GR_CONF_LOG_LOG_LEVEL": "warn",
        "GR_CONF_LOG_LOG_FILE": "stderr",
        "UHD_LOG_FASTPATH_DISABLE": "1",  # its letters are counted in other ways
        "OPENBLAS_NUM_THREADS": "1",
        "PYTHONPATH": os.pathsep.join(filter(None, sys.path)),
        "PYTHONSAFEPATH": "1",
    }


def say(text: str) -> None:
    with suppress(OSError):  # the terminal may have gone, which must not keep a radio on
        print(text, file=sys.stderr, flush=True)


class StillOnError(RuntimeError):
    """A failure after which a transmitter may still be on."""


class Supervisor:
    def __init__(self, streams: Sequence[Stream]) -> None:
        self.streams = streams
        self.ports = [port for stream in streams for port in stream.ports]
        self.wires: dict[str, Wire] = {}
        self.log = DriverLog(say)
        self.figures: dict[str, dict[str, float]] = {}
        self._timeout_s = max(port.radio_timeout_s for port in self.ports)
        self._told: dict[str, Any] = {"doing": "load the radio drivers"}
        self._failure: str | None = None
        self._is_reported = self._may_transmit = False
        self._changed = threading.Condition()
        self._closing = threading.Event()
        self._has_ended = False
        self._watcher: threading.Thread | None = None

    def open(self) -> Mapping[str, Reading]:
        with self._changed:
            if self._closing.is_set():
                raise RuntimeError("the radios are closed")
            if self._watcher is None:
                self._launch()
        return self._await("opened")

    def start(self, latencies: Mapping[str, int]) -> Mapping[str, Hold]:
        """Returns the way in which each delay is held."""
        self._may_transmit = any(port.way == "tx" for port in self.ports)
        self._order(dict(latencies))
        return self._await("started")

    def check(self) -> None:
        if self._failure and self._has_ended:
            self._is_reported = True
            raise (StillOnError if self._may_be_on() else RuntimeError)(self._failure)

    def close(self) -> None:
        """Raises a fault that nobody has heard of, such as a transmitter that would not stop."""
        with self._changed:
            self._closing.set()
            if self._watcher is None:
                return
            self._last_closer = threading.current_thread()  # an earlier one may be given up on
            self._changed.wait_for(lambda: self._has_ended)
            self._context.destroy(linger=0)
            if not self._is_reported and self._last_closer is threading.current_thread():
                self.check()

    def wait_until_free(self) -> None:
        """After `close`: a driver may take a while to let go of its radio."""
        if self._watcher:
            with suppress(subprocess.TimeoutExpired):
                self._process.wait(_FREEING_S)

    def _may_be_on(self) -> bool:
        return self._may_transmit and "silent" not in self._told

    def _launch(self) -> None:
        self._folder = tempfile.mkdtemp(prefix="gr-fading-")
        self._context = zmq.Context()
        for number, port in enumerate(self.ports):
            self.wires[port.key] = Wire(self._context, self._folder, number, binds=True)
        self._worker, theirs = Pipe()
        with theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-m", _WORKER, str(theirs.fileno())],
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # Ctrl-C comes here, and is passed on in good order
                env=_worker_environment(),
            )
        assert self._process.stdout
        self._printed = self._process.stdout
        self._sources: list[Any] = [self._printed, self._worker]
        self._order((self.streams, self._folder, self._timeout_s))
        self._watcher = threading.Thread(target=self._watch, daemon=True)
        self._watcher.start()

    def _order(self, order: Any) -> None:
        with self._changed, suppress(OSError):  # the watcher finds out why
            self._worker.send(order)

    def _await(self, what: str) -> Any:
        with self._changed:
            self._changed.wait_for(lambda: what in self._told or self._has_ended)
            if self._closing.is_set():  # then any fault is for `close` to tell
                raise RuntimeError("the radios are closed")
            self.check()
        return self._told[what]

    def _watch(self) -> None:
        try:
            self._failure = self._first_fault()
        finally:
            self._end()

    def _listen(self) -> bool:
        """For a tick at most. Whether the worker spoke."""
        ready = wait(self._sources, _TICK_S)
        if self._printed in ready:
            if not (printed := os.read(self._printed.fileno(), 65536)):
                self._sources.remove(self._printed)
            self.log.feed(printed.decode(errors="replace"))
        if self._worker not in ready:
            return False
        try:
            what, value = self._worker.recv()
        except (EOFError, OSError):
            self._sources.remove(self._worker)
            return False
        with self._changed:
            self._told[what] = value
            self.figures = self._told.get("figures", {})
            self._changed.notify_all()
        return True

    def _first_fault(self) -> str | None:
        silent_s = 0.0
        while not self._closing.is_set():
            began_s = time.monotonic()
            has_spoken = self._listen()
            # A tick at most, so that a pause of the whole host is forgiven.
            silent_s = 0 if has_spoken else silent_s + min(time.monotonic() - began_s, _TICK_S)
            while self.log.thrown and self._listen():  # the step that threw may still be queued
                if not self._worker.poll():
                    break
            doing = self._told["doing"]
            if "failed" in self._told:
                detail = f" ({self.log.stream_error})" if self.log.stream_error else ""
                return self._told["failed"] + detail
            if self.log.thrown:
                return f"cannot {doing}: {self.log.thrown}"
            if self._worker not in self._sources:
                return f"cannot {doing}: the driver's process {self._fate()}"
            limit_s = self._timeout_s * (1 if "begun" in self._told else _OPENING_TIMEOUTS)
            if silent_s > limit_s:
                return f"cannot {doing}: the driver has not answered for {limit_s:g} s"
        return None

    def _fate(self) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_DYING_S)
        if (status := self._process.returncode) is None:
            return "has gone"
        return f"died of {signal.strsignal(-status)}" if status < 0 else f"ended with {status}"

    def _end(self) -> None:
        self._order(None)
        end_s = time.monotonic() + _STOPPING_S
        while self._sources and time.monotonic() < end_s:
            self._listen()
        if "silent" not in self._told:  # or it may take its time to power the radios down
            self._process.kill()
        with suppress(subprocess.TimeoutExpired):  # a process can be stuck in the kernel
            self._process.wait(_DYING_S)
        self._printed.close()
        shutil.rmtree(self._folder, ignore_errors=True)
        if self._may_be_on():
            warning = (
                "the driver did not stop the transmitter, and has been ended: nothing feeds the "
                "radio now, but check that it is off"
            )
            self._failure = f"{self._failure}; {warning}" if self._failure else warning
        with self._changed:
            self._worker.close()
            self._has_ended = True
            self._changed.notify_all()
