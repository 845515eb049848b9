# SPDX-License-Identifier: GPL-3.0-or-later
"""Writes the table of radios in docs/how-to/hardware.md, from the one that the emulator reads."""

from pathlib import Path

from gnuradio.fading.emulator.devices.drivers.known import KNOWN, Habits

PAGE = Path(__file__).parent.parent / "docs" / "how-to" / "hardware.md"
_START = "<!-- Written by tools/write_radio_table.py from known.py; run `./run format`. -->\n"
_END = "<!-- End of the written table. -->\n"
_CLOCKS = {True: "its own", False: "the host's", None: "its own, if its driver gives one"}


def _buffers(radio: Habits) -> str:
    parts = [f"receives {radio.rx_buffer_samples:,}"] if radio.rx_buffer_samples else []
    if radio.tx_buffers.samples > 1:
        parts.append(f"sends {radio.tx_buffers.samples:,}")
    if radio.tx_buffers.in_flight:
        parts.append(f"with {radio.tx_buffers.in_flight} in flight")
    return ", ".join(parts)


def _habits(radio: Habits) -> str:
    sentences = {
        "It cannot do 1x2 or 2x1.": radio.needs_equal_channels,
        f"It needs {radio.shortest_burst} samples in a burst.": radio.shortest_burst > 1,
        "It takes wider filters than it lists.": radio.takes_unlisted_bandwidths,
        radio.remark: radio.remark,
    }
    return " ".join(sentence for sentence, holds in sentences.items() if holds)


def _row(radio: Habits) -> str:
    name = f"`soapy:driver={radio.names[0]}`" if radio.kind == "soapy" and radio.names else None
    cells = (radio.title, name or f"`{radio.kind}:`", radio.duplex.value, _CLOCKS[radio.has_clock])
    return f"| {' | '.join((*cells, _buffers(radio), _habits(radio)))} |\n"


def page() -> str:
    before, _, rest = PAGE.read_text().partition(_START)
    head = "\n| radio | device | duplex | clock | samples in a buffer | quirks |\n" + "|---" * 6
    table = f"{head}|\n{''.join(map(_row, KNOWN))}\n"
    return before + _START + table + rest[rest.index(_END) :]


if __name__ == "__main__":
    PAGE.write_text(page())
