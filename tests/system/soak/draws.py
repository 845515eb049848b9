# SPDX-License-Identifier: GPL-3.0-or-later
"""From a seed to a whole channel: its block, its arguments, and its changes over time."""

from dataclasses import dataclass, replace
from pprint import pformat

import numpy as np
from gnuradio import fading
from gnuradio.fading.channel.settings import SETTINGS, Life, Needs
from gnuradio.fading.design.catalogue import as_model

from .dice import Dice
from .recipes import BLOCKS, EXCLUSIVE, TIMING, Scene, words_for

# Changes to the paths bear on one another most, so they come more often.
WEIGHTS = {"profile": 4, "k_factor": 4, "delays_s": 2, "seed": 2}
MOVE_DELAYS = {"profile", "delays_s", "samp_rate"}


@dataclass(frozen=True)
class Draw:
    scene: Scene
    arguments: dict
    """Of the block."""
    changes: list
    """Each has `at_sample`, and they are in its order."""
    length: int
    """Samples to stream."""
    refused: int = 0
    """Changes that were drawn, but left out because the channel refused them."""

    def has(self, needs):
        return needs in BLOCKS[self.scene.block]

    def is_audio(self):
        return not self.has(Needs.IQ)

    def array(self, **others):
        """A new channel for arrays, with no changes yet."""
        arguments = {
            name: value
            for name, value in self._arguments(others).items()
            if Needs.FLOWGRAPH not in SETTINGS[name].needs
        }
        if not self.has(Needs.INPUT):  # a source is a channel with an input of 1
            arguments["input_db"] = 0
        return (fading.AudioChannel if self.is_audio() else fading.Channel)(**arguments)

    def scheduled(self, **others):
        """The same, with all the changes in one schedule."""
        channel = self.array(**others)
        channel.schedule(self.changes)
        return channel

    def block(self, **others):
        return getattr(fading, self.scene.block)(**self._arguments(others))

    def _arguments(self, others):
        arguments = {"doppler_hz": None} | self.arguments | others
        return arguments | {"model": as_model(arguments.get("model"))}

    def but(self, changes=None, **arguments):
        changes = self.changes if changes is None else changes
        return replace(self, arguments=self.arguments | arguments, changes=changes)

    def without(self, *names):
        """With these settings neither given nor changed."""
        return replace(
            self,
            arguments=omit(self.arguments, names),
            changes=[omit(each, names) for each in self.changes if settings_in(each) - set(names)],
        )

    def with_room(self):
        """For changes that cannot reserve room themselves, as a first schedule does."""
        if self.has(Needs.PATHS) and any(MOVE_DELAYS & set(each) for each in self.changes):
            return self.but(**words_for("max_delay_s", None, self.scene))
        return self

    def rates(self):
        """The sample rate at each sample."""
        rates = np.full(self.length, self.scene.rate)
        for change in self.changes:
            if "samp_rate" in change:
                rates[change["at_sample"] :] = change["samp_rate"]
        return rates

    def times_s(self):
        """The stream time of each sample."""
        return np.append(0, np.cumsum(1 / self.rates()[:-1]))

    def ramp_s(self, change):
        """The time that a change takes, unless it comes before the first sample."""
        return change.get("ramp_s", max(1e-3, 256 / self.rates()[change["at_sample"]]))

    def __str__(self):
        parts = {"arguments": self.arguments, "changes": self.changes}
        return f"{self.scene.block}, {self.length} samples\n" + "\n".join(
            f"{name} = {pformat(value, width=100, compact=True, sort_dicts=False)}"
            for name, value in parts.items()
        )


def omit(words, names):
    return {name: value for name, value in words.items() if name not in names}


def settings_in(change):
    return set(change) - TIMING


def draw_channel(seed):
    dice = Dice(seed, "draw")
    scene = _scene(dice)
    arguments = _arguments(dice, scene)
    draw = Draw(scene, arguments, [], 0)
    length = dice.randint(1500, 4000) + 2 * draw.array().latency() + scene.longest_delay
    rows = scene.rows(Life.LIVE, Life.COMMAND)
    if dice.chance(0.4):  # only a few settings, which then meet again and again
        rows = _some_of(rows, 3, dice) if dice.chance(0.6) else [n for n in rows if n in WEIGHTS]
    changes = [_change(rows, dice, scene) | {"at_sample": n} for n in _moments(dice, length)]
    return _without_refused(replace(draw, changes=changes, length=length))


def _scene(dice):
    block = dice.choices(list(BLOCKS), [1, 2, 2, 5, 8])[0]
    has_antennas = Needs.ANTENNAS in BLOCKS[block]
    n_tx, n_rx = (dice.choice([1, 2, 2, 2, 3]) if has_antennas else 1 for _ in range(2))
    if has_antennas and dice.chance(0.05):
        n_tx, n_rx = dice.choice([(4, 4), (8, 1), (1, 8), (8, 2), (5, 3)])
    rates = [8e3, 12e3, 48e3] if block == "audio_channel" else [1e5, 1e6, 1.92e6, 30.72e6]
    rate = dice.choice(rates)
    wants_ffts = (Needs.PATHS | Needs.IQ) in BLOCKS[block] and dice.chance(0.5)
    return Scene(
        block,
        rate,
        n_tx,
        n_rx,
        link=dice.choice(["downlink", "uplink"]) if has_antennas else "downlink",
        wants_ffts=wants_ffts,
        fastest_hz=rate * (dice.magnitude(2e-6, 2e-5) if wants_ffts else dice.magnitude(1e-6, 0.2)),
        longest_delay=20_000 if dice.chance(0.02) else 200,
    )


def _arguments(dice, scene):
    rows = scene.rows(Life.LIVE, Life.FIXED)
    always = ["profile", "n_tx", "n_rx", "link", dice.choice(["doppler_hz"] * 4 + ["speed_kmh"])]
    always += ["max_latency_s"] if scene.wants_ffts else []
    names = [name for name in always if name in rows]
    names += [name for name in rows if name not in always and dice.chance(0.2)]
    return _words(names, dice, scene) | {"samp_rate": scene.rate}


def _moments(dice, length):
    """Some at the very start, and some on the heels of another."""
    moments = []
    for _ in range(dice.choice([0, 1, 2, 3, 5, 8, 12])):
        if dice.chance(0.25):
            moment = dice.choice([0, *moments]) + dice.choice([0, 1, 5, 10, 100])
        else:
            moment = dice.randrange(length)
        moments.append(min(moment, length - 1))
    return sorted(moments)


def _some_of(names, count, dice):
    return dice.choices(names, [WEIGHTS.get(name, 1) for name in names], k=count)


def _change(names, dice, scene):
    change = _words(_some_of(names, dice.choice([1, 1, 1, 2, 4]), dice), dice, scene)
    if dice.chance(0.6):
        change["ramp_s"] = (0 if dice.chance(0.2) else round(dice.magnitude(1, 3000))) / scene.rate
    return change


def _words(names, dice, scene):
    words = {}
    for name in names:
        if not any(name in group and group & set(words) for group in EXCLUSIVE):
            words |= words_for(name, dice, scene)
    if "profile" in words:
        scene.profile = {key: words[key] for key in ("profile", "delay_spread_s") if key in words}
    return words


def _without_refused(draw):
    try:
        draw.scheduled()
    except ValueError:
        taken = []
        for change in draw.changes:
            try:
                draw.but([*taken, change]).scheduled()
            except ValueError:
                continue
            taken.append(change)
        return replace(draw, changes=taken, refused=len(draw.changes) - len(taken))
    return draw
