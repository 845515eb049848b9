# SPDX-License-Identifier: GPL-3.0-or-later
"""Stream an IQ recording through a channel, in constant memory.

The output is as long as the input, and takes its name only once it is whole. int16 samples
have full scale at 32768 and are clipped there; --backoff-db leaves room for fading peaks.
"""

import argparse
import itertools
import sys
from collections.abc import Iterator
from contextlib import nullcontext

import numpy as np

from .._checks import Array
from .._files import replacing
from ..channel import Channel
from ..recordings.encoding import CF32
from . import options, output, recordings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a file, or - for standard input")
    parser.add_argument("output", metavar="OUT", help="a file, or - for standard output")
    parser.add_argument("--output-format", type=recordings.file_format, default=(None, None))
    recordings.add_input(parser)
    parser.add_argument("--align", action="store_true", help="take the channel's latency out again")
    options.add_json(parser)
    options.add_channel(parser)


def run(arguments: argparse.Namespace) -> None:
    if arguments.output.lower().endswith(".npy"):
        raise ValueError("the output is raw samples, so its name must not end in .npy")
    to_pipe = arguments.output == "-"
    with recordings.open_input(arguments.input, arguments) as recording:
        header = recording.header
        if header.is_audio or header.channels > 1 or header.samp_rate is None:
            raise ValueError(f"{recording.name} must be I and Q of one antenna, with --samp-rate")
        arguments.samp_rate = header.samp_rate
        channel = Channel(**options.channel_from(arguments))
        channel.schedule(options.schedule_from(arguments))
        skipped = channel.latency() if arguments.align else 0
        encoding = arguments.output_format[1] or arguments.format[1] or CF32
        recording.check_is_not(arguments.output)
        with (
            nullcontext(sys.stdout.buffer) if to_pipe else replacing(arguments.output) as stream,
            output.progress(recording.samples, "S") as bar,
        ):
            for faded in _through(channel, recording.chunks(), skipped):
                values = faded.view(np.float32)
                if encoding.kind != "f":
                    values = np.nan_to_num(values).clip(*encoding.limits)
                stream.write(encoding.encode(values).data)
                bar.update(faded.size)
            stream.flush()

    figures = {
        "samples": channel.position() - skipped,
        "latency_samples": channel.latency() - skipped,
        "over_full_scale": channel.over_full_scale(),
        "seed": channel.seed(),
    }
    text = ", ".join(f"{name.replace('_', ' ')}: {value}" for name, value in figures.items())
    print(
        output.to_json(figures) if arguments.json else text,
        file=sys.stderr if to_pipe else sys.stdout,
    )


def _through(channel: Channel, chunks: Iterator[Array], skipped: int) -> Iterator[Array]:
    for chunk in itertools.chain(chunks, [np.zeros(skipped, np.complex64)]):
        still_to_skip = max(0, skipped - channel.position())
        yield channel.apply(chunk)[still_to_skip:]
