# SPDX-License-Identifier: GPL-3.0-or-later
import pytest

from tests.support import BUILD, need

from .radios import Mock


@pytest.fixture
def radio(tmp_path):
    need(any((BUILD / "mock-radio").glob("*.so")), "libsoapysdr-dev")
    return Mock(tmp_path)
