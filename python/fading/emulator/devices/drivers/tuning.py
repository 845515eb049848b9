# SPDX-License-Identifier: GPL-3.0-or-later
"""Sets a radio, and holds what it then says against what was asked."""

from ..settings import Port
from .radio import Radio, Reading, Span

_FREQ_SLACK_HZ, _FREQ_SLACK_RATIO = 10.0, 1e-7  # a synthesiser's steps, and no more
_GAIN_SLACK_DB = 1.0
_BANDWIDTH_SLACK_RATIO = 0.2


def _mega(value: float, unit: str = "Hz") -> str:
    return f"{value / 1e6:.10g} M{unit}"


def _at_least(spans: list[Span], wanted: float) -> float:
    enough = [max(span.low, wanted) for span in spans if span.high >= wanted]
    return min(enough, default=max(span.high for span in spans))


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
            radio.set("bandwidth", port, _at_least(spans, samp_rate + 2 * abs(port.lo_offset_hz)))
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
