# SPDX-License-Identifier: GPL-3.0-or-later
"""A random value for any row of the table of settings.

A number or a flag is drawn from its row alone. A recipe is for a setting whose value must suit
the others, or is an object. Each gives a dict, as some settings come in pairs.
"""

from dataclasses import dataclass

from gnuradio import fading
from gnuradio.fading.channel.settings import SETTINGS, Kind, Needs
from gnuradio.fading.profiles.correlation import LEVELS

from . import profiles

BLOCKS = {
    "fading_source": Needs.FLOWGRAPH | Needs.IQ,
    "flat_channel": Needs.FLOWGRAPH | Needs.IQ | Needs.INPUT,
    "audio_channel": Needs.FLOWGRAPH | Needs.INPUT | Needs.PATHS,
    "multipath_channel": Needs.FLOWGRAPH | Needs.IQ | Needs.INPUT | Needs.PATHS,
    "mimo_channel": Needs.FLOWGRAPH | Needs.IQ | Needs.INPUT | Needs.PATHS | Needs.ANTENNAS,
}
TIMING = {"ramp_s", "at_s", "at_sample"}
NOISE = {"noise_db", "snr_db", "snr_bandwidth_hz", "input_db", "measure_input"}
"""What each direction has for itself."""
FOLLOW_THE_INPUT = {"block_length", "redraw"}
EXCLUSIVE = [
    {"doppler_hz", "speed_kmh"},
    {"noise_db", "snr_db"},
    {"input_db", "measure_input"},
    {"profile", "delay_spread_s", "delays_s", "powers_db"},
]
"""A change has at most one of each set."""
MODELS = [
    {"name": "fitted"},
    {"name": "fitted", "order": 4},
    {"name": "arma", "order": 3},
    {"name": "allpole", "order": 2},
    {"name": "yule-walker", "order": 8},
    {"name": "sinusoids", "count": 8},
    {"name": "idft", "length": 1024},
]
SLOWEST_RATE = 0.5  # of the first
HIGHEST_CARRIER_HZ = 6e9


@dataclass
class Scene:
    """What the values of one draw must suit."""

    block: str
    rate: float
    n_tx: int
    n_rx: int
    link: str
    wants_ffts: bool
    fastest_hz: float
    """Of any Doppler or shift."""
    longest_delay: int
    """In samples at the first rate."""
    profile: dict | None = None
    """The words that gave the profile in force."""

    def rows(self, *lives):
        return [
            name
            for name, row in SETTINGS.items()
            if row.life in lives and row.needs in BLOCKS[self.block] and name not in TIMING
        ]

    def paths(self):
        return len(profiles.profile_in(self.profile))


def words_for(name, dice, scene):
    """The setting with a random value, and whatever must come with it."""
    if name in RECIPES:
        return RECIPES[name](dice, scene)
    if name in VALUES:
        return {name: VALUES[name](dice, scene)}
    return {name: from_row(SETTINGS[name], dice, scene.rate)}


def from_row(row, dice, rate):
    """Within the row's range, but not so far out that one setting drowns all the others."""
    if row.kind not in (Kind.FLAG, Kind.NUMBER, Kind.WHOLE):
        raise NotImplementedError(f"the setting {row.name} needs a recipe in {__file__}")
    if row.kind is Kind.FLAG:
        return dice.chance(0.6)
    if row.none is not None and dice.chance(0.2):
        return None
    if row.of_rate:
        share = SLOWEST_RATE * rate * dice.magnitude(1e-4, 1)
        return dice.number(row.low * share, row.high * share)
    if row.low > 0:
        low = min(max(row.low, 1), row.high)
        value = dice.magnitude(low, min(row.high, 1e6 * low))
    else:
        high = min(row.high, 30)
        low = max(row.low, high - 60)
        value = (
            dice.choice([low, high, min(0, high)]) if dice.chance(0.1) else dice.number(low, high)
        )
    return round(value) if row.kind is Kind.WHOLE else float(value)


def _samp_rate(dice, scene):
    """Audio filters are made for the first rate, and refuse a higher one."""
    return scene.rate * dice.number(SLOWEST_RATE, 1 if scene.block == "audio_channel" else 2)


def _doppler_hz(dice, scene):
    return 0.0 if dice.chance(0.1) else dice.number(0, scene.fastest_hz)


def _speed(dice, scene):
    fastest_kmh = scene.fastest_hz / fading.doppler_from_speed(1, HIGHEST_CARRIER_HZ)
    return {"speed_kmh": dice.number(0, fastest_kmh)} | words_for("carrier_hz", dice, scene)


def _shadowing(dice, scene):
    depth = {"shadowing_db": 0.0 if dice.chance(0.1) else dice.number(0, 12)}
    return depth | words_for("shadowing_s", dice, scene)


def _block_length(dice, scene):
    return None if dice.chance(0.3) else round(dice.magnitude(5, 20_000))


def _correlation(dice, scene):
    if dice.chance(0.5):
        levels = LEVELS[scene.link].items()
        return dice.choice([name for name, each in levels if each.fits(scene.n_tx, scene.n_rx)])
    links, ratio = range(scene.n_tx * scene.n_rx), dice.choice([1.0, dice.number(0, 1)])
    return [[ratio ** abs(i - k) for i in links] for k in links]


def _max_latency_s(dice, scene):
    return dice.magnitude(700 if scene.wants_ffts else 1, 4000) / scene.rate


VALUES = {
    "samp_rate": _samp_rate,
    "doppler_hz": _doppler_hz,
    "carrier_hz": lambda dice, scene: dice.magnitude(1e8, HIGHEST_CARRIER_HZ),
    "k_factor": lambda dice, scene: profiles.k_factor(dice),
    "powers_db": lambda dice, scene: profiles.powers_db(dice, scene.paths()),
    "delays_s": lambda dice, scene: profiles.delays_s(dice, scene, scene.paths()),
    "shadowing_s": lambda dice, scene: dice.magnitude(130, 1e5) / scene.rate,
    "block_length": _block_length,
    "model": lambda dice, scene: dice.choice(MODELS),
    "seed": lambda dice, scene: dice.randrange(-1000, 10**9),
    "correlation": _correlation,
    "reset": lambda dice, scene: True,
    "redraw": lambda dice, scene: True,
    "measure_input": lambda dice, scene: True,
    "n_tx": lambda dice, scene: scene.n_tx,
    "n_rx": lambda dice, scene: scene.n_rx,
    "link": lambda dice, scene: scene.link,
    "max_delay_s": lambda dice, scene: 2 * scene.longest_delay / scene.rate,
    "bandwidth_hz": lambda dice, scene: dice.number(0.5, 0.98) * scene.rate,
    "max_latency_s": _max_latency_s,
    "threads": lambda dice, scene: dice.randint(1, 3),
    "length_tag_key": lambda dice, scene: dice.choice(["packet_len", "burst"]),
}
RECIPES = {
    "profile": profiles.any_profile,
    "delay_spread_s": profiles.any_profile,
    "speed_kmh": _speed,
    "shadowing_db": _shadowing,
}
