# SPDX-License-Identifier: GPL-3.0-or-later
"""The progress bar."""

import sys

import pytest
from gnuradio.fading.cli import output


@pytest.mark.parametrize("is_terminal", [True, False])
def test_a_late_bar_counts_the_work_before_it_and_needs_a_terminal(
    monkeypatch, capsys, is_terminal
):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    monkeypatch.setattr(output.time, "monotonic", lambda: 0)
    with output.progress(10, "trial") as bar:
        bar.update(3)
        assert not capsys.readouterr().err
        monkeypatch.setattr(output.time, "monotonic", lambda: 2)
        bar.update()
        assert ("4/10" in capsys.readouterr().err) == is_terminal
