# SPDX-License-Identifier: GPL-3.0-or-later
"""What release 1.1 pickled loads, and goes on within -70 dB."""

import io
import json
import pickle

import numpy as np
import pytest

from .. import facts, samples
from . import checkpoints


def released(name):
    """The loaded pickle, and the arrays and facts that go with it."""
    saved, arrays, told = (checkpoints.stored()[f"{name}.{n}"] for n in ("pickle", "npz", "json"))
    return pickle.loads(saved), np.load(io.BytesIO(arrays)), json.loads(told)


@pytest.mark.parametrize("saved_again", [False, True], ids=["loaded", "saved_again"])
@pytest.mark.parametrize("name", checkpoints.CHANNELS)
def test_a_channel_goes_on(name, saved_again):
    channel, arrays, told = released(f"channels/{name}")
    if saved_again:
        channel = pickle.loads(pickle.dumps(channel))
    arrays_now, told_now = checkpoints.goes_on(channel, name)
    assert arrays_now.keys() == set(arrays)
    for part, now in arrays_now.items():
        (samples.assert_same_channel if part == "trials" else samples.assert_near)(
            now, arrays[part], part
        )
    facts.assert_holds(told_now, told)


@pytest.mark.parametrize("name", checkpoints.PROFILES)
def test_a_profile_is_whole(name):
    profile, arrays, told = released(f"profiles/{name}")
    facts.assert_holds(facts.plain(profile), told)
    samples.assert_same_channel(checkpoints.through_profile(profile), arrays["output"])
    assert profile == pickle.loads(pickle.dumps(profile))
