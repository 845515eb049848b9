# SPDX-License-Identifier: GPL-3.0-or-later
"""Reads what GNU Radio and the drivers print: for some faults, it is the only word."""

import re
from collections.abc import Callable

_MARKS = re.compile(r"(?:s[OU]|t[PG])+")  # gr-soapy's, which end no line
_THROWN = re.compile(r"ERROR thread\[thread-per-block\[\d+\]: .*?\]: (.*)")
_STREAM_ERROR = re.compile(r"Soapy (?:source|sink) error: .*|rx error: .*")
_MOST_LINES = 200


class DriverLog:
    def __init__(self, say: Callable[[str], None]) -> None:
        self.underruns = 0
        self.thrown: str | None = None  # what ended a block's thread
        self.stream_error: str | None = None  # the last
        self._say = say
        self._rest = ""
        self._said: set[str] = set()

    def feed(self, text: str) -> None:
        *lines, rest = (self._rest + text).split("\n")
        for line in lines:
            self._take_line(self._without_marks(line).strip())
        self._rest = self._without_marks(rest)[-4096:]

    def _without_marks(self, text: str) -> str:
        if not (marks := _MARKS.match(text)):
            return text
        self.underruns += marks[0].count("sU")
        if "tG" in marks[0]:
            self._say_once("the transmitter refused the start of a burst, which was lost")
        return text[marks.end() :]

    def _take_line(self, line: str) -> None:
        if thrown := _THROWN.search(line):
            self.thrown = self.thrown or thrown[1]
        elif line:
            if error := _STREAM_ERROR.search(line):
                self.stream_error = error[0]
            self._say_once(line)

    def _say_once(self, line: str) -> None:
        """A dead stream repeats itself many times a second."""
        if line not in self._said and len(self._said) < _MOST_LINES:
            self._said.add(line)
            self._say(line)
