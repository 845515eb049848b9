# SPDX-License-Identifier: GPL-3.0-or-later
"""Runs a test on each instruction set."""

import pytest
from gnuradio import fading


@pytest.fixture(params=fading.instruction_sets())
def instruction_set(request):
    fading.use_instruction_set(request.param)
    yield request.param
    fading.use_instruction_set(fading.instruction_sets()[0])
