# SPDX-License-Identifier: GPL-3.0-or-later
"""From the flags of `apply` to a recipe, and the checks that they suit the input."""

import argparse
import warnings

from ..applying.recipe import Recipe
from ..applying.record import Record
from ..impairing.settings import IMPAIRMENTS
from ..recordings.recording import Recording
from ..support.checks import as_flag
from . import sweep
from .flags import impairments, options

AUTO = "auto"


def record_from(arguments: argparse.Namespace) -> Record | None:
    """That of --like. It also fills in the flags that a raw input needs."""
    if arguments.like is None:
        return None
    others = [name for name in ("snr_at", "align", "carrier_hz") if getattr(arguments, name)]
    given = options.flags_given(
        arguments, options.add_channel, options.add_antennas, impairments.add_arguments
    )
    for name in [*given, *others]:
        raise ValueError(f"--like gives the whole channel, so it takes no {as_flag(name)}")
    record = Record(arguments.like)
    recorded = record.recipe.arguments
    arguments.samp_rate = arguments.samp_rate or recorded["samp_rate"]
    arguments.n_tx = arguments.n_tx or recorded.get("n_tx")
    arguments.audio = arguments.audio or "n_tx" not in recorded
    return record


def recipe_from(recording: Recording, arguments: argparse.Namespace) -> Recipe:
    """For the first SNR and clock offset, and before any back-off has been found."""
    header, antennas = recording.header, options.antennas_from(arguments)
    if header.samp_rate is None:
        raise ValueError(f"{recording.name} does not say its sample rate; give --samp-rate")
    wanted = options.channel_from(arguments, header.carrier_hz)
    wanted["samp_rate"] = header.samp_rate
    if "snr_db" in wanted:
        wanted["snr_db"] = wanted["snr_db"][0]
    if wanted.get("backoff_db") == AUTO:
        del wanted["backoff_db"]
    paces = (wanted.get(name) for name in ("doppler_hz", "speed_kmh", "block_length"))
    if wanted["profile"].needs_doppler() and all(each is None for each in paces):
        raise ValueError(
            "give --doppler-hz, --speed-kmh, --block-length, or a --profile with a Doppler of "
            "its own; --profile awgn does not fade"
        )
    if header.carrier_hz is not None:
        wanted["carrier_hz"] = header.carrier_hz
    if not header.is_audio:
        n_tx, n_rx = wanted["profile"].antennas() or (header.channels, header.channels)
        if n_tx != header.channels:
            raise ValueError(
                f"the profile sends from {n_tx} antenna(s), but {recording.name} has "
                f"{header.channels}; a raw file's are given by --n-tx"
            )
        wanted |= {"n_tx": n_tx, "n_rx": n_rx} | antennas
    elif antennas not in ({}, {"n_rx": 1}):
        raise ValueError(
            f"{recording.name} is audio; --n-rx, --correlation and --link need I and Q"
        )
    elif for_iq := wanted.keys() & {"bandwidth_hz", "max_latency_s", "threads"}:
        raise ValueError(f"{recording.name} is audio; {as_flag(min(for_iq))} needs I and Q")
    changes = options.schedule_from(arguments, header.carrier_hz)
    for name in {key for each in changes for key in each} & (IMPAIRMENTS.keys() - {"carrier_hz"}):
        raise ValueError(f"{arguments.schedule}: {name} cannot be scheduled; give {as_flag(name)}")
    faults = impairments.given(arguments)
    if "clock_offset_ppm" in faults:
        faults["clock_offset_ppm"] = faults["clock_offset_ppm"][0]
        faults.setdefault("carrier_hz", wanted.get("carrier_hz"))
    recipe = Recipe(
        wanted,
        changes,
        is_aligned=arguments.align,
        schedule_name=arguments.schedule,
        impairments=faults,
    )
    if "snr_bandwidth_hz" in wanted and not recipe.has_noise():
        warnings.warn("--snr-bandwidth-hz has no effect without --snr-db", stacklevel=1)
    return recipe.following(header)


def check_fits(recipe: Recipe, recording: Recording, arguments: argparse.Namespace) -> None:
    header, wanted = recording.header, recipe.arguments
    inputs = None if header.is_audio else header.channels
    if (header.samp_rate, inputs) != (wanted["samp_rate"], wanted.get("n_tx")):
        kind = f"I and Q from {wanted['n_tx']} antenna(s)" if "n_tx" in wanted else "audio"
        raise ValueError(
            f"{arguments.like} was made from {kind} at {wanted['samp_rate']:.12g} S/s, but "
            f"{recording.name} is {header} at {header.samp_rate:.12g} S/s"
        )
    if arguments.snr_at and not recipe.mentions("snr_db"):
        raise ValueError("--snr-at goes with --snr-db")
    is_file = recording.is_seekable
    for flag, is_given, its_settings in (
        ("--snr-at output", arguments.snr_at == "output", {"input_db", "measure_input"}),
        (f"--backoff-db {AUTO}", arguments.backoff_db == AUTO, {"backoff_db"}),
    ):
        for name in its_settings & {key for each in recipe.changes if is_given for key in each}:
            raise ValueError(f"{flag} cannot go with a schedule that has {name}")
        if is_given and not is_file:
            raise ValueError(f"{flag} reads the input twice; save it to a file first")
    if sweep.is_wanted(arguments) and (not is_file or arguments.input == "-"):
        raise ValueError("a sweep reads the input for each output; give it as a file's name")


def check_impairments(recipe: Recipe) -> None:
    try:
        recipe.radio(is_quiet=True)
    except ValueError as error:
        cure = "; to resample alone, give --no-carrier-shift" * ("shifts a carrier" in str(error))
        raise ValueError(f"{error}{cure}") from None
