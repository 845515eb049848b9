# SPDX-License-Identifier: GPL-3.0-or-later
"""Packets received against SNR, for any modem that is two shell commands.

SEND writes its signal to standard output. RECEIVE reads the faded signal from standard input,
and ends by printing how many packets it got. Other flags go to `gr_fading apply`: the channel,
and for raw samples their format.

  modem_sweep.py "python3 codec2_modem.py send DATAC3 100" \\
      "python3 codec2_modem.py receive DATAC3" --packets 100 \\
      --snrs-db -4 -2 0 2 4 --profile CCIR520_poor --snr-bandwidth-hz 3000
"""

import argparse
import itertools
import json
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from scipy.stats import binomtest


def run(command: str | list[str], allowed: tuple[int, ...] = (0,), **streams: Any) -> str:
    streams.setdefault("stdout", subprocess.PIPE)
    done = subprocess.run(command, shell=isinstance(command, str), errors="replace", **streams)
    if done.returncode not in allowed:
        sys.exit(f"exit status {done.returncode} from: {command}")
    return str(done.stdout)


def received(command: str, faded: Path, packets: int) -> int:
    with faded.open("rb") as signal:
        words = run(command, (0, 1), stdin=signal).split()  # `grep -c` gives 1 if it counts none
    if not words or not words[-1].isdecimal() or int(words[-1]) > packets:
        sys.exit(f"RECEIVE must end by printing a count from 0 to {packets}, not {words[-1:]}")
    return int(words[-1])


def draw(path: str, title: str, counts: dict[float, int], packets: int) -> None:
    bounds = [binomtest(count, packets).proportion_ci() for count in counts.values()]
    figure = Figure((6.5, 4.2), layout="constrained")
    axes = figure.subplots()
    axes.plot(list(counts), [100 * each / packets for each in counts.values()], "o-")
    low, high = ([100 * each[side] for each in bounds] for side in (0, 1))
    axes.fill_between(list(counts), low, high, alpha=0.2, label=f"95% interval, {packets} packets")
    axes.set_title(title, fontsize="medium", wrap=True, parse_math=False)
    axes.set(xlabel="SNR (dB)", ylabel="packets received (%)", ylim=(-2, 102))
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    figure.savefig(path)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument("send", metavar="SEND")
    parser.add_argument("receive", metavar="RECEIVE")
    parser.add_argument("--packets", type=int, required=True, help="how many SEND sends")
    parser.add_argument("--snrs-db", type=float, nargs="+", default=range(-6, 13, 3))
    parser.add_argument("--trials", type=int, default=1, help="draws of the channel at each SNR")
    parser.add_argument("--plot", default="modem_sweep.png", help="default %(default)s")
    arguments, channel = parser.parse_known_args()
    if arguments.packets < 1 or any(each.startswith(("--snr-d", "--noise")) for each in channel):
        parser.error("give --packets from 1, and the noise by --snrs-db alone")

    counts = dict.fromkeys(sorted(set(arguments.snrs_db)), 0)
    with tempfile.TemporaryDirectory() as folder:
        sent = Path(folder, "sent")
        with sent.open("wb") as signal:
            run(arguments.send, stdout=signal)
        sweep = [f"--snr-db={','.join(map(str, counts))}", f"--trials={arguments.trials}"]
        apply = ["apply", str(sent), f"{folder}/faded_{{snr_db}}_{{trial}}", "--align", "--json"]
        rows = json.loads(run([sys.executable, "-m", "gnuradio.fading", *apply, *sweep, *channel]))
        packets = arguments.packets * arguments.trials
        for snr_db, trials in itertools.groupby(rows, lambda row: row["requested_snr_db"]):
            delivered = []
            for row in trials:
                counts[snr_db] += received(
                    arguments.receive, Path(row["output"]), arguments.packets
                )
                delivered.append(f"{row['snr_db']} dB")
            line = f"{snr_db:g} dB: {counts[snr_db]} of {packets}; delivered {', '.join(delivered)}"
            print(line, flush=True)
    draw(arguments.plot, shlex.join(channel), counts, packets)


if __name__ == "__main__":
    main()
