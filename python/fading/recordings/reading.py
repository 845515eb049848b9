# SPDX-License-Identifier: GPL-3.0-or-later
"""Opening a recording: its header decides, and what the user says must agree with it."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from .._kernel import MAX_ANTENNAS
from . import signatures, tuning
from .encoding import CF32, Encoding, encoding_named
from .formats import file_meta, npy, raw, sigmf, wav
from .header import Header
from .recording import Recording
from .signatures import ARCHIVE, FILE_META, NPY, OURS, RAW, WAV
from .source import Source
from .storage import CHUNK_BYTES, Opened

_USUAL_AUDIO_RATE = 96e3
_PIPE_HOLDS_S = 0.025  # the system may round this up to twice as much


@dataclass(frozen=True)
class Stated:
    """What the user says of a recording, by the flags --format, --audio and so on."""

    container: str | None = None
    encoding: Encoding | None = None
    is_audio: bool = False
    channels: int | None = None
    samp_rate: float | None = None
    carrier_hz: float | None = None


@contextmanager
def open_recording(path: str, stated: Stated | None = None) -> Iterator[Recording]:
    """The recording at `path`, or on standard input for "-". Raises ValueError with the cause."""
    stated = stated or Stated()
    with ExitStack() as stack:
        notes: list[str] = []
        opened = _open(path, stated, stack, notes)
        name = opened.sources[0].name
        if opened.header.samples == 0:
            raise ValueError(f"{name} is empty")
        header = _in_antennas(name, opened.header, stated, notes)
        _check_flags(name, header, stated)
        header = tuning.tuned(name, header, stated.samp_rate, stated.carrier_hz, notes)
        recording = Recording(name, header, opened, notes)
        if recording.is_seekable:
            _look_at_the_start(recording, is_paired=header.encoding != opened.header.encoding)
        elif header.samp_rate and header.samp_rate > 0:
            held = _PIPE_HOLDS_S * header.samp_rate * header.frame_bytes
            opened.sources[0].widen(int(min(held, 2 * CHUNK_BYTES)))
        yield recording


def _open(path: str, stated: Stated, stack: ExitStack, notes: list[str]) -> Opened:
    if path != "-":
        if meta := sigmf.metadata_beside(Path(path)):
            if meta.exists() or not Path(path).exists():
                return sigmf.read_pair(meta, stack)
            if not stated.encoding:
                raise ValueError(f"{path} needs {meta} beside it; without that, give --format")
        if headers := file_meta.headers_beside(Path(path)):
            return file_meta.read_detached(headers, stack)
    source = Source(path, stack)
    container = signatures.container_of(source)
    if container == WAV:
        return wav.read(source, stack)
    if container == NPY:
        return npy.read(source)
    if container == ARCHIVE:
        return sigmf.read_archive(source)
    if container == FILE_META:
        return file_meta.read(source)
    return raw.read(source, _raw_encoding(source, stated, notes), stated.channels or 1)


def _raw_encoding(source: Source, stated: Stated, notes: list[str]) -> Encoding:
    path = source.path or Path()
    named = encoding_named(path.suffix[1:])
    if not stated.encoding:
        promised = OURS.get(path.suffix.lower(), RAW)
        if promised != RAW:
            raise ValueError(
                f"{source.name} has no {promised} header; if it is raw samples, give --format"
            )
        if what := signatures.foreign_by_name(path):
            raise ValueError(
                f"{source.name} is {what} by its name, which is not read here; "
                "if it is raw samples, give --format"
            )
    encoding = stated.encoding or named or replace(CF32, is_complex=None)
    encoding = encoding.settled(
        not stated.is_audio and (not named or named.is_complex is not False)
    )
    is_open = (stated.encoding or named or CF32).is_complex is None and not (
        named and named.is_complex
    )
    if is_open and encoding.is_complex and (stated.samp_rate or 0) <= _USUAL_AUDIO_RATE:
        notes.append(f"taking {source.name} as I and Q; if it is audio, give --audio")
    if named and named.settled(encoding.is_complex) != encoding:
        notes.append(f"taking {source.name} as {encoding}, as the flags say, despite its name")
    return encoding


def _in_antennas(name: str, header: Header, stated: Stated, notes: list[str]) -> Header:
    """One real channel is audio; more are I and Q, in pairs."""
    real = header.channels if header.is_audio else 0
    if real > 1:
        if stated.is_audio or real % 2:
            raise ValueError(
                f"{name} has {real} real channels, but audio has one, and I and Q come in pairs; "
                "`sox IN.wav OUT.wav remix 1` takes one out of a WAV"
            )
        encoding = replace(header.encoding, is_complex=True)
        header = replace(header, encoding=encoding, channels=real // 2)
        what = "is stereo" if real == 2 and header.container == WAV else f"has {real} real channels"
        antennas = f" of {real // 2} antennas" if real > 2 else ""
        notes.append(f"{name} {what}: taking its channels as I and Q{antennas}")
    elif header.container == FILE_META and header.channels > 1:
        notes.append(f"{name} holds vectors of {header.channels}: taking them as antennas")
    if header.channels > MAX_ANTENNAS:
        raise ValueError(f"{name} has {header.channels} channels; the most is {MAX_ANTENNAS}")
    return header


def _check_flags(name: str, header: Header, stated: Stated) -> None:
    def contradiction(flag: str, fact: object) -> ValueError:
        return ValueError(f"{flag} contradicts {name}, which is {fact}")

    encoding = header.encoding
    if stated.container and not signatures.is_like(stated.container, header.container):
        raise contradiction(f"--format {stated.container}", header)
    if stated.encoding and stated.encoding.settled(encoding.is_complex) != encoding:
        raise contradiction(f"--format {stated.encoding}", header)
    if stated.is_audio and not header.is_audio:
        raise contradiction("--audio", header)
    if stated.channels and stated.channels != header.channels:
        raise contradiction(f"--n-tx {stated.channels}", f"of {header.channels} antenna(s)")


def _look_at_the_start(recording: Recording, is_paired: bool) -> None:
    """So that a file in another format stops here, before anything is made of it."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # they come again when it is read
        start = next(recording.chunks())
    if is_paired and start.any():
        is_doubled = np.array_equal(start.real, start.imag)
        if is_doubled or not (start.real.any() and start.imag.any()):
            recording.notes.append(
                f"{'both channels are the same' if is_doubled else 'one channel is silent'}; "
                "if this is audio, `sox IN.wav OUT.wav remix -` makes it mono"
            )
