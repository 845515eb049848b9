# SPDX-License-Identifier: GPL-3.0-or-later
"""Overlapping changes, by every route, against the plain model of the rules."""

import itertools
import math

import numpy as np
import pmt
import pytest
from gnuradio import blocks, fading, gr

from tests.kernel.rules import Rules
from tests.support import SIGMAS, power, tag, through, white_noise

COUNT = 9000
FIRST = {
    "samp_rate": 1e4,
    "doppler_hz": 20,
    "carrier_hz": 1e9,
    "k_factor": 2,
    "noise_db": -20,
    "input_db": -3,
    "seed": 1,
}
TWO_PATHS = fading.Profile([0, 0], [0, 0], k_factors=[2, math.inf], los_doppler_ratios=1)
# A level is a line over a 32nd of its ramp, and up to three ramps of 1.6 nepers add up.
CHORD_ERROR = (3 * 1.6 / 32) ** 2 / 8
CROSS_FADE_DB = 0.1


def random_change(random):
    choices = {
        "samp_rate": float(random.choice([5e3, 1e4, 2e4])),
        "doppler_hz": random.uniform(0, 60),
        "speed_kmh": random.uniform(0, 60),
        "carrier_hz": random.uniform(0.9e9, 1e9),
        "frequency_offset_hz": random.uniform(-99, 99),
        "gain_db": float(random.choice([0, -6, -12])),
        "backoff_db": random.uniform(0, 12),
        "k_factor": float(random.choice([0.3, 4, math.inf])),
        "powers_db": random.uniform(-12, 0, 2).tolist(),
        "noise_db": [None, -20.0, -8.0][random.integers(3)],
        "snr_db": random.uniform(8, 20),
        "input_db": random.uniform(-9, 0),
        "seed": int(random.integers(99)),
        "frozen": bool(random.random() < 0.3),
    }
    names = random.choice(list(choices), random.integers(1, 4), replace=False).tolist()
    for one, other in (("doppler_hz", "speed_kmh"), ("noise_db", "snr_db")):
        names = [each for each in names if each != other or one not in names]
    ramp = [{}, {"ramp_s": 0}, {"ramp_s": 0.1}, {"ramp_s": 0.4}][random.integers(4)]
    return {name: choices[name] for name in names} | ramp


def by_the_rules(changes):
    rules = Rules(**FIRST, powers_db=[0, 0], frozen=False)
    shown, times_s, getters = [], {}, {}
    for sample in range(COUNT):
        if sample in changes:
            times_s[sample] = rules.time_s
            rules.take(changes[sample])
        getters[sample] = rules.getters(), rules.doppler_hz(), rules.time_s
        shown.append(rules.step())
    return {key: np.array([each[key] for each in shown]) for key in shown[0]}, times_s, getters


def by_every_route(changes, routes, times_s, getters):
    """The noise and the two gains that a block emits."""
    block = fading.multipath_channel(profile=TWO_PATHS, **FIRST)
    block.schedule(
        changes[at] | ({"at_s": times_s[at]} if routes[at] == "at_s" else {"at_sample": at})
        for at in reversed(changes)
        if routes[at].startswith("at_")
    )
    flowgraph, source = gr.top_block(), blocks.vector_source_c([0])
    sinks = [blocks.vector_sink_c() for _ in range(3)]
    flowgraph.connect(source, block)
    for port, sink in enumerate(sinks):
        flowgraph.connect((block, port), sink)
    stops = [0, *(at for at in changes if routes[at] in ("setter", "message")), COUNT]
    for first, end in itertools.pairwise(stops):
        if routes.get(first) == "setter":
            block.configure(**changes[first])
        elif routes.get(first) == "message":
            block._post(pmt.intern("cmd"), pmt.to_pmt(changes[first]))
        tagged = [at for at in changes if first < at < end and routes[at] == "tag"]
        source.set_data(
            [0] * (end - first), [tag(at - first, "fading_cmd", changes[at]) for at in tagged]
        )
        flowgraph.run()
        for name, wanted in getters[end - 1][0].items():
            assert getattr(block, name)() == pytest.approx(wanted), (end, name)
        assert block.readings()["time_s"] == pytest.approx(getters[end - 1][2], abs=2.1e-4)
    assert not block.last_refusal()
    return np.array([sink.data() for sink in sinks])


def with_only(names, changes, **first):
    """The channel that hears only some of the words."""
    channel = fading.Channel(profile=TWO_PATHS, **FIRST | first)
    channel.schedule(
        {k: v for k, v in each.items() if k in (*names, "ramp_s", "samp_rate")} | {"at_sample": at}
        for at, each in changes.items()
    )
    return channel.apply_with_gains(np.zeros(COUNT))


