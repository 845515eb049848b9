# SPDX-License-Identifier: GPL-3.0-or-later
"""The manual's rules for live changes, slowly and plainly: one sample at a time, in seconds."""

import math
from dataclasses import dataclass

LIGHT_KMH = 299_792_458 * 3.6


@dataclass
class Trajectory:
    target: float
    start: float = 0
    begins_s: float = 0
    takes_s: float = 0
    in_db: bool = False

    def at(self, time_s):
        if time_s >= self.begins_s + self.takes_s - 1e-12:
            return self.target
        part = (time_s - self.begins_s) / self.takes_s
        if self.in_db and self.start > 0 and self.target > 0:
            return self.start * (self.target / self.start) ** part
        return self.start + (self.target - self.start) * part

    def move(self, target, time_s, takes_s):
        if (target, takes_s) != (self.target, self.takes_s):  # a repetition is no change
            self.start, self.target = self.at(time_s), target
            self.begins_s, self.takes_s = time_s, takes_s


def amplitude(level_db):
    return 0 if level_db is None else 10 ** (level_db / 20)


def shares(powers_db):
    return [amplitude(each) / math.hypot(*map(amplitude, powers_db)) for each in powers_db]


class Rules:
    def __init__(self, **first):
        self.words, self.time_s, self.cycles, self.offset_cycles = {}, 0.0, 0.0, 0.0
        names = "doppler_hz speed_kmh carrier_hz gain_db backoff_db frequency_offset_hz"
        self.tracks = {name: Trajectory(0) for name in [*names.split(), "angle", "noise", 0, 1]}
        self.tracks |= {name: Trajectory(0, in_db=True) for name in ("under_signal", "input")}
        self.by_speed = False
        self.take(first | {"ramp_s": 0})

    def __getitem__(self, name):
        return self.tracks[name].at(self.time_s)

    def doppler_hz(self):
        if self.by_speed:
            return self["speed_kmh"] * self["carrier_hz"] / LIGHT_KMH
        return self["doppler_hz"]

    def noise_amplitude(self):
        return self["noise"] + self["under_signal"] * self["input"]

    def take(self, change):
        doppler_hz = self.doppler_hz()
        self.words |= change
        rate = self.words["samp_rate"]
        prompt_s = round(change.get("ramp_s", 0) * rate) / rate
        smooth_s = prompt_s if "ramp_s" in change else max(256, round(rate / 1000)) / rate

        def move(name, target, takes_s=smooth_s):
            self.tracks[name].move(target, self.time_s, takes_s)

        if "carrier_hz" in change:
            move("carrier_hz", change["carrier_hz"], prompt_s)
        if "speed_kmh" in change and not self.by_speed:
            self.tracks["speed_kmh"] = Trajectory(doppler_hz * LIGHT_KMH / self["carrier_hz"])
        if "doppler_hz" in change and self.by_speed:
            self.tracks["doppler_hz"] = Trajectory(doppler_hz)
        for name in change.keys() & {"doppler_hz", "speed_kmh", "frequency_offset_hz"}:
            move(name, change[name], prompt_s)
        if change.keys() & {"doppler_hz", "speed_kmh"}:
            self.by_speed = "speed_kmh" in change
        for name in change.keys() & {"gain_db", "backoff_db"}:
            move(name, change[name])
        if "k_factor" in change:
            move("angle", math.atan(math.sqrt(change["k_factor"])))
        for path, share in enumerate(shares(change.get("powers_db", []))):
            move(path, share)
        if "input_db" in change:
            move("input", amplitude(change["input_db"]))
        if change.keys() & {"noise_db", "snr_db"}:
            self.words |= {name: change.get(name) for name in ("noise_db", "snr_db")}
            move("noise", amplitude(change.get("noise_db")))
            move("under_signal", 1 / amplitude(change["snr_db"]) if "snr_db" in change else 0)

    def getters(self):
        said = {name: value for name, value in self.words.items() if not name.endswith("_s")}
        per_kmh = said["carrier_hz"] / LIGHT_KMH
        if self.by_speed:
            return said | {"doppler_hz": said["speed_kmh"] * per_kmh}
        return said | {"speed_kmh": said["doppler_hz"] / per_kmh}

    def step(self):
        """What one sample shows; then time moves on."""
        level = amplitude(self["gain_db"] - self["backoff_db"])
        shown = {
            "amplitudes": [level * self[0], level * self[1]],
            "angle": self["angle"],
            "noise": self.noise_amplitude() * amplitude(-self["backoff_db"]),
            "cycles": self.cycles,
            "offset_cycles": self.offset_cycles,
        }
        half_s = 0.5 / self.words["samp_rate"]
        self.time_s += half_s
        self.cycles += 0 if self.words["frozen"] else 2 * half_s * self.doppler_hz()
        self.offset_cycles += 2 * half_s * self["frequency_offset_hz"]
        self.time_s += half_s
        return shown
