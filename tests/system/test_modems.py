# SPDX-License-Identifier: GPL-3.0-or-later
"""Modems that others wrote, through the command as a user runs it."""

import ctypes.util
import re
import shlex
import shutil
import sys

from scipy.stats import binom

from tests.support import ROOT, need, run

EXAMPLES = ROOT / "examples"


def test_codec2s_datac3_gets_its_published_74_packets_of_100(tmp_path):
    need(ctypes.util.find_library("codec2"), "libcodec2")
    modem = [sys.executable, EXAMPLES / "codec2_modem.py"]
    # Short gaps, because the receiver is slowest while it searches.
    sent = run(*modem, "send", "DATAC3", 100, "--gap-s", 0.2, text=False).stdout
    (tmp_path / "in.wav").write_bytes(sent)
    command = "apply in.wav out.wav --profile CCIR520_poor --snr-db 0 --snr-bandwidth-hz 3000"
    run("gr_fading", *command.split(), cwd=tmp_path)
    with (tmp_path / "out.wav").open("rb") as faded:
        received = int(run(*modem, "receive", "DATAC3", stdin=faded).stdout)
    # Three deviations and not the usual five, which would let 3 dB too little noise pass.
    least, most = binom.interval(0.997, 100, 0.74)
    assert least <= received <= most


def test_the_sweep_draws_minimodems_waterfall(tmp_path):
    """Non-coherent FSK at 300 baud in 3 kHz errs on exp(-5 SNR) / 2 of its bits at best.

    At -3 dB that is 4%, which spares one line of 200 bits in 4000; at 15 dB it is none.
    """
    need(shutil.which("minimodem"), "minimodem")
    send = "seq -f 'line %02g of the test' 30 | minimodem --tx -R 8000 -v 0.1 -f /dev/stdout 300"
    receive = "minimodem --rx -q -f /dev/stdin 300 | grep -ac 'line [0-9][0-9] of the test'"
    flags = "--packets 30 --snrs-db -3 15 --snr-bandwidth-hz 3k --profile awgn"
    script = [sys.executable, EXAMPLES / "modem_sweep.py"]
    printed = run(*script, send, receive, *flags.split(), cwd=tmp_path).stdout
    assert re.findall(r"(\d+) of 30", printed) == ["0", "30"]
    assert (tmp_path / "modem_sweep.png").read_bytes().startswith(b"\x89PNG")


def test_the_sweep_finds_the_clock_offset_that_codec2_cannot_follow(tmp_path):
    """DATAC0 searches 50 Hz either way. At 14.1 MHz, 3 ppm is 42 Hz and 7 ppm is 99."""
    need(ctypes.util.find_library("codec2"), "libcodec2")
    modem = shlex.join([sys.executable, str(EXAMPLES / "codec2_modem.py")])
    sides = [f"{modem} send DATAC0 2 --gap-s 0.3", f"{modem} receive DATAC0"]
    flags = "--packets 2 --snrs-db 20 --clock-offsets-ppm -3 7 --profile awgn --carrier-hz 14.1M"
    printed = run(sys.executable, EXAMPLES / "modem_sweep.py", *sides, *flags.split(), cwd=tmp_path)
    assert re.findall(r"(\S+) ppm: (\d) of 2", printed.stdout) == [("-3", "2"), ("7", "0")]
