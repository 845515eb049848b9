# SPDX-License-Identifier: GPL-3.0-or-later
"""What was released keeps working: names, flags, ids, flowgraphs, and the samples of a seed."""

import numpy as np
import pytest

from . import facts, flowgraphs, samples, v1_0, v1_1

RELEASES = [v1_0, v1_1]
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda each: each.VERSION)


@each_release
def test_nothing_public_has_gone(release):
    assert facts.read(release.FOLDER / "interface.json").keys() - release.describe().keys() == set()


@each_release
def test_every_call_that_worked_means_the_same(release):
    now = release.describe()
    for key, released in facts.read(release.FOLDER / "interface.json").items():
        if not key.startswith("python"):
            assert not now[key] or set(released) <= set(now[key]), key
            continue
        places = {name: place for place, (name, _, _) in enumerate(now[key])}
        for place, (name, kind, default) in enumerate(released):
            if kind == "VAR_KEYWORD" and name == "when":
                assert name in places or {"ramp_s", "at_s", "at_sample"} <= places.keys(), key
                continue
            _, kind_now, default_now = now[key][places[name]]
            assert kind == "KEYWORD_ONLY" or (places[name], kind_now) == (place, kind), (key, name)
            assert default in (None, default_now), (key, name)
        added = [each for each in now[key] if each[0] not in {name for name, _, _ in released}]
        assert all(default or kind.startswith("VAR") for _, kind, default in added), key


@pytest.mark.parametrize(
    ("release", "name"),
    [pytest.param(each, n, id=f"{each.VERSION}-{n}") for each in RELEASES for n in each.CASES],
)
def test_the_samples_of_a_seed_and_the_latency(release, name):
    released = np.load(release.FOLDER / "samples.npz")[name]
    samples.assert_same_channel(release.emitted(name), released)


@each_release
def test_saved_flowgraphs_compile_and_those_without_a_radio_build(release, tmp_path):
    released = (release.FOLDER / "flowgraphs" / "channels.txt").read_text().splitlines()
    assert flowgraphs.channels_built(release, tmp_path) == released
