# SPDX-License-Identifier: GPL-3.0-or-later
"""Measure a recording of fading gains, and say whether it agrees with theory.

Record a fading source, a channel's gain output, or any fader fed a constant. The Doppler, K,
spectrum and noise are found; state any of the first three, or Nakagami's m, to compare with that
instead. The file is read in pieces, so it may be larger than memory. The exit status is 1 if no
figure could be measured, and else 0, whatever the verdict.
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..analysis.fit import fit
from ..analysis.least_squares import Fit
from ..analysis.report import Analysis, Expected, Report
from ..analysis.survey import Survey
from ..analysis.verdict import judge
from ..design.margins import MAX_LAGS
from ..design.spectra import SPECTRUM_NAMES, Spectrum
from ..recordings.recording import Recording
from ..support import checks
from ..support.checks import Array
from ..support.files import check_writable
from . import analyze_output, output
from .flags import options, recordings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="the recording, or - for standard input")
    recordings.add_input(parser)
    parser.add_argument("--channel", type=int, help="of several, from 0 (default: each in turn)")
    group = parser.add_argument_group("theory", "What to compare with; by default what is found.")
    group.add_argument("--doppler-hz", type=float, help="in cycles a sample if there is no rate")
    group.add_argument("--k-factor", type=float, help="Rice's K, linear; 0 for Rayleigh")
    group.add_argument("--m", type=float, default=1.0, help="Nakagami's m, in place of a K")
    group.add_argument("--los-doppler-ratio", type=float, help="line of sight's shift / Doppler")
    group.add_argument("--spectrum", help=", ".join(SPECTRUM_NAMES))
    parser.add_argument("--lags", type=int, default=200, help="about 20 to a period (default 200)")
    parser.add_argument("--plot", metavar="PNG", help="draw a page of plots to this file")
    options.add_json(parser)


def run(arguments: argparse.Namespace) -> int:
    lags = checks.integer("--lags", arguments.lags, 1, MAX_LAGS)
    with recordings.open_input(arguments.file, arguments) as recording:
        channels = _channels(recording, arguments.channel)
        rate = recording.header.samp_rate
        pages = _pages(arguments.plot, channels)
        for page in pages.values():
            recording.check_is_not(page)
            check_writable(page)
        reports = _measure(recording, channels, _expected(arguments, rate), lags)

    documents, texts = [], []
    for channel, report in zip(channels, reports, strict=True):
        verdict = judge(report)
        title = recording.name + (f", channel {channel}" if recording.header.channels > 1 else "")
        if pages:
            analyze_output.draw(pages[channel], title, report, verdict, rate)
        documents.append({"channel": channel} | analyze_output.document(report, verdict, rate))
        texts.append(analyze_output.text(title, report, verdict, rate))
        if not report.is_measured:
            print(f"gr_fading analyze: {title}: {report.envelope.state}", file=sys.stderr)
    if arguments.json:
        print(output.to_json(documents[0] if len(channels) == 1 else {"channels": documents}))
    else:
        print("\n\n".join(texts))
    return 0 if any(each.is_measured for each in reports) else 1


def _channels(recording: Recording, chosen: int | None) -> list[int]:
    header = recording.header
    if header.is_audio:
        raise ValueError(
            f"{recording.name} holds real samples, such as audio, and gains are complex; "
            "record a channel's gain output, or pass a constant through it as I and Q"
        )
    if chosen is None:
        return list(range(header.channels))
    return [checks.integer("--channel", chosen, 0, header.channels - 1)]


def _pages(plot: str | None, channels: list[int]) -> dict[int, str]:
    if not plot or len(channels) == 1:
        return dict.fromkeys(channels, plot) if plot else {}
    path = Path(plot)
    return {each: str(path.with_stem(f"{path.stem}-{each}")) for each in channels}


def _expected(arguments: argparse.Namespace, samp_rate: float | None) -> Expected:
    rate = 1.0 if samp_rate is None else checks.real("--samp-rate", samp_rate, 1e-9, 1e15)
    fm = None
    if arguments.doppler_hz is not None:
        why = " (half the sample rate)" if samp_rate else " without --samp-rate"
        fm = checks.real("--doppler-hz", arguments.doppler_hz, 1e-12 * rate, rate / 2, why) / rate
    spectrum = None if arguments.spectrum is None else Spectrum.of(arguments.spectrum)
    return Expected(fm, arguments.k_factor, arguments.los_doppler_ratio, spectrum, arguments.m)


def _measure(
    recording: Recording, channels: list[int], expected: Expected, lags: int
) -> list[Report]:
    fits: list[Fit | None] = [None] * len(channels)
    if recording.is_seekable:
        surveys = [Survey()] * len(channels)
        for rows in _pieces(recording, channels):
            surveys = [each.after(row) for each, row in zip(surveys, rows, strict=True)]
        fits = [fit(each.scales(), expected.spectrum) for each in surveys]
    elif expected.fm is None:
        raise ValueError("a pipe cannot be read twice, so --doppler-hz is needed")
    analyses = [Analysis(expected, lags, each) for each in fits]
    for rows in _pieces(recording, channels):
        for each, row in zip(analyses, rows, strict=True):
            each.update(row)
    return [each.report() for each in analyses]


def _pieces(recording: Recording, channels: list[int]) -> Iterator[list[Array]]:
    """The whole recording, as a row for each of `channels`."""
    samples = 0
    with output.progress(recording.samples, "S") as bar:
        for chunk in map(np.atleast_2d, recording.chunks()):
            rows = [np.ascontiguousarray(chunk[each]) for each in channels]
            for row in rows:
                if not np.isfinite(row.view(np.float32)).all():  # far quicker than as complex
                    place = samples + np.isfinite(row).argmin()
                    raise ValueError(f"{recording.name}: sample {place} is not finite")
            yield rows
            samples += chunk.shape[1]
            bar.update(chunk.shape[1])
