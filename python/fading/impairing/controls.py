# SPDX-License-Identifier: GPL-3.0-or-later
"""Building the kernel's unit, and the setters that the block and the class for arrays share."""

import inspect
import textwrap
import warnings
from collections.abc import Mapping
from typing import Any, TypeVar

from .. import _kernel
from ..support import checks, seeding
from . import phase_noise
from .settings import IMPAIRMENTS, LIVE

Documented = TypeVar("Documented")

_CAN_BE_NONE = ("carrier_hz", "impulse_s")
_OTHER_HELP = {
    "samp_rate": "Samples a second, by the nominal clock.",
    "seed": "Any integer repeats the noises exactly. None draws a new one.",
    "bandwidth_hz": "The two-sided width within which resampling is exact to -50 dB. None is 0.8 "
    "of samp_rate, and the most is 0.98.",
}


def with_arguments(kind: Documented) -> Documented:
    """Appends the arguments that the block and the class share to a docstring's own."""
    texts = {name: each.help for name, each in IMPAIRMENTS.items()} | _OTHER_HELP
    indents: Any = {"initial_indent": " " * 4, "subsequent_indent": " " * 8}
    entries = [textwrap.fill(f"{name}: {text}", 88, **indents) for name, text in texts.items()]
    kind.__doc__ = "\n".join([inspect.cleandoc(kind.__doc__ or ""), *entries])
    return kind


def change_of(given: Mapping[str, Any]) -> _kernel.ImpairmentChange:
    wanted = _kernel.ImpairmentChange()
    for name, value in given.items():
        if name in (*IMPAIRMENTS, *_OTHER_HELP) and name not in LIVE:
            raise ValueError(f"{name} is fixed at the start")
        if checks.choice("setting", name, [*LIVE, "ramp_s", "at_sample"]) != name:
            raise TypeError(f"unknown setting {name!r}")
        if name == "at_sample":
            wanted.at_sample = None if value is None else checks.integer(name, value, 0, 2**62)
        else:
            is_off = value is None and name in _CAN_BE_NONE
            setattr(wanted, name, 0 if is_off else checks.number(name, value))
    return wanted


def unit_of(
    arguments: Mapping[str, Any], *, transmits: bool = False, is_causal: bool = False
) -> _kernel.Impairments:
    """`arguments` are those of `Impairments` or its block, with a seed that has been chosen."""
    shape = _kernel.ImpairmentLayout()
    shape.samp_rate = rate = checks.real("samp_rate", arguments["samp_rate"], 1e-9, 1e15)
    shape.antennas = checks.integer(
        "antennas", arguments.get("antennas", 1), 1, _kernel.MAX_ANTENNAS
    )
    shape.audio = checks.flag("audio", arguments.get("audio") or False)
    shape.bandwidth_hz = checks.number("bandwidth_hz", arguments.get("bandwidth_hz") or 0)
    shape.seed = seeding.for_kernel(arguments["seed"])
    points = phase_noise.as_points(arguments.get("phase_noise"), rate)
    shape.phase_noise_filters = phase_noise.filters(points, rate)
    shape.transmits, shape.is_causal = transmits, is_causal
    return _kernel.Impairments(shape, change_of({k: arguments[k] for k in LIVE if k in arguments}))


def warn_if_idle(arguments: Mapping[str, Any]) -> None:
    is_described = arguments.get("impulse_s") is not None or arguments.get("impulse_db")
    if is_described and not arguments.get("impulses_per_s"):
        warnings.warn("there are no impulses until impulses_per_s is given", stacklevel=4)


class ImpairmentControls:
    """All of these are safe while samples flow. A bad value raises, and changes nothing."""

    def _build(self, arguments: Mapping[str, Any]) -> None:
        self._seed = seeding.choose(arguments["seed"])
        self._unit = unit_of({**arguments, "seed": self._seed})
        self._samp_rate = float(arguments["samp_rate"])
        self._phase_noise = phase_noise.as_points(arguments["phase_noise"], self._samp_rate)
        warn_if_idle(arguments)

    def configure(self, **changes: Any) -> None:
        """Makes several `changes` at once. `ramp_s` and `at_sample` go with the clock alone."""
        self._unit.configure(change_of(changes))

    def set_clock_offset_ppm(
        self, clock_offset_ppm: float, *, ramp_s: float = 0.0, at_sample: int | None = None
    ) -> None:
        """Changes the clock's rate. Neither the time nor the carrier's phase jumps.

        Args:
            clock_offset_ppm: Up to 1000 either way.
            ramp_s: The time that the change takes, as when a crystal warms up.
            at_sample: The output sample at which it begins; by default the next.
        """
        self.configure(clock_offset_ppm=clock_offset_ppm, ramp_s=ramp_s, at_sample=at_sample)

    def set_carrier_hz(self, carrier_hz: float | None) -> None:
        """The clock shifts a signal at `carrier_hz`; with None it only resamples."""
        self.configure(carrier_hz=carrier_hz)

    def set_impulses_per_s(self, impulses_per_s: float) -> None:
        """Impulses come at a mean rate of `impulses_per_s`; 0 ends them."""
        self.configure(impulses_per_s=impulses_per_s)

    def set_impulse_s(self, impulse_s: float | None) -> None:
        """The impulses to come last `impulse_s`; None is one sample."""
        self.configure(impulse_s=impulse_s)

    def set_impulse_db(self, impulse_db: float) -> None:
        """`impulse_db` is the noise power during an impulse, against a unit-power signal."""
        self.configure(impulse_db=impulse_db)

    def clock_offset_ppm(self) -> float:
        """The last that it was told to reach; `readings` has the one in force."""
        return self._unit.settings().clock_offset_ppm or 0.0

    def carrier_hz(self) -> float | None:
        """The carrier that the clock shifts, if any."""
        return self._unit.settings().carrier_hz or None

    def impulses_per_s(self) -> float:
        """The mean rate of impulses."""
        return self._unit.settings().impulses_per_s or 0.0

    def impulse_s(self) -> float | None:
        """As it was given; an impulse lasts the nearest whole number of samples."""
        return self._unit.settings().impulse_s or None

    def impulse_db(self) -> float:
        """The noise power during an impulse."""
        return self._unit.settings().impulse_db or 0.0

    def phase_noise(self) -> list[tuple[float, float]] | None:
        """The data sheet's points, in order."""
        return list(self._phase_noise) or None

    def samp_rate(self) -> float:
        """Samples a second, by the nominal clock."""
        return self._samp_rate

    def seed(self) -> int:
        """The one in use, also if it was drawn."""
        return self._seed

    def latency(self) -> int:
        """0: no sample is delayed, though the last `lookahead()` wait for those that follow."""
        return 0

    def lookahead(self) -> int:
        """The most inputs that must follow a sample before it comes out."""
        return self._unit.readings().lookahead

    def readings(self) -> dict[str, float]:
        """What is in force, and what has happened so far.

        Returns:
            `clock_offset_ppm`, and the `frequency_offset_hz` that it gives the carrier;
            `phase_noise_rms_deg` over the whole band; and the counts of `inputs`, `outputs` and
            `impulses`.
        """
        now, points = self._unit.readings(), self._phase_noise
        return {
            "clock_offset_ppm": now.clock_offset_ppm,
            "frequency_offset_hz": 0 - 1e-6 * now.clock_offset_ppm * (self.carrier_hz() or 0),
            "phase_noise_rms_deg": phase_noise.rms_deg(points, self._samp_rate) if points else 0.0,
            "inputs": now.inputs,
            "outputs": now.outputs,
            "impulses": now.impulses,
        }
