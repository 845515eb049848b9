# SPDX-License-Identifier: GPL-3.0-or-later
"""Damaging files, for Hypothesis. FADING_FUZZ=100 runs a hundred times as many examples."""

import os
import resource
import warnings
from contextlib import contextmanager
from pathlib import Path

from hypothesis import HealthCheck, configuration, settings
from hypothesis import strategies as st

from tests.support import BUILD

configuration.set_hypothesis_home_dir(str(BUILD / "hypothesis"))  # for its table of Unicode
_LENGTHS = [b"\0\0\0\0", b"\xff\xff\xff\xff", b"\x7f\xff\xff\xff", b"\xff\xff\xff\x7f", b"\x80"]


def examples(count):
    return settings(
        max_examples=count * int(os.environ.get("FADING_FUZZ", 1)),
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def harms(words=()):
    """Functions that cut, overwrite, insert and delete, with `words` among what they put in."""
    new = st.sampled_from([*_LENGTHS, *words]) | st.binary(max_size=2)
    edit = st.tuples(st.integers(0, 2**16 - 1), st.sampled_from([None, None, 0, 1, 5, 2**30]), new)

    def harm_with(edits):
        def harm(data):
            for place, gone, put in edits:
                at = place % (len(data) + 1)
                data = data[:at] + put + data[at + (len(put) if gone is None else gone) :]
            return data

        return harm

    return st.lists(edit, min_size=1, max_size=3).map(harm_with)


@contextmanager
def bounded_memory(most_bytes=1 << 28):
    """Native code that believes a damaged length gets a MemoryError, and not the machine."""
    before = resource.getrlimit(resource.RLIMIT_AS)
    used = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + most_bytes, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_AS, before)


@contextmanager
def read_or_refused(name, kinds=(ValueError,)):
    """Whatever is raised must be of `kinds`, and hold `name`."""
    with bounded_memory(), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        try:
            yield
        except kinds as error:
            assert name in str(error)
