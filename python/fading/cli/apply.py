# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a recording or a pipe through a channel, in constant memory.

  gr_fading apply in.wav out.wav --profile CCIR520_poor --snr-db 0 --snr-bandwidth-hz 3000
  gr_fading apply in.cu8 out.sigmf --samp-rate 1.92M --profile EVA --doppler-hz 70

It reads and writes WAV, RF64, SigMF, .npy, GNU Radio's File Meta, and raw samples by their
extension. One real channel is audio, and a stereo WAV is I and Q. The output is as long as the
input, has the format that its name says or else the input's, and takes its name once it is
whole. Integers clip at full scale; --backoff-db leaves room for fading peaks.
"""

import argparse
import itertools
import json
import math
import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from .. import __version__
from ..analysis.level import measure_input_db
from ..analysis.occupancy import Occupancy
from ..channel.arrays import AudioChannel, Channel
from ..profiles import json_format
from ..recordings import target
from ..recordings.header import Header
from ..recordings.recording import Recording
from ..recordings.writing import Sink, writing
from ..support.checks import Array
from ..support.files import check_not_an_input, check_writable
from . import options, output, recordings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a file, or - for standard input")
    parser.add_argument("output", metavar="OUT", help="a file, or - for standard output")
    parser.add_argument(
        "--output-format",
        type=recordings.file_format,
        default=(None, None),
        metavar="FORMAT",
        help="as --format, or wav, sigmf, npy, raw (default: by the name, else as the input)",
    )
    parser.add_argument("--align", action="store_true", help="take the channel's latency out again")
    options.add_json(parser)
    recordings.add_input(parser)
    options.add_antennas(parser)
    options.add_channel(parser)


def run(arguments: argparse.Namespace) -> None:
    with recordings.open_input(arguments.input, arguments) as recording:
        source = recording.header
        wanted, changes = _settings(recording, arguments), options.schedule_from(arguments)
        channel = _channel(source, wanted, changes, arguments.schedule)
        antennas = replace(source, channels=wanted.get("n_rx", 1))
        goal = target.choose(arguments.output, antennas, *arguments.output_format)
        for path in goal.files:
            check_not_an_input(path, recording.files | options.files_read(arguments))
            check_writable(path)
        has_snr = _mentions("snr_db", wanted, changes)
        if "snr_bandwidth_hz" in wanted and not has_snr:
            warnings.warn("--snr-bandwidth-hz has no effect without --snr-db", stacklevel=1)
        if has_snr and "input_db" not in wanted and recording.is_seekable:
            wanted["input_db"] = _level_db(recording)
            channel = _channel(source, wanted, changes, arguments.schedule)

        skipped = channel.latency() if arguments.align else channel.batch_latency()
        occupancy = Occupancy()
        delay = channel.latency() - skipped
        with (
            writing(goal, delay, lambda: _record(wanted, changes, channel, delay)) as sink,
            output.progress(recording.samples, "S") as bar,
        ):
            for faded in _through(channel, recording, skipped, occupancy):
                sink.write(faded)
                bar.update(faded.shape[-1])

    if delay + skipped > channel.batch_latency() and not source.is_audio:  # fractional delays
        _warn_if_too_wide(occupancy, wanted)
    readings = channel.readings()
    if has_snr and readings["input_db"] is None:
        warnings.warn("the input was silent, so no noise was added; give --input-db", stacklevel=1)
    if channel.bypassed():
        readings |= {"noise_db": None, "snr_db": None}
    figures = {
        "samples": channel.position() - skipped,
        "latency_samples": delay,
        "over_full_scale": channel.over_full_scale(),
        "seed": channel.seed(),
        "bypassed": channel.bypassed(),
        "input_format": str(source),
        "output_format": str(goal.header),
        "samp_rate": source.samp_rate,
        **{name: readings[name] for name in ("input_db", "noise_db", "snr_db")},
        **_clipping(sink, wanted.get("backoff_db", 0.0)),
    }
    print(output.to_json(figures) if arguments.json else _text(figures, channel))


def _settings(recording: Recording, arguments: argparse.Namespace) -> dict[str, Any]:
    """The arguments of the channel."""
    header, antennas = recording.header, options.antennas_from(arguments)
    if header.samp_rate is None:
        raise ValueError(f"{recording.name} does not say its sample rate; give --samp-rate")
    wanted = options.channel_from(arguments)
    wanted["samp_rate"] = header.samp_rate
    paces = (wanted.get(name) for name in ("doppler_hz", "speed_kmh", "block_length"))
    if wanted["profile"].needs_doppler() and all(each is None for each in paces):
        raise ValueError(
            "give --doppler-hz, --speed-kmh, --block-length, or a --profile with a Doppler of "
            "its own; --doppler-hz 0 --k-factor inf does not fade"
        )
    if header.carrier_hz is not None:
        wanted["carrier_hz"] = header.carrier_hz
    if not header.is_audio:
        return wanted | {"n_tx": header.channels, "n_rx": header.channels} | antennas
    if antennas not in ({}, {"n_rx": 1}):
        raise ValueError(
            f"{recording.name} is audio; --n-rx, --correlation and --link need I and Q"
        )
    for name in wanted.keys() & {"bandwidth_hz", "max_latency_s", "threads"}:
        raise ValueError(f"{recording.name} is audio; --{name.replace('_', '-')} needs I and Q")
    return wanted


def _mentions(name: str, wanted: dict[str, Any], changes: list[Any]) -> bool:
    return any(isinstance(e, Mapping) and e.get(name) is not None for e in [wanted, *changes])


def _channel(
    header: Header, wanted: dict[str, Any], changes: list[Any], schedule_path: str | None
) -> Channel | AudioChannel:
    channel = (AudioChannel if header.is_audio else Channel)(**wanted)
    options.give_schedule(channel, changes, schedule_path)
    retunes = [
        {"at_sample": start + channel.latency() - channel.batch_latency(), "carrier_hz": carrier_hz}
        for (_, before_hz), (start, carrier_hz) in itertools.pairwise(header.carriers_hz())
        if carrier_hz != before_hz
    ]
    channel.schedule(retunes if _mentions("speed_kmh", wanted, changes) else [])
    return channel


def _level_db(recording: Recording) -> float:
    def pieces() -> Iterator[Array]:
        with output.progress(recording.samples, "S") as bar:
            for chunk in recording.chunks():
                yield chunk
                bar.update(chunk.shape[-1])

    if (level_db := measure_input_db(pieces())) is None:
        raise ValueError(f"{recording.name} is silent, so an SNR needs --input-db")
    return level_db


def _through(
    channel: Channel | AudioChannel, recording: Recording, skip: int, occupancy: Occupancy
) -> Iterator[Array]:
    tail = np.zeros((recording.header.channels, skip), np.float32)
    for chunk in itertools.chain(recording.chunks(), [tail]):
        occupancy.update(chunk)
        still_to_skip = max(0, skip - channel.position())
        yield channel.apply(chunk)[..., still_to_skip:]


def _warn_if_too_wide(occupancy: Occupancy, wanted: dict[str, Any]) -> None:
    rate = wanted["samp_rate"]
    band = max(0.8, wanted.get("bandwidth_hz", 0) / rate)
    if (share := occupancy.share_beyond(band)) > 0.01:
        needed = occupancy.band_holding(0.999) + 0.01
        cure = f"give --bandwidth-hz {min(needed, 0.98) * rate:.6g}" if band < 0.98 else ""
        if needed > 0.98:
            cure = f"{cure} or, better, raise the sample rate" if cure else "raise the sample rate"
        warnings.warn(
            f"{share:.1%} of the input's power lies beyond the {band * rate:.6g} Hz in which "
            f"delays are exact; {cure}",
            stacklevel=1,
        )


def _record(
    wanted: dict[str, Any], changes: list[Any], channel: Channel | AudioChannel, delay: int
) -> dict[str, Any]:
    """Enough to make the same channel again."""
    settings = {name: value for name, value in wanted.items() if value is not None} | {
        "model": repr(wanted["model"]),
    }
    record = {
        "version": __version__,
        "seed": settings.pop("seed"),
        "channel": settings,
        "schedule": changes,
        "latency_samples": delay,
        "input_db": channel.input_db(),
    }
    # Strict JSON has no infinity, which a K may be.
    text = json.dumps(record, default=lambda profile: json.loads(json_format.dump(vars(profile))))
    return dict(json.loads(text, parse_constant=lambda word: str(float(word))))


def _clipping(sink: Sink, backoff_db: float) -> dict[str, Any]:
    needed_db = None
    if sink.clipped:
        needed_db = math.ceil(10 * (backoff_db + sink.excess_db) + 1e-3) / 10
        warnings.warn(
            f"{sink.clipped} samples were clipped; it needed --backoff-db {needed_db:g}",
            stacklevel=1,
        )
    if sink.not_finite:
        warnings.warn(
            f"{sink.not_finite} samples were not finite, which integers cannot show", stacklevel=1
        )
    return {"clipped_samples": sink.clipped, "backoff_needed_db": needed_db}


def _text(figures: dict[str, Any], channel: Channel | AudioChannel) -> str:
    counts = ("samples", "latency_samples", "over_full_scale", "seed")
    lines = [
        ", ".join(f"{name.replace('_', ' ')}: {figures[name]}" for name in counts),
        f"read: {figures['input_format']}, at {figures['samp_rate']:.12g} S/s",
        f"wrote: {figures['output_format']}",
    ]
    if figures["bypassed"]:
        lines.append("the channel was bypassed at the end: no fading and no noise")
    labels = {"input_db": "input level", "noise_db": "noise", "snr_db": "SNR"}
    levels = [
        f"{text}: {round(figures[k], 2) or 0:.2f} dB"
        for k, text in labels.items()
        if figures[k] is not None
    ]
    if figures["snr_db"] is not None:
        band_hz = channel.snr_bandwidth_hz()
        levels[-1] += f" in {band_hz:.12g} Hz" if band_hz else " in the whole band"
        if gain_db := channel.readings()["gain_db"]:
            levels[-1] += f", or {figures['snr_db'] + gain_db:.2f} dB after the gain"
    return "\n".join([*lines, ", ".join(levels)] if levels else lines)
