# SPDX-License-Identifier: GPL-3.0-or-later
"""One antenna of a UHD or Soapy device, in a flowgraph of its own behind a private socket."""

import argparse
import tempfile
from collections.abc import Sequence
from typing import Any

from gnuradio import gr

from ..channel.schedules import naming
from ..support import checks
from . import sockets
from .streams import Side

_KEYS = [f"{side}_{key}" for side in ("rx", "tx") for key in ("freq_hz", "gain_db", "antenna")]


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("devices")
    for key in _KEYS:
        group.add_argument("--" + key.replace("_", "-"), type=str if "antenna" in key else float)


def settings_from(arguments: argparse.Namespace) -> dict[str, Any]:
    return {key: value for key in _KEYS if (value := getattr(arguments, key)) is not None}


def describe(sides: Sequence[Side]) -> list[list[Any]]:
    found = []
    for side in sides:
        with naming(side.place):
            if len(side.descriptions) > 1:
                raise ValueError("a device has one antenna")
            found.append([(_Receiver if side.is_input else _Transmitter)(side)])
    return found


class _Device(sockets._Socket):
    def __init__(self, side: Side) -> None:
        for key in side.device:
            checks.choice("device key", key, _KEYS)
        self._side, name = side, "rx" if side.is_input else "tx"
        self._freq_hz, self._gain_db, self._antenna = (
            side.device.get(key) for key in _KEYS if key.startswith(name)
        )
        if not side.is_input and None in (self._freq_hz, self._gain_db):
            raise ValueError("to transmit on a device, give both --tx-freq-hz and --tx-gain-db")
        if self._freq_hz is None:
            raise ValueError("to receive from a device, give --rx-freq-hz")
        checks.real(f"--{name}-freq-hz", self._freq_hz, 1, 1e15)
        if self._gain_db is not None:
            checks.real(f"--{name}-gain-db", self._gain_db, -200, 200)
        self._folder = tempfile.TemporaryDirectory()
        super().__init__(f"zmq:ipc://{self._folder.name}/samples", True)
        self.description, self._flowgraph = side.descriptions[0], gr.top_block()

    def open(self) -> None:
        from gnuradio import zeromq

        kind, _, address = self.description.partition(":")
        is_input = self._side.is_input
        try:
            tune = self._uhd if kind == "uhd" else self._soapy
            device = tune(address, "source" if is_input else "sink")
        except (RuntimeError, ValueError, ImportError) as error:
            cause = " ".join(str(error).split())
            raise RuntimeError(f"cannot open the device {self.description}: {cause}") from None
        make = zeromq.push_sink if is_input else zeromq.pull_source
        self._blocks = [device, make(gr.sizeof_gr_complex, 1, self.address, 50, True, 8)]
        self._flowgraph.connect(*(self._blocks if is_input else reversed(self._blocks)))
        super().open()

    def start(self) -> None:
        self._flowgraph.start()

    def close(self) -> None:
        self._flowgraph.stop()
        self._flowgraph.wait()
        super().close()
        self._folder.cleanup()

    def _uhd(self, address: str, block: str) -> Any:
        from gnuradio import uhd

        device = getattr(uhd, f"usrp_{block}")(address, uhd.stream_args("fc32", channels=[0]))
        device.set_samp_rate(self._side.samp_rate)
        device.set_center_freq(self._freq_hz, 0)
        if self._gain_db is not None:
            device.set_gain(self._gain_db, 0)
        if self._antenna:
            device.set_antenna(self._antenna, 0)
        self.samp_rate, self.carrier_hz = device.get_samp_rate(), device.get_center_freq(0)
        return device

    def _soapy(self, address: str, block: str) -> Any:
        from gnuradio import soapy

        device = getattr(soapy, block)(address, "fc32", 1, "", "", [""], [""])
        device.set_sample_rate(0, self._side.samp_rate)
        device.set_frequency(0, self._freq_hz)
        if self._gain_db is not None:
            device.set_gain(0, self._gain_db)
        if self._antenna:
            device.set_antenna(0, self._antenna)
        self.samp_rate, self.carrier_hz = device.get_sample_rate(0), device.get_frequency(0)
        return device


class _Receiver(_Device, sockets.Puller):
    pass


class _Transmitter(_Device, sockets.Pusher):
    pass
