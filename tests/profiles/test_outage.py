# SPDX-License-Identifier: GPL-3.0-or-later
"""The manual's recipe for a periodic outage."""

import re

import numpy as np
from gnuradio import fading

from tests.support import ROOT


def test_the_link_is_silent_at_the_same_samples_of_every_period_for_an_hour(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = (ROOT / "docs" / "how-to" / "moving-paths.md").read_text()
    exec(re.search(r"(?s)## A periodic outage.*?```python\n(.*?)```", page)[1], {})
    rate, sent = 50, np.ones(50 * 3600)
    failing, steady = (
        fading.Channel(rate, None, each, seed=5).apply_with_gains(sent)[1]
        for each in (fading.Profile.load("outage.json"), "EPA5")
    )
    is_up = np.arange(sent.size) % (12 * rate) < 10 * rate
    assert not failing[..., ~is_up].any()
    assert abs(failing - steady)[..., is_up].max() < 1e-4  # single precision
