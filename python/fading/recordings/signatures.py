# SPDX-License-Identifier: GPL-3.0-or-later
"""Telling a container by its first bytes, or by its name."""

import re
from pathlib import Path

from .source import Source

WAV, NPY, ARCHIVE, PAIR, RAW = "WAV", ".npy", "SigMF archive", "SigMF", "raw"
FILE_META = "File Meta"
OURS = {
    ".wav": WAV, ".wave": WAV, ".rf64": WAV, ".bwf": WAV, ".npy": NPY, ".sigmf": ARCHIVE,
    ".sigmf-data": PAIR, ".sigmf-meta": PAIR, ".raw": RAW, ".pcm": RAW, ".iq": RAW,
}  # fmt: skip
# A serialized dictionary, whose first key is one of the header's.
FILE_META_START = rb"[\x07\x09]\x07\x02\x00.(strt|bytes|cplx|type|size|rx_time|rx_rate|version)"
_STARTS = {
    WAV: rb"(RIFF|RIFX|RF64)....WAVE",
    NPY: rb"\x93NUMPY",
    FILE_META: FILE_META_START,
    ARCHIVE: rb".{257}ustar",
}

_UNPACK, _SOX, _EXPORT = "unpack it first", "sox or ffmpeg makes a WAV of it", "save it as .npy"
# What it is: its first bytes, its extensions, and the way out.
_FOREIGN = {
    "a MATLAB file": (rb"MATLAB \d|Octave-1-", ".mat", _EXPORT),
    "an HDF5 file": (rb"\x89HDF\r\n", ".h5 .hdf5", _EXPORT),
    "a NetCDF file": (rb"CDF[\x01\x02\x05]", ".nc", _EXPORT),
    "a FITS file": (rb"SIMPLE  =", ".fits", _EXPORT),
    "a Python pickle": (rb"\x80[\x04\x05]\x95.{4}\0{4}[\x8c\]}(]", ".pkl .pickle", _EXPORT),
    "a Parquet or Arrow file": (rb"PAR1|ARROW1", ".parquet", _EXPORT),
    "a TDMS file": (rb"TDSm", ".tdms", _EXPORT),
    "a MIDAS BLUE file": (rb"BLUE(EEEI|IEEE)", ".blue .cdif", "convert it to SigMF"),
    "a Rohde & Schwarz waveform": (rb"\{TYPE: ?SMU", ".wv", _EXPORT),
    "an SDRangel recording": (None, ".sdriq", "convert it to SigMF"),
    "a ZIQ recording": (rb"ZIQ[_2]", ".ziq", "convert it to SigMF"),
    "a VITA 49 stream": (rb"VRLP", ".vrt .vita49", "take the samples out of its packets"),
    "a packet capture": (
        rb"\xd4\xc3\xb2\xa1|\xa1\xb2\xc3\xd4|\x4d\x3c\xb2\xa1|\n\r\r\n",
        ".pcap .pcapng",
        "take the samples out of its packets",
    ),
    "a SigMF collection": (None, ".sigmf-collection", "name one of its recordings"),
    "a ZIP or .npz archive": (rb"PK\x03\x04", ".zip .npz", _UNPACK),
    "gzip data": (rb"\x1f\x8b\x08[\0-\x1f]", ".gz .tgz", _UNPACK),
    "bzip2 data": (rb"BZh\d1AY", ".bz2", _UNPACK),
    "xz data": (rb"\xfd7zXZ\0", ".xz", _UNPACK),
    "Zstandard data": (rb"\x28\xb5\x2f\xfd", ".zst", _UNPACK),
    "LZ4 data": (rb"\x04\x22\x4d\x18", ".lz4", _UNPACK),
    "a 7-Zip archive": (rb"7z\xbc\xaf", ".7z", _UNPACK),
    "a RAR archive": (rb"Rar!\x1a", ".rar", _UNPACK),
    "FLAC audio": (rb"fLaC", ".flac", _SOX),
    "Ogg audio": (rb"OggS", ".ogg .oga .opus", _SOX),
    "MP3 audio": (rb"ID3[\x02-\x04]\0|\xff[\xe2-\xfb].{11,34}(Xing|Info|LAME)", ".mp3", _SOX),
    "MP4 or AAC media": (rb"....ftyp", ".mp4 .m4a .aac", _SOX),
    "Matroska media": (rb"\x1a\x45\xdf\xa3", ".mkv .webm", _SOX),
    "AIFF audio": (rb"FORM....AIF", ".aif .aiff .aifc", _SOX),
    "Sun AU audio": (rb"\.snd|dns\.", ".au .snd", _SOX),
    "CAF audio": (rb"caff\0", ".caf", _SOX),
    "Wave64 audio": (rb"riff\x2e\x91", ".w64", _SOX),
    "BW64 audio": (rb"BW64", ".bw64", _SOX),
    "WavPack audio": (rb"wvpk", "", _SOX),
    "SoX or NIST audio": (rb"\.SoX|XoS\.|NIST_1A", ".sox .sph", _SOX),
    "a RIFF file that is no WAV": (rb"RIFF", ".avi", _SOX),
    "a picture or a PDF": (
        rb"\x89PNG|\xff\xd8\xff[\xe0\xe1]\0|GIF8[79]a|%PDF-",
        ".png .jpg .pdf",
        "name a recording",
    ),
    "a program": (rb"\x7fELF", "", "name a recording"),
    "text": (None, ".csv .tsv .txt .json", _EXPORT),
}


def container_of(source: Source) -> str | None:
    """The container that the first bytes show, if any. One that we do not read is refused."""
    head = source.read(0, 16, 1024)
    # Perhaps text, or the name that a tar begins with; samples need not wait.
    if re.fullmatch(rb"[ -~\t\r\n]{4,}\0*", head[:100]):
        head = source.read(0, 262, 1024)
    if not head:
        raise ValueError(f"{source.name} is empty")
    for container, start in _STARTS.items():
        if re.match(start, head, re.S):
            return container
    for what, (magic, _, cure) in _FOREIGN.items():
        if magic and re.match(magic, head, re.S):
            raise ValueError(f"{source.name} is {what}, which is not read here; {cure}")
    if _is_text(head):
        if b"core:" in head:
            raise ValueError(f"{source.name} is SigMF metadata; name a .sigmf-meta file")
        raise ValueError(f"{source.name} is text, which is not read here; {_EXPORT}")
    return None


def is_like(one: str, other: str) -> bool:
    """A flag does not tell SigMF's two forms apart."""
    return one == other or {one, other} == {PAIR, ARCHIVE}


def foreign_by_name(path: Path) -> str | None:
    """What the extension promises, if it is a format that we neither read nor write."""
    suffix = path.suffix.lower()
    return next((what for what, (_, ends, _) in _FOREIGN.items() if suffix in ends.split()), None)


def _is_text(head: bytes) -> bool:
    """Small integers can all be printable, so it takes lines, a list of numbers, or JSON."""
    is_wide = head[:2] in (b"\xff\xfe", b"\xfe\xff")
    text = head.decode("utf-16" if is_wide else "utf-8-sig", "replace")
    plain = len(re.findall(r"[ -~\t\r\n]", text))
    if len(set(text)) < 5 or plain < 0.98 * len(text) or re.search(r"[\0-\x08\x0e-\x1f]", text):
        return False
    return bool(re.search(r'\n|^[\[{]+\s*"|^([-+(]*\d+\.\d[-+\deij.)]*[,; \t]+){3}', text))
