# SPDX-License-Identifier: GPL-3.0-or-later
"""WAV and RF64."""

import itertools
import os
import warnings
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from typing import Any

from ..encoding import Encoding
from ..header import Header
from ..signatures import WAV
from ..source import Source
from ..storage import Interleaved, Opened, Piped, Seekable, cut_off, whole_frames
from . import riff

MOST_BLOCKS = 1 << 20  # half a day from a KiwiSDR
_INT16 = Encoding("i", 16, False)


class _Decoded(Seekable):
    """Frames of compressed audio, by libsndfile."""

    def __init__(self, name: str, sound: Any, header: Header) -> None:
        super().__init__(header)
        self._name, self._sound, self.encoding = name, sound, Encoding("f", 32, False)

    def read(self, start: int, count: int) -> bytes:
        try:
            self._sound.seek(start)
            data = bytes(self._sound.buffer_read(count, "float32"))
        except RuntimeError as error:
            raise ValueError(f"{self._name}: libsndfile says: {error}") from None
        if (found := len(data) // 4 // self._sound.channels) < count:
            raise cut_off(self._name, start + found, self._samples)
        return data


class _PipedBlocks(Piped):
    """The frames of one data chunk after another."""

    def __init__(self, source: Source, header: Header, layout: riff.Layout) -> None:
        super().__init__(source, header, layout.offset, lambda _: None)
        self._layout = layout

    def pieces(self) -> Iterator[bytes]:
        source, layout = self._source, self._layout
        yield from self._block(layout.offset, layout.size or 0)
        if riff.samples_go_on(source, layout):
            raise self._too_long()
        for offset, size in riff.later_blocks(source, layout):
            if size and self._header.samples:
                raise self._too_long()
            yield from self._block(offset, size)

    def _block(self, offset: int, size: int) -> Iterator[bytes]:
        header = replace(self._header, samples=whole_frames(self._source.name, size, self._header))
        return Piped(self._source, header, offset, self._at_end).pieces()

    def _too_long(self) -> ValueError:
        return ValueError(
            f"{self._source.name} goes on after the {self._layout.size} bytes of samples that its "
            "WAV header promises; name the file, or send it raw"
        )


def read(source: Source, stack: ExitStack) -> Opened:
    layout = riff.layout_of(source)
    header = Header(
        WAV,
        layout.encoding or _INT16,
        layout.channels,
        float(layout.samp_rate),
        layout.carrier_hz,
        native=layout.auxi,
        carrier_wraps_hz=2.0**32,
    )
    if source.size is None and layout.encoding:
        return _from_pipe(source, layout, header)
    held = source.need_file("a WAV of compressed audio") - layout.offset
    if layout.size and layout.size > held:
        raise ValueError(
            f"{source.name} is cut off: it holds {held} of {layout.size} bytes of samples; "
            "`sox --ignore-length` copies what is there"
        )
    if not layout.encoding:
        return _by_libsndfile(source, header, stack)
    runs = _runs(source, layout, header, held)
    header = replace(header, samples=sum(frames for _, frames in runs))
    return Opened(header, Interleaved(source, header, runs), [source])


def _runs(source: Source, layout: riff.Layout, header: Header, held: int) -> list[tuple[int, int]]:
    if layout.size is None or (not layout.is_kiwi and riff.samples_go_on(source, layout)):
        if layout.size:  # the recorder was killed, or passed 4 GiB
            warnings.warn(
                f"{source.name} holds {held} bytes of samples where its header says "
                f"{layout.size}; reading them all",
                stacklevel=3,
            )
        return [(layout.offset, held // header.frame_bytes)]
    later = itertools.islice(riff.later_blocks(source, layout), MOST_BLOCKS)
    blocks = [(layout.offset, layout.size), *later]
    if len(blocks) == 1:
        return [(layout.offset, layout.size // header.frame_bytes)]
    if len(blocks) > MOST_BLOCKS:
        raise ValueError(f"{source.name} may hold {MOST_BLOCKS} data chunks at most; pipe it in")
    if sum(blocks[-1]) > layout.offset + held:
        raise ValueError(f"{source.name} is cut off within its last data chunk")
    return [(offset, whole_frames(source.name, size, header)) for offset, size in blocks]


def _by_libsndfile(source: Source, header: Header, stack: ExitStack) -> Opened:
    try:
        import soundfile  # slow to import, and only compressed audio needs it
    except ImportError:
        raise ImportError("this WAV needs soundfile: apt install python3-soundfile") from None
    try:
        sound = stack.enter_context(soundfile.SoundFile(os.dup(source.handle)))
    except soundfile.LibsndfileError as error:
        raise ValueError(f"{source.name}: libsndfile says: {error.error_string}") from None
    if not sound.seekable():
        raise ValueError(f"{source.name} is a WAV of {sound.subtype_info}; sox makes PCM of it")
    if sound.channels != header.channels:
        raise ValueError(f"{source.name} has a damaged WAV header: two numbers of channels")
    header = replace(header, samples=sound.frames)
    return Opened(header, _Decoded(source.name, sound, header), [source])


def _from_pipe(source: Source, layout: riff.Layout, header: Header) -> Opened:
    if layout.size or (layout.is_kiwi and layout.size == 0):
        if not layout.may_have_blocks:
            header = replace(header, samples=whole_frames(source.name, layout.size, header))
        return Opened(header, _PipedBlocks(source, header, layout), [source])

    def at_end(end: int) -> None:
        if source.read(end, header.frame_bytes) not in (b"", b"\0"):  # RIFF pads to an even size
            done = (end - layout.offset) // header.frame_bytes
            raise cut_off(source.name, done, done + 1)

    return Opened(header, Piped(source, header, layout.offset, at_end), [source])
