# SPDX-License-Identifier: GPL-3.0-or-later
"""SigMF recordings: a pair of files, or a tar archive of such a pair, read in place."""

import hashlib
import json
import re
import warnings
from contextlib import ExitStack, suppress
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import Any

from ..header import Header
from ..signatures import ARCHIVE, PAIR
from ..source import Source
from ..storage import CHUNK_BYTES, Interleaved, Opened, whole_frames
from . import sigmf_metadata, tar
from .sigmf_metadata import START

META, DATA = ".sigmf-meta", ".sigmf-data"


def metadata_beside(path: Path) -> Path | None:
    """The metadata file that `path` stands for, or that names `path` as its dataset."""
    if path.suffix.lower() == META:
        return path
    if path.suffix.lower() == DATA:
        return partner(path)
    if not path.name:
        return None
    appended = path.with_name(path.name + META)
    if appended.exists() and not path.exists():
        return appended
    return next((each for each in (appended, partner(path)) if describes(each, path)), None)


def describes(meta: Path, path: Path) -> bool:
    """Whether `meta` names `path` as its dataset. Its other faults show when it is used."""
    with suppress(OSError), ExitStack() as stack:
        if meta.is_file():
            source = Source(str(meta), stack)
            text = sigmf_metadata.text_in(source, 0, source.size or 0)
            with suppress(ValueError, RecursionError, LookupError, TypeError, AttributeError):
                return bool(_dataset(json.loads(text)) == path.name)
    return False


def partner(path: Path) -> Path:
    """The other file of a pair."""
    suffix = DATA if path.suffix.lower() == META else META
    return path.with_suffix(suffix.upper() if path.suffix.startswith(".SIGMF") else suffix)


def read_metadata(meta: Source) -> dict[str, Any]:
    text = sigmf_metadata.text_in(meta, 0, meta.need_file("SigMF metadata"))
    return sigmf_metadata.parse(meta.name, text)


def read_pair(meta_path: Path, stack: ExitStack) -> Opened:
    meta = Source(str(meta_path), stack)
    metadata = read_metadata(meta)
    dataset = _dataset(metadata)
    if dataset is not None and not _is_bare_name(dataset):
        raise ValueError(f"{meta.name}: core:dataset must be a bare file name, got {dataset!r}")
    data_path = meta_path.with_name(dataset) if dataset else partner(meta_path)
    if metadata["global"].get("core:metadata_only") and not data_path.exists():
        raise ValueError(f"{meta.name} is metadata only: it comes with no samples")
    data = Source(str(data_path), stack)
    opened = _read(PAIR, metadata, data, 0, data.need_file("a SigMF dataset"))
    return replace(opened, sources=[data, meta])


def read_archive(source: Source) -> Opened:
    size = source.need_file("a tar or SigMF archive")
    members = tar.members(source)
    # macOS adds a "._" twin of each file.
    found = [each for each in members if each.suffix == META and not each.name.startswith("._")]
    if not found:
        raise ValueError(f"{source.name} is a tar archive with no {META} file in it")
    if len(found) > 1:
        raise ValueError(
            f"{source.name} holds {len(found)} recordings "
            f"({', '.join(repr(each.stem) for each in found[:5])}); take one out with tar"
        )

    def place(path: PurePosixPath) -> tuple[int, int]:
        member = members.get(path)
        if not member or not member.isfile() or member.issparse():
            raise ValueError(f"{source.name} does not hold {str(path)!r} as a plain file")
        if member.offset_data + member.size > size:
            raise ValueError(f"{source.name} is cut off within {str(path)!r}")
        return member.offset_data, member.size

    metadata = sigmf_metadata.parse(source.name, sigmf_metadata.text_in(source, *place(found[0])))
    data = found[0].with_suffix(DATA)
    if data not in members and _dataset(metadata):
        data = data.parent / str(_dataset(metadata))
    return _read(ARCHIVE, metadata, source, *place(data))


def _is_bare_name(name: Any) -> bool:
    is_text = isinstance(name, str) and not re.search(r"[\0-\x1f\ud800-\udfff]", name)
    return is_text and Path(name).name == name


def _dataset(metadata: dict[str, Any]) -> Any:
    return metadata["global"].get("core:dataset")


def _read(container: str, metadata: dict[str, Any], data: Source, offset: int, size: int) -> Opened:
    facts, captures = metadata["global"], metadata["captures"]
    rate = facts.get("core:sample_rate")
    header = Header(
        container,
        sigmf_metadata.encoding_of(metadata),
        facts.get("core:num_channels", 1),
        rate and float(rate),
        metadata=metadata,
    )
    gaps = [(each[START], each.get("core:header_bytes", 0)) for each in captures]
    spare = facts.get("core:trailing_bytes", 0) + sum(gap for _, gap in gaps)
    samples = whole_frames(data.name, max(0, size - spare), header)
    header = replace(header, samples=samples)
    first = header.first_index()
    runs, place, done = [], offset, 0
    for start, gap in [*((max(0, start - first), gap) for start, gap in gaps if gap), (samples, 0)]:
        if start > samples:
            raise ValueError(f"{data.name} is cut off: a capture starts after its last sample")
        runs.append((place, start - done))
        place, done = place + (start - done) * header.frame_bytes + gap, start
    _check_hash(data, offset, size, facts.get("core:sha512"))
    firsts = {section: header.first_index(section) for section in ("captures", "annotations")}
    ends = (
        each[START] + each.get(sigmf_metadata.COUNT, 0) - firsts[section]
        for section in firsts
        for each in metadata[section]
    )
    if 0 < samples < (last := max(ends, default=0)):
        warnings.warn(
            f"{data.name} may be cut off: it holds {samples} samples, "
            f"and its metadata reaches to {last}",
            stacklevel=2,
        )
    return Opened(header, Interleaved(data, header, runs), [data])


def _check_hash(data: Source, offset: int, size: int, stated: Any) -> None:
    if not stated:
        return
    digest = hashlib.sha512()
    for done in range(0, size, CHUNK_BYTES):
        digest.update(data.read(offset + done, min(CHUNK_BYTES, size - done)))
    if digest.hexdigest() != str(stated).lower():
        raise ValueError(
            f"{data.name} does not match its core:sha512: it is cut off, damaged or edited; "
            "to use it as it is, take that key out of the metadata"
        )
