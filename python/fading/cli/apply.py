# SPDX-License-Identifier: GPL-3.0-or-later
"""Send a recording or a pipe through a channel, in constant memory.

  gr_fading apply in.wav out.wav --profile CCIR520_poor --snr-db 0 --snr-bandwidth-hz 3000
  gr_fading apply in.cu8 out.sigmf --samp-rate 1.92M --profile EVA --doppler-hz 70
  gr_fading apply in.wav out.wav --profile awgn --clock-offset-ppm 100
  gr_fading apply in.wav 'out_{snr_db}_{trial}.wav' --profile MPP --snr-db=-6,0,6 --trials 20

IN and OUT are WAV, SigMF, .npy, File Meta or raw samples, by their names; - is a pipe. A mono WAV
is audio, and a stereo one is I and Q. The summary gives the level and the SNR that were delivered.
"""

import argparse
import warnings
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import Any

from ..analysis.level import InputLevel
from ..applying.job import Job
from ..applying.passes import Passes
from ..applying.recipe import Recipe
from ..channel.schedules import naming
from ..recordings import target
from ..recordings.recording import Recording
from ..support.files import check_not_an_input, check_writable
from . import apply_output, apply_recipe, output, sweep, sweep_workers
from .apply_recipe import AUTO
from .flags import impairments, numbers, options, recordings, short_help

_progress = partial(output.progress, unit="S")
_USUAL = {
    "--profile NAME": "a standard channel or your own file; `gr_fading profiles` lists them",
    "--doppler-hz HZ": "the maximum Doppler shift, unless the profile has its own",
    "--snr-db DB": "adds noise; a list makes a sweep",
    "--snr-bandwidth-hz HZ": "the band in which the SNR counts the noise (default: all of it)",
    "--samp-rate RATE": "for raw samples, as in 1.92M",
    "--backoff-db DB": "lowers the output so that fading peaks do not clip; auto finds the least",
    "--clock-offset-ppm PPM": "how fast the receiver's clock runs",
    "--seed SEED": "an integer (default 0), or random",
    "--trials N": "so many outputs, with seeds that count up",
    "--align": "takes the channel's latency out",
}
_SWEPT = (lambda text: [*map(numbers.number, text.split(","))], "A list makes a sweep.")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a file, or - for standard input")
    parser.add_argument(
        "output",
        metavar="OUT",
        help="a file, or - for standard output; a sweep fills in {snr_db}, {clock_offset_ppm}, "
        "{trial} and {seed}",
    )
    parser.add_argument(
        "--output-format",
        type=recordings.file_format,
        default=(None, None),
        metavar="FORMAT",
        help="as --format, or wav, sigmf, npy, raw (default: by the name, else as the input)",
    )
    parser.add_argument("--align", action="store_true", help="take the channel's latency out again")
    parser.add_argument("--trials", type=int, help="outputs for each SNR, with seeds that count up")
    parser.add_argument(
        "--snr-at",
        choices=("input", "output"),
        help="set the noise against the signal's mean over all fading (input, the default), or "
        "against this file's own faded signal (output)",
    )
    parser.add_argument(
        "--like", metavar="SIGMF", help="take the whole channel from an earlier SigMF output"
    )
    options.add_json(parser)
    recordings.add_input(parser)
    options.add_antennas(parser)
    options.add_channel(
        parser,
        snr_db=_SWEPT,
        backoff_db=(
            lambda text: AUTO if text.lower() == AUTO else numbers.number(text),
            f"{AUTO} finds the least that does not clip.",
        ),
    )
    impairments.add_arguments(parser, clock_offset_ppm=_SWEPT)
    short_help.use(parser, "IN OUT [flags]", _USUAL)


def run(arguments: argparse.Namespace) -> None:
    record = apply_recipe.record_from(arguments)
    with ExitStack() as stack:
        with naming(f"with the rate and the antennas of {arguments.like}" if record else None):
            recording = stack.enter_context(recordings.open_input(arguments.input, arguments))
        recipe = record.recipe if record else apply_recipe.recipe_from(recording, arguments)
        apply_recipe.check_fits(recipe, recording, arguments)
        points = sweep.points_from(arguments, recipe)
        read = recording.files | options.files_read(arguments) | (record.files if record else {})
        targets = [_target(each.name, recording, recipe, arguments, read) for each in points]
        for snr_db in {each.snr_db for each in points}:  # a bad value need not wait for a pass
            recipe.but(snr_db=snr_db).quiet_channel()
        for ppm in {each.clock_offset_ppm for each in points}:
            apply_recipe.check_impairments(recipe.with_clock_offset(ppm))

        passes = Passes(recording, _progress)
        measures = recipe.mentions("snr_db") and "input_db" not in recipe.arguments
        if measures and recording.is_seekable and not record:
            recipe = passes.with_input_level(recipe)
        jobs = [
            Job(
                recipe.but(snr_db=point.snr_db)
                .with_clock_offset(point.clock_offset_ppm)
                .for_trial(point.trial),
                goal,
                snr_at_output=arguments.snr_at == "output",
                finds_backoff=arguments.backoff_db == AUTO,
            )
            for point, goal in zip(points, targets, strict=True)
        ]
        if sweep.is_wanted(arguments):
            level = passes.level() if recipe.has_noise() else None
            as_text = output.to_json if arguments.json else apply_output.table
            sweep_workers.run(
                points,
                lambda index: _in_a_worker(jobs[index], arguments, level),
                lambda rows: print(as_text(rows)),
            )
        else:
            figures = jobs[0].run(passes, recording.header)
            print(output.to_json(figures) if arguments.json else apply_output.summary(figures))


def _in_a_worker(job: Job, arguments: argparse.Namespace, level: InputLevel | None) -> Any:
    """It opens the input anew, because a fork would share the place in it."""
    with ExitStack() as stack:
        with warnings.catch_warnings():  # they have been given once
            warnings.simplefilter("ignore")
            recording = stack.enter_context(recordings.open_input(arguments.input, arguments))
        return job.run(Passes(recording, _progress, level), recording.header)


def _target(
    name: str, recording: Recording, recipe: Recipe, arguments: argparse.Namespace, read: Any
) -> target.Target:
    antennas = replace(recording.header, channels=recipe.arguments.get("n_rx", 1))
    goal = target.choose(name, antennas, *arguments.output_format)
    for path in goal.files:
        check_not_an_input(path, read)
        check_writable(path)
    return goal
