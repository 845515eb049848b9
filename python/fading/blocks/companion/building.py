# SPDX-License-Identifier: GPL-3.0-or-later
"""Makes a block from its dialog."""

import sys
import warnings
from collections.abc import Mapping
from typing import Any

from gnuradio import blocks, gr

from ... import _kernel
from ...profiles.profile import Profile
from ...support import checks
from .. import channels, meters
from ..impairments import impairments
from .arguments import settings_of
from .dialog import Dialog
from .files import Values, schedule_channel
from .profiles import choice_of, prefers_own_doppler
from .slips import ask_about_units, warn_of_shared_seed

_ROOM_SAMPLES = 2**16
_ROOM_FACTOR = 4


def class_named(name: str) -> type:
    return getattr(channels, name, None) or getattr(meters, name)


def _room_s(settings: Mapping[str, Any]) -> float:
    """For delays that follow a variable, whose range GRC does not tell."""
    profile: Profile = settings["profile"]
    samp_rate = checks.real("samp_rate", settings["samp_rate"], 1e-9, 1e15)
    moved_s = [each.arguments()["delays_s"].max() for each in profile.trajectories if each]
    longest = (max(profile.delays_s) + max([0, *moved_s])) * samp_rate
    least = 1 if settings.get("max_latency_s") else _ROOM_SAMPLES  # room lengthens the FFTs
    return min(max(_ROOM_FACTOR * longest, least), _kernel.MAX_DELAY_SAMPLES) / samp_rate


def made(kind: type, settings: dict[str, Any], values: Values) -> Any:
    arguments = {"doppler_hz": None} | settings
    frozen = arguments.pop("frozen", False)
    block = kind(**arguments)
    if frozen:
        block.freeze()
    schedule_channel(block, values, settings)
    return block


def _outlive_typos() -> None:
    """GRC's own code for an entry raises on a typo, before any block hears of it. PyQt then aborts
    the program, unless there is a hook. This one prints just as Python's does."""
    if "PyQt5.QtCore" in sys.modules and sys.excepthook is sys.__excepthook__:
        sys.excepthook = lambda *error: sys.__excepthook__(*error)


def build(name: str, values: Values, delays_vary: bool = False) -> Any:
    """The block that a dialog describes. Its attribute `dialog` takes the callbacks.

    Args:
        name: The block's class, such as "flat_channel".
        values: The parameters that apply, by id; and "folder", from which file names count.
        delays_vary: Whether a variable decides the delays. A profile chosen by family then gets
            room to move in, unless `max_delay_s` says how much.
    """
    kind = class_named(name)
    settings = settings_of(kind, values)
    has_room = delays_vary and choice_of(values).by_family
    is_open = has_room and values["max_delay_s"] is None
    room = {"max_delay_s": _room_s(settings)} if is_open else {}
    ask_about_units(values)
    with warnings.catch_warnings():
        if prefers_own_doppler(values):  # the dialog's Doppler is then only for later profiles
            warnings.filterwarnings("ignore", "the Doppler given has no effect")
        block = made(kind, settings | room, values)
    warn_of_shared_seed(kind, settings.get("seed"), settings.get("model"))
    _outlive_typos()
    block.dialog = Dialog(block, values, settings, slides=has_room)
    return block


class _PassThrough(gr.hier_block2):
    """Has the ports of `impairments`, and drops what comes to `cmd`."""

    def __init__(self, antennas: int, audio: bool) -> None:
        size = gr.sizeof_float if audio else gr.sizeof_gr_complex
        ports = gr.io_signature(antennas, antennas, size)
        super().__init__("bypassed impairments", ports, ports)
        self.message_port_register_hier_in("cmd")
        for port in range(antennas):
            self.connect((self, port), blocks.copy(size), (self, port))

    def try_configure(self, **changes: Any) -> bool:
        return False


def build_impairments(samp_rate: float, values: Values, *, audio: bool, bypassed: bool) -> Any:
    """Radio Impairments with the keywords `values`; or, if it is `bypassed`, its ports alone."""
    if bypassed:
        return _PassThrough(values["antennas"], audio)
    ask_about_units(values)
    block = impairments(samp_rate, **values, audio=audio)
    if values["phase_noise"] is not None or values["impulses_per_s"]:
        warn_of_shared_seed(impairments, values["seed"])
    _outlive_typos()
    return block


def end_outputs(flowgraph: Any, meter: Any) -> None:
    """Lets any of the outputs of `meter` be used alone: GNU Radio refuses a `flowgraph` that
    leaves out an output below one in use."""
    for port, length in enumerate(meter.output_lengths().values()):
        flowgraph.connect((meter, port), blocks.null_sink(gr.sizeof_float * length))
