# SPDX-License-Identifier: GPL-3.0-or-later
"""Sets a radio, and holds what it then says against what was asked."""

from collections.abc import Sequence

from ..settings import Port
from .known import Duplex
from .radio import Radio, Reading, Span

_FREQ_SLACK_HZ, _FREQ_SLACK_RATIO = 10.0, 1e-7  # a synthesiser's steps, and no more
_GAIN_SLACK_DB = 1.0
_BANDWIDTH_SLACK_RATIO = 0.2


def _mega(value: float, unit: str = "Hz") -> str:
    return f"{value / 1e6:.10g} M{unit}"


def _bandwidth_hz(radio: Radio, spans: list[Span], wanted_hz: float) -> float:
    enough = [max(span.low, wanted_hz) for span in spans if span.high >= wanted_hz]
    widest_hz = max(span.high for span in spans)
    return min(enough, default=wanted_hz if radio.habits.takes_unlisted_bandwidths else widest_hz)


def check_both_ways(receiver: Radio, transmitters: Sequence[Radio]) -> None:
    """The drivers would find these out only as they stream, or never."""
    habits = receiver.habits
    for transmitter in transmitters:
        if transmitter.identity != receiver.identity:
            continue
        if habits.duplex is Duplex.HALF:
            raise ValueError(
                f"the {habits.title} is half duplex, so it cannot also be the "
                f"{transmitter.stream.title}; if you have two, give the serial of each"
            )
        if habits.needs_equal_channels and receiver.width != transmitter.width:
            raise ValueError(
                f"it cannot receive on {receiver.width} and transmit on {transmitter.width} of "
                "its channels; use as many each way"
            )


def apply(radio: Radio) -> None:
    """A gain is checked first, since the blocks would clip it, or keep the old one."""
    radio.set_references(radio.asked("clock_source"), radio.asked("time_source"))
    for port in radio.stream.ports:
        samp_rate = radio.set_rate(port)
        if port.antenna:
            if port.antenna not in (names := radio.antennas(port)):
                raise ValueError(
                    f"{port.spell('antenna')} is {port.antenna!r}, "
                    f"but it has {', '.join(names) or 'no choice of antenna'}"
                )
            radio.set("antenna", port, port.antenna)
        radio.tune(port)
        if port.bandwidth_hz:
            radio.set("bandwidth", port, port.bandwidth_hz)
        elif spans := [span for span in radio.bandwidths_hz(port) if span.high > 0]:
            wanted_hz = samp_rate + 2 * abs(port.lo_offset_hz)
            radio.set("bandwidth", port, _bandwidth_hz(radio, spans, wanted_hz))
        if port.way == "rx":
            radio.turn_agc_off(port)
        if port.gain_db is not None:
            low, high, _ = radio.gains_db(port)  # after tuning: it can depend on the band
            if not low <= port.gain_db <= high:
                raise ValueError(
                    f"{port.spell('gain_db')} must be from {low:g} to {high:g}, "
                    f"got {port.gain_db:g}"
                )
            radio.set("gain", port, port.gain_db)


def verify(radio: Radio, port: Port) -> Reading:
    """Call it once every radio is set: channels can share an oscillator or a clock."""
    got = radio.read(port)
    slack = {
        "freq_hz": max(_FREQ_SLACK_HZ, _FREQ_SLACK_RATIO * port.freq_hz),
        "gain_db": max(_GAIN_SLACK_DB, radio.gains_db(port).step / 2),
        "bandwidth_hz": _BANDWIDTH_SLACK_RATIO * (port.bandwidth_hz or 0),
        "lo_offset_hz": abs(port.lo_offset_hz) / 2,
    }
    for name, most in slack.items():
        asked, took = getattr(port, name), getattr(got, name)
        if most and asked is not None and (took is None or not abs(took - asked) <= most):
            say = _mega if name.endswith("_hz") else "{:g} dB".format
            outcome = "has no such setting" if took is None else f"took {say(took)}"
            raise ValueError(f"{port.spell(name)} is {say(asked)}, but it {outcome}")
    for name in ("antenna", "clock_source", "time_source"):
        if (asked := getattr(port, name)) and asked != (took := getattr(got, name)):
            raise ValueError(f"{port.spell(name)} is {asked!r}, but it took {took!r}")
    if got.agc:
        raise ValueError("its AGC stays on, and would undo the fading")
    if not got.samp_rate > 0:
        raise ValueError(f"it gives its sample rate as {got.samp_rate}")
    if abs(got.shift_hz) >= got.samp_rate / 2:
        raise ValueError(
            f"{port.spell('lo_offset_hz')} is {_mega(got.shift_hz)}, but it has no mixer of its "
            f"own, so the offset must be under half the sample rate, {_mega(got.samp_rate / 2)}"
        )
    return got


def in_words(port: Port, got: Reading) -> str:
    def beside(asked: float | None, took: float, text: str) -> str:
        return f" (asked {text})" if asked is not None and abs(took - asked) > 1e-3 else ""

    parts = [
        _mega(got.samp_rate, "S/s")
        + beside(port.samp_rate, got.samp_rate, _mega(port.samp_rate, "S/s")),
        _mega(got.freq_hz),
        f"gain {got.gain_db:g} dB" + beside(port.gain_db, got.gain_db, f"{port.gain_db or 0:g}"),
        "AGC off" if got.agc is not None else "",
        f"bandwidth {_mega(got.bandwidth_hz)}" if got.bandwidth_hz else "",
        f"LO offset {_mega(got.lo_offset_hz or 0)}" if port.lo_offset_hz else "",
        f"antenna {got.antenna}" if got.antenna else "",
        f"clock {got.clock_source}" if got.clock_source else "",
        f"time {got.time_source}" if got.time_source else "",
    ]
    return f"{port.title}: {', '.join(filter(None, parts))}"


def cautions(port: Port, got: Reading) -> list[str]:
    """Where less than the whole sample rate gets through, though the user did not ask for that."""
    found = []
    if not port.bandwidth_hz and got.bandwidth_hz and got.bandwidth_hz < 0.99 * got.samp_rate:
        found.append(
            f"its filter of {_mega(got.bandwidth_hz)} is narrower than the sample rate; "
            f"give {port.spell('bandwidth_hz')} to try another, or to accept this one"
        )
    if got.shift_hz:
        found.append(
            "it has no mixer of its own, so the emulator makes the LO offset, which leaves "
            f"{_mega(got.samp_rate - 2 * abs(got.shift_hz))} around the carrier"
        )
    return [f"{port.title}: {each}" for each in found]
