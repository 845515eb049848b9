# SPDX-License-Identifier: GPL-3.0-or-later
"""One seed, one stream: however it is cut, and on every instruction set."""

import numpy as np
import pytest
from gnuradio import fading

from tests.kernel.random_channels import COUNT, MODELS, random_channel
from tests.support import FLOAT_ERROR, correlate, jakes_bound, through


def test_any_cutting_gives_the_same_bits(instruction_set):
    for seed in range(18):
        channel, sent = random_channel(seed)
        whole = channel.apply_with_gains(sent)
        channel, _ = random_channel(seed)
        cuts = np.sort(np.random.default_rng(seed).integers(0, COUNT, 60))
        cuts = np.sort([*cuts, *cuts + 1])
        pieces = [channel.apply_with_gains(part) for part in np.split(sent, cuts, axis=1)]
        for one, parts in zip(whole, zip(*pieces, strict=True), strict=True):
            assert np.array_equal(one, np.concatenate(parts, axis=-1)), seed


def test_every_vector_path_agrees_with_the_plain_one(instruction_set):
    for seed in range(18):
        results = []
        for name in (instruction_set, "plain"):
            fading.use_instruction_set(name)
            channel, sent = random_channel(seed)
            results.append(channel.apply_with_gains(sent))
        (out, gains), (plain_out, plain_gains) = results
        assert abs(gains - plain_gains).max() < FLOAT_ERROR, seed
        assert abs(out - plain_out).max() < FLOAT_ERROR * abs(sent).max() * len(sent), seed


@pytest.mark.parametrize("model", MODELS, ids=repr)
@pytest.mark.parametrize("max_items", [7, 10**6])
def test_the_source_emits_what_generate_returns(model, max_items):
    block = fading.fading_source(48000, 111, model=model, seed=5)
    wanted = (model or fading.FittedArma()).generate(111 / 48000, 9000, 5)
    assert np.array_equal(through(block, count=9000, max_items=max_items), wanted)


def test_seeds_are_independent():
    n, seeds = 2**17, [0, 1, 2, -1, 2**32, 2**63, 2**64, 2**64 - 1, -(10**30)]
    runs = [fading.FittedArma().generate(0.05, n, seed) for seed in seeds]
    for index, first in enumerate(runs):
        for second in runs[:index]:
            assert abs(correlate(first, second, 50)).max() < jakes_bound(0.05, n)


@pytest.mark.parametrize("seed", [None, 0, -5, 2**70])
def test_a_block_tells_its_seed(seed):
    block = fading.fading_source(1, 0.01, seed=seed)
    assert seed in (None, block.seed())
    assert np.array_equal(
        through(block, count=99), fading.FittedArma().generate(0.01, 99, block.seed())
    )
    assert fading.fading_source(1, 0, seed=None).seed() != block.seed()


def threefry(key, counter):
    """Threefry-2x32-20 from its paper, apart from the kernel's version."""
    mask = 2**32 - 1
    keys = [key & mask, key >> 32, (key ^ key >> 32 ^ 0x1BD11BDA) & mask]
    low, high = (counter + keys[0]) & mask, ((counter >> 32) + keys[1]) & mask
    for step in range(20):
        bits = (13, 15, 26, 6, 17, 29, 16, 24)[step % 8]
        low = (low + high) & mask
        high = (high << bits | high >> 32 - bits) & mask ^ low
        if step % 4 == 3:
            count = step // 4 + 1
            low, high = (
                (low + keys[count % 3]) & mask,
                (high + keys[(count + 1) % 3] + count) & mask,
            )
    return high << 32 | low


def test_the_noise_is_threefry_through_box_and_muller(instruction_set):
    """This pins the stream: no library's generator, and no later release, may change it."""
    assert threefry(2**64 - 1, 2**64 - 1) == 0xBB002BE7_1CB996FC  # Random123's known answer
    key = threefry(threefry(42, 0), 0)
    low, high = np.array([divmod(threefry(key, n), 2**32)[::-1] for n in range(100)]).T
    wanted = np.sqrt(-np.log((low >> 1 | 1) / 2**31)) * np.exp(2j * np.pi * high / 2**32)
    noise = fading.Channel(1, 0, noise_db=0, seed=42).apply(np.zeros(100))
    assert abs(noise - wanted).max() < FLOAT_ERROR
