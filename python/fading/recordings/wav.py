# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV and RF64."""

import os
import warnings
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from . import riff
from .encoding import Encoding
from .header import Header
from .signatures import WAV
from .source import Source
from .storage import Interleaved, Opened, Piped, Seekable, cut_off, whole_frames

_INT16 = Encoding("i", 16, False)


class _Decoded(Seekable):
    """Frames by libsndfile."""

    def __init__(self, sound: Any, header: Header) -> None:
        super().__init__(header)
        self._sound, self.encoding = sound, Encoding("f", 32, False)

    def read(self, start: int, count: int) -> bytes:
        self._sound.seek(start)
        return bytes(self._sound.buffer_read(count, "float32"))


def read(source: Source, stack: ExitStack) -> Opened:
    layout = riff.layout_of(source)
    header = Header(
        WAV,
        layout.encoding or _INT16,
        layout.channels,
        float(layout.samp_rate),
        layout.carrier_hz,
        native=layout.auxi,
    )
    if source.size is None and layout.encoding:
        return _from_pipe(source, layout, header)
    held = source.need_file("a WAV of compressed audio") - layout.offset
    if layout.size and layout.size > held:
        raise ValueError(
            f"{source.name} is cut off: it holds {held} of {layout.size} bytes of samples; "
            "`sox --ignore-length` copies what is there"
        )
    if not layout.encoding or not riff.samples_go_on(source, layout.offset + (layout.size or 0)):
        return _by_libsndfile(source, header, stack)
    if layout.size:  # the recorder was killed, or passed 4 GiB
        warnings.warn(
            f"{source.name} holds {held} bytes of samples where its header says {layout.size}; "
            "reading them all",
            stacklevel=2,
        )
    samples = held // header.frame_bytes
    header = replace(header, samples=samples)
    return Opened(header, Interleaved(source, header, [(layout.offset, samples)]), [source])


def _by_libsndfile(source: Source, header: Header, stack: ExitStack) -> Opened:
    try:
        import soundfile  # slow to import, and only WAV needs it
    except ImportError:
        raise ImportError("reading WAV needs soundfile: apt install python3-soundfile") from None
    try:
        sound = stack.enter_context(soundfile.SoundFile(os.dup(source.handle)))
    except soundfile.LibsndfileError as error:
        raise ValueError(f"{source.name}: libsndfile says: {error.error_string}") from None
    if not sound.seekable():
        raise ValueError(f"{source.name} is a WAV of {sound.subtype_info}; sox makes PCM of it")
    header = replace(header, samples=sound.frames)
    return Opened(header, _Decoded(sound, header), [source])


def _from_pipe(source: Source, layout: riff.Layout, header: Header) -> Opened:
    if layout.size:
        header = replace(header, samples=whole_frames(source.name, layout.size, header))

    def at_end(end: int) -> None:
        if not layout.size:
            rest = source.read(end, header.frame_bytes)
            if rest not in (b"", b"\0"):  # RIFF pads to an even size
                done = (end - layout.offset) // header.frame_bytes
                raise cut_off(source.name, done, done + 1)
        elif riff.samples_go_on(source, end):
            raise ValueError(
                f"{source.name} goes on after the {header.samples} samples that its WAV header "
                "promises; send it raw, or through `sox --ignore-length`"
            )

    return Opened(header, Piped(source, header, layout.offset, at_end), [source])
