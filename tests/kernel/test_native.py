# SPDX-License-Identifier: GPL-3.0-or-later
"""The programs in tests/native: allocations, instruction sets, and the sanitizers."""

import platform

import pytest

from tests.support import BUILD, run


def test_work_neither_allocates_nor_frees():
    in_setup, in_work = map(int, run("fading-allocations").stdout.split()[-2:])
    assert in_setup > 0  # or the counter is not counting
    assert in_work == 0


def test_random_channels_agree_on_every_instruction_set():
    assert "from plain" in run("fading-agreement").stdout


# Races do not depend on the instruction set, so fewer channels for each are enough.
@pytest.mark.parametrize(("sanitizer", "channels_per_set"), [("address", 8), ("thread", 4)])
def test_the_kernel_is_clean_under_the_sanitizers(sanitizer, channels_per_set):
    program = BUILD / "bin" / f"fading-stress-{sanitizer}"
    if not program.exists():
        pytest.skip("build the target native-tests first")
    # The sanitizers of GCC 12 cannot map their memory under wide address randomization.
    assert "ran clean" in run("setarch", platform.machine(), "-R", program, channels_per_set).stdout
