# SPDX-License-Identifier: GPL-3.0-or-later
"""codec2's HF data modems, from libcodec2, as two commands for modem_sweep.py.

codec2_modem.py send DATAC3 100 > sent.wav     100 bursts of one packet each
codec2_modem.py receive DATAC3 < faded.wav     prints how many came through whole
"""

import argparse
import ctypes
import ctypes.util
import random
import sys
import wave
from typing import Any

MODES = {"DATAC0": 14, "DATAC1": 10, "DATAC3": 12}
SAMP_RATE = 8000


class Modem:
    """`call("nin")` is `freedv_nin(modem)`. Samples are 16-bit."""

    def __init__(self, mode: str) -> None:
        if not (name := ctypes.util.find_library("codec2")):
            sys.exit("libcodec2 is missing: apt install libcodec2-dev")
        self._library = ctypes.CDLL(name)
        self._library.freedv_open.restype = ctypes.c_void_p
        self._library.freedv_gen_crc16.restype = ctypes.c_uint16
        self._state = ctypes.c_void_p(self._library.freedv_open(MODES[mode]))
        self.packet_bytes = self.call("get_bits_per_modem_frame") // 8

    def call(self, name: str, *arguments: Any) -> int:
        return int(getattr(self._library, f"freedv_{name}")(self._state, *arguments))

    def burst(self, payload: bytes) -> bytes:
        check = self._library.freedv_gen_crc16(payload, len(payload))
        count = self.call("get_n_tx_modem_samples")
        samples = ctypes.create_string_buffer(2 * count)  # the other parts are shorter

        def part(name: str) -> bytes:
            size = 2 * self.call(name, samples)
            return samples.raw[:size]

        preamble = part("rawdatapreambletx")
        self.call("rawdatatx", samples, payload + check.to_bytes(2, "big"))
        return preamble + samples.raw + part("rawdatapostambletx")


def send(modem: Modem, packets: int, gap_s: float) -> None:
    gap = bytes(2 * round(gap_s * SAMP_RATE))
    draw = random.Random(0)
    bursts = [modem.burst(draw.randbytes(modem.packet_bytes - 2)) for _ in range(packets)]
    with wave.open(sys.stdout.buffer, "wb") as sound:
        sound.setparams((1, 2, SAMP_RATE, 0, "NONE", ""))
        sound.writeframes(gap.join([b"", *bursts, b""]))


def receive(modem: Modem) -> int:
    """The library gives only packets whose check sum is right."""
    modem.call("set_frames_per_burst", 1)
    packet, received = ctypes.create_string_buffer(modem.packet_bytes), set()
    with wave.open(sys.stdin.buffer, "rb") as sound:
        if sound.getparams()[:3] != (1, 2, SAMP_RATE):
            sys.exit(f"the modem takes one channel of 16 bits at {SAMP_RATE} S/s")
        while len(samples := sound.readframes(count := modem.call("nin"))) == 2 * count:
            if modem.call("rawdatarx", packet, samples):
                received.add(packet.raw)
    return len(received)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("side", choices=["send", "receive"])
    parser.add_argument("mode", choices=MODES, type=str.upper)
    parser.add_argument("packets", type=int, nargs="?", default=100)
    parser.add_argument("--gap-s", type=float, default=1, help="default 1, as codec2 measures")
    arguments = parser.parse_args()
    if arguments.side == "send":
        send(Modem(arguments.mode), arguments.packets, arguments.gap_s)
    else:
        print(receive(Modem(arguments.mode)))
