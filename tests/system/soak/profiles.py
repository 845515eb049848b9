# SPDX-License-Identifier: GPL-3.0-or-later
"""Random profiles, as dicts with the keys of a profile file."""

import math

import numpy as np
from gnuradio import fading
from gnuradio.fading.profiles.catalogue import as_profile

NAMES = ["EPA", "EVA", "ETU", "Brazil_A", "DVB-T_F1", "TDL-A", "TDL-D"]
AUDIO_NAMES = ["CCIR520_poor", "CCIR520_good"]
STEEPEST_DELAY = 0.01  # the manual's limit for a trajectory, in seconds a second


def profile_in(words):
    """The `Profile` that a change, or a channel's arguments, give."""
    return as_profile(words["profile"], words.get("delay_spread_s"))


def any_profile(dice, scene):
    """A standard's, a new one, or the one in force: given again, or with some paths kept."""
    if scene.profile and dice.chance(0.6):
        if isinstance(scene.profile["profile"], str) or dice.chance(0.5):
            return scene.profile
        return {"profile": _variant(dice, scene, scene.profile["profile"])}
    if dice.chance(0.15):
        name = dice.choice(AUDIO_NAMES if scene.block == "audio_channel" else NAMES)
        if name.startswith("TDL"):
            return {"profile": name, "delay_spread_s": dice.number(0.1, 4) / scene.rate}
        return {"profile": name}
    return {"profile": _new(dice, scene)}


def delays_s(dice, scene, count):
    whole = dice.chance(0.3)
    longest = dice.choice([3, 40, scene.longest_delay / 2])
    delays = [dice.number(0, longest) for _ in range(count)]
    return [(round(each) if whole else each) / scene.rate for each in delays]


def powers_db(dice, count):
    """The first path is always heard."""
    return [-math.inf if p and dice.chance(0.05) else dice.number(-20, 0) for p in range(count)]


def k_factor(dice):
    return dice.choice([0.0, math.inf, dice.magnitude(0.1, 100), dice.magnitude(0.1, 100)])


def _new(dice, scene):
    count = dice.randint(7, 10) if scene.wants_ffts else dice.randint(1, 5)
    in_sight = dice.choice([0, 0.5, 1, 1])
    columns = {
        "spectra": lambda: dice.choice(fading.SPECTRUM_NAMES),
        "los_doppler_ratios": lambda: dice.number(-1, 1),
        "phases_rad": lambda: dice.number(-4, 4),
        "shifts_hz": lambda: dice.number(-scene.fastest_hz, scene.fastest_hz),
        "dopplers_hz": lambda: dice.choice([None, dice.number(0, scene.fastest_hz)]),
        "trajectories": lambda: _trajectory(dice, scene) if dice.chance(0.5) else None,
        "clusters": lambda: _cluster(dice, scene) if dice.chance(0.8) else None,
    }
    profile = {
        "delays_s": delays_s(dice, scene, count),
        "powers_db": powers_db(dice, count),
        "k_factors": [k_factor(dice) if dice.chance(in_sight) else 0.0 for _ in range(count)],
        "normalize": dice.chance(0.8),
    }
    for key, value in columns.items():
        if dice.chance(0.2):
            profile[key] = [value() for _ in range(count)]
    if scene.n_tx * scene.n_rx > 1 and dice.chance(0.6):
        profile["los_matrix"] = _los_matrix(dice, scene)
        if dice.chance(0.6):  # one ray far above the scatter, which some antennas hardly see
            profile["powers_db"][-1], profile["k_factors"][-1] = dice.number(30, 50), math.inf
            profile["los_doppler_ratios"] = dice.choice([0.0, 0.0, 0.7])
    return profile


def _complex(values):
    return {"real": values.real.tolist(), "imag": values.imag.tolist()}


def _matrices(dice, scene, *counts):
    parts = dice.numpy().normal(size=(*counts, scene.n_rx, scene.n_tx, 2))
    return parts @ [1, 1j] / math.sqrt(2)


def _cluster(dice, scene, ratios=None):
    ratios = ratios or [dice.number(-1, 1) for _ in range(dice.randint(1, 4))]
    gains = _matrices(dice, scene, len(ratios), 2)
    gains /= math.sqrt(np.sum(abs(gains) ** 2, (0, 1)).mean())
    return {"doppler_ratios": ratios, "gains": _complex(gains)}


def _steered(dice, scene, profile):
    """The same rays through other antennas."""
    clusters = [
        each and _cluster(dice, scene, each["doppler_ratios"]) for each in profile["clusters"]
    ]
    others = {"los_matrix": _los_matrix(dice, scene)} if dice.chance(0.5) else {}
    return profile | others | {"clusters": clusters}


def _variant(dice, scene, profile):
    if "clusters" in profile and dice.chance(0.7):
        return _steered(dice, scene, profile)
    path = dice.randrange(len(profile["delays_s"]))
    key, value = dice.choice(
        [
            ("powers_db", dice.number(-20, 0)),
            ("k_factors", k_factor(dice)),
            ("delays_s", delays_s(dice, scene, 1)[0]),
        ]
    )
    varied = profile | {key: [*profile[key][:path], value, *profile[key][path + 1 :]]}
    if path > 0 and dice.chance(0.3):
        return {k: v[:path] if isinstance(v, list) else v for k, v in varied.items()}
    return varied


def _los_matrix(dice, scene):
    def side(count):
        return dice.sample([1, *dice.choices([1, 0.01, 0], k=count - 1)], count)

    phases = dice.numpy().uniform(0, 2 * np.pi, (scene.n_rx, scene.n_tx))
    matrix = np.round(np.outer(side(scene.n_rx), side(scene.n_tx)) * np.exp(1j * phases), 4)
    return _complex(matrix)


def _trajectory(dice, scene):
    rows = dice.randint(2, 5)
    step = dice.randint(100, 3000)
    swing = min(scene.longest_delay / 2, dice.magnitude(0.001, 0.9) * STEEPEST_DELAY * step)
    columns = {
        "delays_s": lambda: dice.number(0, swing) / scene.rate,
        "gains_db": lambda: dice.number(-10, 3),
        "phases_rad": lambda: dice.number(-1, 1),
        "shifts_hz": lambda: dice.number(-scene.fastest_hz, scene.fastest_hz),
    }
    trajectory = {"times_s": [row * step / scene.rate for row in range(rows)]}
    for key in dice.sample(list(columns), dice.randint(1, 3)):
        trajectory[key] = [columns[key]() for _ in range(rows)]
    if dice.chance(0.4):
        trajectory["repeats"] = True
        for key in columns.keys() & trajectory.keys():
            trajectory[key][-1] = trajectory[key][0]
    if dice.chance(0.3):
        matrices = 1 + 0.3 * _matrices(dice, scene, rows)
        matrices[-1] = matrices[0]
        trajectory["matrices"] = _complex(matrices)
    return trajectory
