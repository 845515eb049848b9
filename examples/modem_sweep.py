# SPDX-License-Identifier: GPL-3.0-or-later
"""Packets received against SNR or clock offset, for any modem that is two shell commands.

SEND writes its signal to standard output. RECEIVE reads the faded signal from standard input,
and ends by printing how many packets it got. Other flags go to `gr_fading apply`: the channel,
and for raw samples their format.

  modem_sweep.py "python3 codec2_modem.py send DATAC3 100" \\
      "python3 codec2_modem.py receive DATAC3" --packets 100 \\
      --snrs-db -4 -2 0 2 4 --profile CCIR520_poor --snr-bandwidth-hz 3000

With --clock-offsets-ppm it draws them against those, with a curve for each SNR.
"""

import argparse
import json
import shlex
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from scipy.stats import binomtest

Counts = dict[tuple[float, float | None], int]
"""Packets, by SNR and clock offset."""


def run(command: str | list[str], allowed: tuple[int, ...] = (0,), **streams: Any) -> str:
    streams.setdefault("stdout", subprocess.PIPE)
    done = subprocess.run(command, shell=isinstance(command, str), errors="replace", **streams)
    if done.returncode not in allowed:
        sys.exit(f"exit status {done.returncode} from: {command}")
    return str(done.stdout)


def faded(sent: Path, arguments: argparse.Namespace, channel: list[str]) -> dict[Any, list[Any]]:
    """The figures of each trial's output, by SNR and clock offset."""
    name, flags = f"{sent.parent}/faded_{{trial}}", [f"--trials={arguments.trials}", *channel]
    swept = {"snr_db": arguments.snrs_db, "clock_offset_ppm": arguments.clock_offsets_ppm}
    for key, values in swept.items():
        if values:
            name += f"_{{{key}}}"
            flags.append(f"--{key.replace('_', '-')}={','.join(map(str, sorted(set(values))))}")
    apply = [sys.executable, "-m", "gnuradio.fading", "apply", str(sent), name, "--align", "--json"]
    found: dict[Any, list[Any]] = {}
    for row in json.loads(run([*apply, *flags])):
        ppm = row["impairments"]["clock_offset_ppm"] if arguments.clock_offsets_ppm else None
        found.setdefault((row["requested_snr_db"], ppm), []).append(row)
    return found


def received(command: str, faded: Path, packets: int) -> int:
    with faded.open("rb") as signal:
        words = run(command, (0, 1), stdin=signal).split()  # `grep -c` gives 1 if it counts none
    if not words or not words[-1].isdecimal() or int(words[-1]) > packets:
        sys.exit(f"RECEIVE must end by printing a count from 0 to {packets}, not {words[-1:]}")
    return int(words[-1])


def draw(path: str, title: str, counts: Counts, packets: int) -> None:
    has_clocks = any(ppm is not None for _, ppm in counts)
    curves: dict[str, dict[float | None, int]] = {}
    for (snr_db, ppm), count in counts.items():
        label = f"SNR {snr_db:g} dB" if has_clocks else "measured"
        curves.setdefault(label, {})[ppm if has_clocks else snr_db] = count
    figure = Figure((6.5, 4.2), layout="constrained")
    axes = figure.subplots()
    for label, curve in curves.items():
        bounds = [binomtest(count, packets).proportion_ci() for count in curve.values()]
        places: Any = list(curve)
        axes.plot(places, [100 * each / packets for each in curve.values()], "o-", label=label)
        low, high = ([100 * each[side] for each in bounds] for side in (0, 1))
        axes.fill_between(places, low, high, alpha=0.2)
    axes.set_title(title, fontsize="medium", wrap=True, parse_math=False)
    axes.set_xlabel("clock offset (ppm)" if has_clocks else "SNR (dB)")
    axes.set(ylabel="packets received (%)", ylim=(-2, 102))
    axes.grid(alpha=0.3)
    axes.legend(title=f"95% intervals, {packets} packets")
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
    parser.add_argument("--clock-offsets-ppm", type=float, nargs="+", default=[])
    parser.add_argument("--trials", type=int, default=1, help="draws of the channel at each SNR")
    parser.add_argument("--plot", default="modem_sweep.png", help="default %(default)s")
    arguments, channel = parser.parse_known_args()
    if arguments.packets < 1 or any(each.startswith(("--snr-d", "--noise")) for each in channel):
        parser.error("give --packets from 1, and the noise by --snrs-db alone")

    counts: Counts = {}
    packets = arguments.packets * arguments.trials
    with tempfile.TemporaryDirectory() as folder:
        sent = Path(folder, "sent")
        with sent.open("wb") as signal:
            run(arguments.send, stdout=signal)
        for point, trials in faded(sent, arguments, channel).items():
            paths = [Path(row["output"]) for row in trials]
            counts[point] = sum(received(arguments.receive, x, arguments.packets) for x in paths)
            place = f"{point[0]:g} dB" + ("" if point[1] is None else f", {point[1]:g} ppm")
            delivered = ", ".join(f"{row['snr_db']} dB" for row in trials)
            print(f"{place}: {counts[point]} of {packets}; delivered {delivered}", flush=True)
    draw(arguments.plot, shlex.join(channel), counts, packets)


if __name__ == "__main__":
    main()
