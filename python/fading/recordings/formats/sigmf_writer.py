# SPDX-License-Identifier: GPL-3.0-or-later
"""Writing SigMF, with the input's metadata brought up to date."""

import copy
import hashlib
import json
import warnings
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from ..framing import Write, framed, need_length
from ..header import Header
from .sigmf import DATA, META
from .sigmf_metadata import COUNT, START

_EXTENSION = {"name": "fading", "version": "1.0.0", "optional": True}
# True of the input's files alone.
_STALE = "dataset trailing_bytes metadata_only sha512 collection data_doi meta_doi"


class Description:
    """The metadata of an output whose signal comes `delay_samples` later than the input's.

    `record` gives, once all is written, the facts that go into the `fading:` namespace.
    """

    def __init__(
        self, header: Header, delay_samples: int, record: Callable[[], dict[str, Any]]
    ) -> None:
        self.header, self._delay, self._record = header, delay_samples, record
        self._facts = header.metadata.get("global", {})
        self._digest = hashlib.sha512() if "core:sha512" in self._facts else None

    @contextmanager
    def watching(self, samples: AbstractContextManager[Write]) -> Iterator[Write]:
        with samples as write:

            def hash_and_write(data: Any) -> None:
                if self._digest:
                    self._digest.update(data)
                write(data)

            yield hash_and_write

    def text(self, dataset: str | None = None) -> bytes:
        document = {"global": self._global(dataset), **self._marks()}
        return json.dumps(document, indent=2).encode() + b"\n"

    def _global(self, dataset: str | None) -> dict[str, Any]:
        header, encoding = self.header, self.header.encoding
        stale = {f"core:{key}" for key in _STALE.split()}
        facts = {key: value for key, value in self._facts.items() if key not in stale}
        is_complex = encoding.is_complex and not facts.get("core:datatype", "").startswith("r")
        order = "" if encoding.bits == 8 else "_be" if encoding.big_endian else "_le"
        facts["core:datatype"] = f"{'rc'[bool(is_complex)]}{encoding.kind}{encoding.bits}{order}"
        facts["core:num_channels"] = header.channels * (1 if is_complex else encoding.width)
        facts["core:sample_rate"] = header.samp_rate
        if not str(facts.get("core:version")).startswith("1."):
            facts["core:version"] = "1.2.0"
        if self._digest:
            facts["core:sha512"] = self._digest.hexdigest()
        if dataset:
            facts["core:dataset"] = dataset
        declared = facts.get("core:extensions")
        declared = declared if isinstance(declared, list) else []
        facts["core:extensions"] = [*(each for each in declared if each != _EXTENSION), _EXTENSION]
        # A recording that goes through a second channel keeps the story of the first.
        earlier = {key: facts.pop(key) for key in list(facts) if key.startswith("fading:")}
        record = self._record() | ({"earlier": earlier} if earlier else {})
        return facts | {f"fading:{key}": value for key, value in record.items()}

    def _marks(self) -> dict[str, Any]:
        header = self.header
        first = self._facts.get("core:offset", 0)
        captures = copy.deepcopy(header.metadata.get("captures") or [{START: first}])
        annotations = copy.deepcopy(header.metadata.get("annotations", []))
        for section, marks in (("captures", captures), ("annotations", annotations)):
            shift = first - header.first_index(section)  # some writers count from the file's start
            for each in marks:
                each[START] += shift
        end = first + (header.samples or 0)
        is_unnamed = not any("core:frequency" in each for each in captures)
        for each in captures:
            each.pop("core:header_bytes", None)
            if header.carrier_hz and is_unnamed:
                each["core:frequency"] = header.carrier_hz
        lost = 0
        # The first capture stays, to cover the samples that now come before the signal.
        for each in captures[captures[0][START] in (0, first) :] + annotations:
            lost += each[START] < end <= each[START] + self._delay
            each[START] = min(each[START] + self._delay, max(end, each[START]))
            if COUNT in each:
                each[COUNT] = min(each[COUNT], max(0, end - each[START]))
        if lost:
            warnings.warn(
                f"the latency pushed {lost} captures or annotations off the end; give --align",
                stacklevel=2,
            )
        return {"captures": captures, "annotations": annotations}


@contextmanager
def write_pair(
    stream: BinaryIO, meta: BinaryIO, name: Path, description: Description
) -> Iterator[Write]:
    with description.watching(framed(stream, description.header, lambda _: b"")) as write:
        yield write
    meta.write(description.text(None if name.suffix.lower() == DATA else name.name))


@contextmanager
def write_archive(stream: BinaryIO, stem: str, description: Description) -> Iterator[Write]:
    import tarfile  # slow to import, and seldom needed

    header = description.header
    need_length(stream, header)

    def entry(suffix: str, size: int | None) -> bytes:
        member = tarfile.TarInfo(f"{stem}/{stem}{suffix}")
        member.size = size or 0
        if header.samples is None:  # as long for any size; tar's plain field ends at 8 GiB
            member.pax_headers = {"size": f"{member.size:020}"}
        return member.tobuf(tarfile.PAX_FORMAT)

    samples = framed(stream, header, lambda size: entry(DATA, size), tarfile.BLOCKSIZE)
    with description.watching(samples) as write:
        yield write
    text = description.text()
    stream.write(entry(META, len(text)) + text)
    stream.write(bytes(-len(text) % tarfile.BLOCKSIZE + 2 * tarfile.BLOCKSIZE))
