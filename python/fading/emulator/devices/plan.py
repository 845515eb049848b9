# SPDX-License-Identifier: GPL-3.0-or-later
"""Gathers antennas into streams, and finds the receiver by which each transmitter keeps time."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...channel.schedules import naming
from ..streams import Side
from .settings import Port, ports_of


@dataclass(eq=False)
class Stream:
    """The channels of one radio, one way, in order. They share a GNU Radio block."""

    ports: list[Port]
    follows: "Stream | None" = None
    """For a transmitter, the receiver from which its delay counts."""
    hears_peer: bool = False
    """For a transmitter, whether a ZeroMQ peer sends to it."""

    @property
    def first(self) -> Port:
        return self.ports[0]

    @property
    def kind(self) -> str:
        return self.first.description.partition(":")[0]

    @property
    def arguments(self) -> str:
        return self.first.description.partition(":")[2]

    @property
    def radio(self) -> tuple[str, ...]:
        return _radio(self.first)

    @property
    def title(self) -> str:
        return self.first.title.rpartition(" channel ")[0]

    def hears(self, receiver: "Stream") -> bool:
        return any(_hears(port, receiver) for port in self.ports)


def _hears(port: Port, receiver: Stream) -> bool:
    return any(source.node in port.hears for source in receiver.ports)


def _radio(port: Port) -> tuple[str, ...]:
    """The same for descriptions that differ only in order and spaces."""
    kind, _, arguments = port.description.partition(":")
    return (kind, *sorted(filter(None, arguments.replace(" ", "").split(","))))


def _must_agree(ports: Sequence[Port], name: str) -> None:
    given = [port for port in ports if getattr(port, name)]
    for port in given:
        if getattr(port, name) != getattr(given[0], name):
            raise ValueError(
                f"{given[0].spell(name)} and {port.spell(name)} differ, "
                f"but {port.description} is one radio"
            )


def _check_channels(stream: Stream) -> None:
    for earlier, port in zip(stream.ports, stream.ports[1:], strict=False):
        if earlier.channel == port.channel:
            raise ValueError(
                f"the {port.title} is used twice, by {earlier.node} and by {port.node}; "
                f"set {port.spell('channel')}"
            )
    last = stream.ports[-1]
    if (stream.kind, last.way) == ("soapy", "tx") and last.channel >= len(stream.ports):
        raise ValueError(
            f"{last.spell('channel')} is {last.channel}, but GNU Radio's Soapy sink would turn "
            "on the channels below it too; transmit on channels from 0, with none left out"
        )


def _followed(stream: Stream, receivers: Sequence[Stream]) -> Stream | None:
    heard = [[each for each in receivers if _hears(port, each)] for port in stream.ports]
    if not any(heard):
        return None
    if not all(heard):
        raise ValueError(
            f"the channels of the {stream.title} keep one time, so either each of them "
            "must hear a radio, or none"
        )
    return next((each for row in heard for each in row if each.radio == stream.radio), heard[0][0])


def plan(sides: Sequence[Side]) -> list[Stream]:
    """Receivers first."""
    ports = sorted(
        (port for side in sides for port in ports_of(side)),
        key=lambda port: (port.way, port.channel),
    )
    streams: dict[tuple[str, ...], Stream] = {}
    for port in ports:
        streams.setdefault((port.way, *_radio(port)), Stream([])).ports.append(port)
    receivers = [each for each in streams.values() if each.first.way == "rx"]
    on_radios = {port.node for port in ports if port.way == "rx"}
    for stream in streams.values():
        with naming(stream.ports[-1].place):
            _check_channels(stream)
            _must_agree(stream.ports, "stream_args")
            for name in ("clock_source", "time_source"):
                _must_agree([port for port in ports if _radio(port) == stream.radio], name)
            if stream.first.way == "tx":
                stream.follows = _followed(stream, receivers)
                stream.hears_peer = any(set(port.hears) - on_radios for port in stream.ports)
    return list(streams.values())
