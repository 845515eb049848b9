# SPDX-License-Identifier: GPL-3.0-or-later
"""Choosing what to write: what the name says, else what the flag says, else what came in."""

import warnings
from dataclasses import dataclass, replace
from pathlib import Path

from ..support.files import is_stream
from .encoding import Encoding, encoding_named
from .formats import file_meta, raw, sigmf
from .header import Header
from .signatures import ARCHIVE, FILE_META, NPY, OURS, PAIR, RAW, WAV, foreign_by_name, is_like

# The number types that a container can hold, narrowest first.
_HOLDS = {
    WAV: ("u8", "i16", "i24", "i32", "f32", "f64"),
    FILE_META: ("i8", "i16", "i32", "f32", "f64"),
    NPY: ("f32", "f64"),
    **dict.fromkeys((PAIR, ARCHIVE), ("i8", "u8", "i16", "u16", "i32", "u32", "f32", "f64")),
}


@dataclass(frozen=True)
class Target:
    """`path` takes the samples, and `sidecar` the metadata if that is a file of its own."""

    path: str
    sidecar: Path | None
    header: Header

    @property
    def files(self) -> list[str]:
        return [self.path, *([str(self.sidecar)] if self.sidecar else [])]


def choose(
    path: str, source: Header, container: str | None = None, encoding: Encoding | None = None
) -> Target:
    """The output at `path` for samples as `source` describes them, with the flag's choices."""
    name = Path(path)
    if what := foreign_by_name(name):
        raise ValueError(f"{path} would be {what} by its name, which is not written here")
    named = encoding_named(name.suffix[1:])
    promised = RAW if named else OURS.get(name.suffix.lower())
    if container and promised and not is_like(container, promised):
        raise ValueError(f"--output-format {container} contradicts the name {path}")
    container = promised or container or (RAW if encoding else _unnamed(path, source.container))

    is_complex = not source.is_audio
    if named and encoding and named.settled(is_complex) != encoding.settled(is_complex):
        warnings.warn(f"writing {path} as {encoding}, despite its name", stacklevel=2)
    wanted = encoding or named
    if wanted and wanted.is_complex == source.is_audio:
        kind, cure = ("I and Q", "cf32 or cs16") if is_complex else ("audio", "f32 or s16")
        raise ValueError(f"the signal is {kind}, which {wanted} is not; write WAV, or raw {cure}")
    if wanted:
        encoding = wanted.settled(is_complex)
        if _nearest(encoding, container) != encoding:
            raise ValueError(f"{container} cannot hold {encoding}")
    elif (source.container, container) == (NPY, RAW):  # NumPy's doubles suit few readers of raw
        encoding = Encoding("f", 32, is_complex)
    else:
        encoding = _nearest(source.encoding, container)
    encoding = replace(encoding, zero_between_codes=False)
    header = replace(
        source,
        container=container,
        encoding=raw.as_radios_store(encoding) if container == RAW else encoding,
        native=source.native if container == source.container else None,
    )
    return _with_sidecar(path, header)


def _unnamed(path: str, container: str) -> str:
    """A stream has no room for a second file, and its reader expects samples or a WAV."""
    return RAW if container == NPY or (is_stream(path) and container != WAV) else container


def _nearest(encoding: Encoding, container: str) -> Encoding:
    if container == RAW:
        return encoding
    encoding = replace(encoding, spare_bits=0)
    types = [(each[0], int(each[1:])) for each in _HOLDS[container]]
    if (encoding.kind, encoding.bits) not in types:
        kind, bits = next(each for each in types if each[1] >= encoding.bits)
        encoding = replace(encoding, kind=kind, bits=bits)
    return encoding if container in (PAIR, ARCHIVE) else replace(encoding, big_endian=False)


def _with_sidecar(path: str, header: Header) -> Target:
    name = Path(path)
    if header.container == PAIR:
        if name.suffix.lower() == sigmf.META:
            return Target(str(sigmf.partner(name)), name, header)
        if name.suffix.lower() == sigmf.DATA:
            return Target(path, sigmf.partner(name), header)
        meta = Path(path + sigmf.META)
        if meta.exists() and not sigmf.describes(meta, name):
            raise ValueError(f"{path} needs {meta}, which is another recording's; rename one")
        return Target(path, meta, header)
    if header.container == FILE_META and header.native and header.native.is_detached:
        return Target(path, None if is_stream(path) else Path(f"{path}.hdr"), header)
    if name.is_file() and (old := sigmf.metadata_beside(name) or file_meta.headers_beside(name)):
        raise ValueError(f"{old} would go on describing {path}; remove it, or choose another name")
    return Target(path, None, header)