@pytest.mark.parametrize("seed", range(24))
def test_the_engine_follows_the_rules(seed):
    random = np.random.default_rng(seed)
    samples = np.sort(random.choice(np.arange(1, COUNT // 8), 30, replace=False)) * 8
    changes = {int(at): random_change(random) for at in samples}
    routes = {
        at: random.choice(["setter", "message", "tag", "at_s", "at_sample"]) for at in changes
    }
    shown, times_s, getters = by_the_rules(changes)
    noise, rician, steady = by_every_route(changes, routes, times_s, getters)

    # Other channels give the random parts alone: unit noise, and unit scatter at this pace.
    unit_noise = with_only(["seed"], changes, noise_db=0)[0]
    motion = ["seed", "doppler_hz", "speed_kmh", "carrier_hz", "frozen"]
    scatter = np.sqrt(2) * with_only(motion, changes, k_factor=0)[1][0]
    direct, offset = (np.exp(2j * np.pi * shown[key]) for key in ("cycles", "offset_cycles"))
    mixed = np.cos(shown["angle"]) * scatter + np.sin(shown["angle"]) * direct
    first, second = shown["amplitudes"].T * offset
    assert abs(steady - second * direct).max() < CHORD_ERROR
    assert abs(rician - first * mixed).max() < CHORD_ERROR * abs(scatter).max()
    assert abs(noise - shown["noise"] * unit_noise).max() < CHORD_ERROR * abs(unit_noise).max()


PROFILES = [
    fading.Profile([0], [0], k_factors=10),
    fading.Profile([0, 2e-5], [0, -3]),
    fading.Profile([0, 2e-5], [-30, 0], k_factors=[0, 5]),
    fading.Profile([3e-5, 1e-5, 0], [0, 0, 0], k_factors=[10, 0, 0]),
    fading.Profile([1e-5], [0], k_factors=math.inf),
]


@pytest.mark.parametrize("doppler_hz", [0, 100])
@pytest.mark.parametrize("story", range(6))
def test_the_mean_power_holds_through_overlapping_cross_fades(story, doppler_hz):
    """A constant goes in, so lines of sight at any two delays would interfere."""
    random, trials, runs = np.random.default_rng(story), 500, []
    kinds = random.choice(["profile", "profile", "profile", "seed", "model", "correlation"], 12)
    timing = [
        {"at_sample": at, "ramp_s": random.choice([2e-3, 6e-3])} for at in range(9, 1200, 100)
    ]
    values = {"profile": PROFILES, "model": [None, fading.Arma()], "correlation": ["low", "high"]}
    words = [{k: values[k][random.integers(len(values[k]))]} if k in values else {} for k in kinds]
    for trial in range(trials):
        channel = fading.Channel(1e5, doppler_hz, PROFILES[0], 1, 2, seed=trial, max_delay_s=4e-5)
        channel.schedule(
            (word or {"seed": trials * (index + 1) + trial}) | when
            for index, (word, when) in enumerate(zip(words, timing, strict=True))
        )
        runs.append(channel.apply(np.ones((1, 1800)))[0, 30::10])
    assert abs(power(np.array(runs), axis=0) - 1).max() < SIGMAS / np.sqrt(trials)


def steady(delays_s, powers_db, **more):
    return fading.Profile(delays_s, powers_db, k_factors=math.inf, **more)


def level_db(samples):
    return 20 * np.log10(abs(samples))


@pytest.mark.parametrize("doppler_hz", [0, 333])
@pytest.mark.parametrize("delay_s", [5.001e-6, 9e-6])
@pytest.mark.parametrize("ratio", [0.7, -1])
def test_a_line_of_sight_moves_to_another_delay_at_constant_power(doppler_hz, delay_s, ratio):
    channel = fading.Channel(1e6, doppler_hz, steady([5e-6], [0]))
    channel.set_profile(
        steady([delay_s], [0], los_doppler_ratios=ratio), at_sample=777, ramp_s=0.01
    )
    assert abs(level_db(channel.apply(np.ones(12000))[30:])).max() < CROSS_FADE_DB


def test_paths_that_stay_keep_the_total_power_through_many_profiles():
    channel = fading.Channel(1e6, 0, fading.Profile([0, 1e-6], [0, -40]))
    draws = fading.Channel(1e6, 0, fading.Profile([0, 1e-6], [0, 0], normalize=False))
    channel.schedule(
        {
            "at_sample": 500 * n,
            "ramp_s": 2e-3,
            "profile": fading.Profile([0, 1e-6], [-40 * (n % 2), -20]),
        }
        for n in range(1, 60)
    )
    gains = channel.apply_with_gains(np.ones(33000))[1] / draws.apply_with_gains([1])[1]
    assert abs(level_db(np.linalg.norm(gains, axis=0))).max() < CROSS_FADE_DB


@pytest.mark.parametrize("at_sample", [0, 10])
def test_a_seed_disturbs_neither_a_power_ramp_nor_a_cross_fade(at_sample):
    for change, wanted in (
        ({"powers_db": [-40]}, 0.901),
        ({"profile": steady([1e-3], [0])}, math.cos(math.pi / 20)),
    ):
        channel = fading.Channel(1e3, 5, steady([0], [0], normalize=False))
        channel.schedule(
            [change | {"ramp_s": 10, "at_sample": at_sample}, {"seed": 4, "at_sample": at_sample}]
        )
        gain = channel.apply_with_gains(np.ones(at_sample + 1001))[1][0, -1]
        if "profile" in change:  # the two lines of sight are in quadrature
            assert abs(gain) == pytest.approx(1, abs=CHORD_ERROR)
            gain = channel.apply(np.eye(1, 9, 5)[0])[5]
        assert abs(gain) == pytest.approx(wanted, abs=CHORD_ERROR)


def test_changes_far_quicker_than_their_ramps_neither_click_nor_pile_up():
    channel = fading.Channel(1e6, 10, "EPA")
    channel.schedule(
        {"at_sample": 20 * n, "seed": n}
        if n < 300
        else {"at_sample": 20 * n, "profile": "TDL-A", "delay_spread_s": n * 1e-10}
        for n in range(2, 600)
    )
    # What makes way is at most a change's 20 samples along its ramp of 1000, on gains up to 4.
    assert abs(np.diff(channel.apply(np.ones(14000))[30:])).max() < 4 * np.sin(np.pi / 2 / 50)


def test_a_repeated_tag_is_no_change():
    tags = [tag(at, "rx_freq", 1e9) for at in (0, 2000)] + [
        tag(1000, "fading_cmd", {"carrier_hz": 2e9})
    ]
    tags += [
        tag(at, "fading_cmd", {"profile": "ETU", "gain_db": -9, "ramp_s": 2e-3})
        for at in (500, 900, 1700)
    ]
    block = fading.multipath_channel(
        1e6, None, "EVA", speed_kmh=90, carrier_hz=3e9, follow_rx_tags=True
    )
    once = fading.Channel(1e6, None, "EVA", speed_kmh=90, carrier_hz=3e9)
    once.configure(carrier_hz=1e9, at_sample=10)
    once.configure(profile="ETU", gain_db=-9, ramp_s=2e-3, at_sample=510)
    once.configure(carrier_hz=2e9, at_sample=1010)
    assert (
        abs(through(block, np.ones(4000), tags=tags) - once.apply(np.ones(4000))).max()
        < CHORD_ERROR
    )
    assert block.carrier_hz() == 2e9


def test_the_gains_explain_the_output_when_more_paths_are_scheduled():
    few, many = (fading.Profile(np.arange(n) * 1e-6, np.zeros(n)) for n in (7, 12))
    channel, sent = fading.Channel(1e6, 50, few), white_noise(9000)
    channel.schedule([{"at_s": 2e-3, "profile": many}, {"at_s": 5.5e-3, "profile": few}])
    parts = [channel.apply_with_gains(part) for part in np.split(sent, [1000, 6000, 7000])]
    assert [len(gains) for _, gains in parts] == [7, 12, 12, 7]
    out, gains = parts[1]
    explained = sum(row * sent[1000 - delay : 6000 - delay] for delay, row in enumerate(gains))
    assert abs(out - explained).max() < 1e-5


def test_room_is_reserved_by_a_schedule_and_survives_a_higher_rate():
    scheduled, reserved = fading.Channel(1.92e6, 70), fading.Channel(1.92e6, 70, max_delay_s=5e-6)
    for each in (scheduled, reserved):
        each.set_profile("ETU", at_s=1e-3)
        each.set_samp_rate(30.72e6, at_s=2e-3)
    assert scheduled.latency() == 10
    sent = white_noise(9000)
    assert np.array_equal(scheduled.apply(sent), reserved.apply(sent))
    running = fading.Channel(1.92e6, 70)
    running.apply(sent)
    with pytest.raises(ValueError, match="max_delay_s"):
        running.set_profile("ETU", at_s=1)


def test_changes_added_one_by_one_are_checked_as_a_list_is():
    channel = fading.Channel(1e6, 70, "EVA")
    for n in range(1, 400):
        channel.set_powers_db([-n % 7] * 9, at_sample=n)
    channel.set_profile("EPA", at_sample=500)
    with pytest.raises(ValueError, match="each of the 7 paths"):
        channel.set_powers_db([0] * 9, at_sample=501)
    with pytest.raises(ValueError, match="scheduled for sample 201"):
        channel.set_profile("EPA", at_sample=200)
