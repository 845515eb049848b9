# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure a radio's delay, gain, offset and losses through a cable.

  gr_fading loopback --output soapy:driver=plutosdr --samp-rate 1.92M \\
      --tx-freq-hz 915M --tx-gain-db 40 --rx-gain-db 20

Join the transmitter to the receiver with a cable and an attenuator of 30 dB or more, and use no
antenna: the signal is half as wide as the sample rate, which doubles until samples are lost.
The radios are set, checked and stopped as by `emulate`, and nothing is sent unless --tx-freq-hz
and --tx-gain-db are both given. --rx-freq-hz is --tx-freq-hz, unless you give it.
"""

import argparse
import signal
from functools import partial
from typing import TYPE_CHECKING, Any

from ..emulator import devices
from ..emulator.scenario import is_device
from ..support import checks
from . import output
from .flags import options
from .flags.numbers import radio_frequency

if TYPE_CHECKING:
    from ..emulator.loopback.rates import Rung
    from ..emulator.loopback.trial import Trial

_RATE_RANGE = (1e3, 1e9)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--output", help="the transmitter: uhd:ARGS or soapy:ARGS")
    parser.add_argument("--input", help="the receiver, if it is another radio")
    parser.add_argument(
        "--samp-rate", type=radio_frequency, required=True, help="to measure at, as in 1.92M"
    )
    parser.add_argument(
        "--max-samp-rate",
        type=radio_frequency,
        metavar="RATE",
        help="try no higher rate than this; by default, go on until one fails",
    )
    parser.add_argument("--duration-s", type=float, default=2.0, help="at each rate; default 2")
    options.add_json(parser)
    devices.add_arguments(parser)


def run(arguments: argparse.Namespace) -> int:
    from ..emulator.loopback import rates, trial  # they need ZeroMQ

    samp_rate = checks.real("--samp-rate", arguments.samp_rate, *_RATE_RANGE)
    highest = _RATE_RANGE[1]
    if arguments.max_samp_rate is not None:
        highest = checks.real("--max-samp-rate", arguments.max_samp_rate, samp_rate, highest)
    duration_s = checks.real("--duration-s", arguments.duration_s, 0.1, 3600)
    bench = trial.Bench(*_ends(arguments), _settings(arguments), duration_s)
    # A shell starts a background job with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    first = trial.run(bench, samp_rate)
    if not arguments.json:
        print(_summary(first), flush=True)
    rungs = rates.search(first, samp_rate, highest, partial(trial.run, bench))
    best = max((each.samp_rate for each in rungs if each.holds), default=None)
    if arguments.json:
        found = {"highest_samp_rate": best, "rates": list(map(_rung_figures, rungs))}
        print(output.to_json(_figures(first) | found))
    else:
        print(f"\n{_table(rungs)}\n\n{_verdict(best, rungs)}")
    return 0 if best else 1


def _ends(arguments: argparse.Namespace) -> tuple[str, str]:
    """The receiver and the transmitter."""
    if arguments.input is None and arguments.output is None:
        raise ValueError("give the radio, as in --output uhd:type=b200")
    for flag, description in (("--input", arguments.input), ("--output", arguments.output)):
        if description is not None and not is_device([description]):
            raise ValueError(f"{flag} must start with uhd: or soapy:, got {description!r}")
    return arguments.input or arguments.output, arguments.output or arguments.input


def _settings(arguments: argparse.Namespace) -> dict[str, Any]:
    given = devices.settings_from(arguments)
    return {"rx_freq_hz": given.get("tx_freq_hz")} | given


def _figures(trial: "Trial") -> dict[str, Any]:
    return {
        "samp_rate": trial.samp_rate,
        **trial.findings._asdict(),
        "stated_delay_s": trial.stated_delay_s,
        "delay_doubt_s": trial.delay_doubt_s,
        **trial.counts,
    }


def _rung_figures(rung: "Rung") -> dict[str, Any]:
    figures = _figures(rung.trial) if rung.trial else {"samp_rate": rung.samp_rate}
    return figures | {"holds": rung.holds, "failure": rung.failure}


def _losses(trial: "Trial") -> str:
    faults = (f"{name.replace('_', ' ')} {count:.0f}" for name, count in trial.faults().items())
    return ", ".join(faults) or "none"


def _summary(trial: "Trial") -> str:
    found, rate = trial.findings, trial.samp_rate
    delay = f"{1e3 * found.delay_s:.4f} ms ({found.delay_s * rate:.2f} samples)"
    if found.delay_steps:
        delay += (
            f", from {1e3 * found.shortest_delay_s:.4f} to {1e3 * found.longest_delay_s:.4f} ms"
        )
    stated = f"{1e3 * trial.stated_delay_s:g} ms"
    if trial.delay_doubt_s:
        stated += f", with an uncertainty of {1e3 * trial.delay_doubt_s:.3g} ms"
    lines = {
        "sample rate": f"{rate / 1e6:.9g} MS/s",
        "delay": delay,
        "stated delay": stated,
        "delay's drift": f"{found.delay_drift_ppm:+.2f} ppm",
        "gain": f"{found.gain_db:+.2f} dB",
        "frequency offset": f"{found.frequency_offset_hz:+.2f} Hz",
        "SNR": f"{found.snr_db:.1f} dB",
        "losses": _losses(trial),
    }
    return "\n".join(f"{name + ':':18}{text}" for name, text in lines.items())


def _table(rungs: "list[Rung]") -> str:
    rows = [
        [
            f"{each.samp_rate / 1e6:.9g}",
            f"{1e3 * each.trial.findings.delay_s:.4f}",
            f"{1e3 * each.trial.stated_delay_s:g}",
            f"{each.trial.findings.gain_db:+.2f}",
            _losses(each.trial),
        ]
        for each in rungs
        if each.trial
    ]
    return output.table(["MS/s", "delay, ms", "stated, ms", "gain, dB", "losses"], rows)


def _verdict(best: float | None, rungs: "list[Rung]") -> str:
    lines = [
        f"at {each.samp_rate / 1e6:.9g} MS/s: {each.failure}" for each in rungs if each.failure
    ]
    if best is None:
        return "\n".join([*lines, "no rate held; raise --tx-delay-s, or lower --samp-rate"])
    untried = "; no higher one was tried" if rungs[-1].holds else ""
    return "\n".join([*lines, f"the highest rate that held is {best / 1e6:.9g} MS/s{untried}"])
