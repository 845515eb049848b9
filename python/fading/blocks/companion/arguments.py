# SPDX-License-Identifier: GPL-3.0-or-later
"""From a dialog's parameters to a block's arguments: the same for checking, building and moving."""

import inspect
from collections.abc import Callable
from typing import Any

from ...analysis.theory import Theory
from ...design.filter_model import CustomArma
from ...design.fitted import FittedArma
from ...design.model import Model
from ...design.nakagami import Nakagami
from ...design.paper import AllPole, Arma
from ...design.rivals import Idft, SumOfSinusoids, YuleWalker
from .files import Values
from .profiles import choice_of, is_yes, prefers_own_doppler, profile_of

LEFT_OUT: Any = object()
"""What a rule gives for an argument that does not apply."""
Rule = Callable[[Values], Any]

_MODELS: dict[str, tuple[Callable[..., Model], tuple[str, ...]]] = {
    "fitted": (FittedArma, ("fitted_order", "spectrum")),
    "arma": (Arma, ("order", "peak_db")),
    "all_pole": (AllPole, ("order", "peak_db")),
    "yule_walker": (YuleWalker, ("ar_order", "bias")),
    "sinusoids": (SumOfSinusoids, ("sinusoids",)),
    "idft": (Idft, ("idft_length",)),
    "nakagami": (Nakagami, ("m",)),
    "custom": (CustomArma, ("b", "a", "design_doppler")),
}


def _model(values: Values) -> Model:
    kind, names = _MODELS[values["model"]]
    return kind(*(values[name] for name in names))


def _doppler_source(values: Values) -> str:
    """Doppler From's value; or "brought", by a file or an expression that can change."""
    if "family" not in values and "profile" not in values:
        return values["doppler_from"]
    choice = choice_of(values)
    prefers_own = prefers_own_doppler(values)
    if choice.doppler == "fixed" or (prefers_own and choice.doppler == "default"):
        return "profile"
    if prefers_own and choice.doppler == "unknown" and profile_of(values).doppler_hz is not None:
        return "brought"
    return values["doppler_from"]


def _doppler_hz(values: Values) -> Any:
    source = _doppler_source(values) if "model" in values else "hertz"  # a meter has no choice
    if source == "brought":
        return profile_of(values).doppler_hz
    return values["doppler_hz"] if source == "hertz" else LEFT_OUT


def _by_speed(name: str) -> Rule:
    return lambda values: values[name] if _doppler_source(values) == "speed" else LEFT_OUT


def _chosen_by(name: str, drop_down: str, option: str) -> Rule:
    return lambda values: values[name] if str(values[drop_down]) == option else LEFT_OUT


def _correlation(values: Values) -> Any:
    if values["correlation"] == "matrix":
        return values["tx_matrix"], values["rx_matrix"]
    return values["correlation"]


_RULES: dict[str, Rule] = {
    "doppler_hz": _doppler_hz,
    "speed_kmh": _by_speed("speed_kmh"),
    "carrier_hz": _by_speed("carrier_hz"),
    "profile": profile_of,
    "delay_spread_s": lambda values: LEFT_OUT,  # it is in the profile
    "model": _model,
    "correlation": _correlation,
    "noise_db": _chosen_by("noise_db", "noise", "True"),
    **{name: _chosen_by(name, "noise", "snr") for name in ("snr_db", "snr_bandwidth_hz")},
    "input_db": _chosen_by("input_db", "noise", "snr"),
    "shadowing_s": lambda values: values["shadowing_s"] if values["shadowing_db"] else None,
    "follow_rx_tags": lambda values: is_yes(values["follow_rx_tags"]),
    "move_tags": lambda values: is_yes(values["move_tags"]),
    "frozen": lambda values: bool(values["frozen"]),
    # Programs that 1.1 generated do not give these.
    "bypassed": lambda values: bool(values.get("bypassed")),
    "random_los_phase": lambda values: bool(values.get("random_los_phase")),
    "memory_s": _chosen_by("memory_s", "averaging", "forgetting"),
    "outputs": lambda values: values["figures"],
    "theory": lambda values: Theory(
        values["k_factor"],
        values["los_doppler_ratio"],
        values["spectrum"],
        values.get("m", 1),
    ),
}


def _as_it_is(name: str) -> Rule:
    return lambda values: values.get(name, LEFT_OUT)


def rules(kind: type) -> dict[str, Rule]:
    """How each setting of the block class `kind` follows from its dialog."""
    names = list(inspect.signature(kind.__init__).parameters)[1:]  # type: ignore[misc]
    names += ["frozen"] if hasattr(kind, "freeze") else []
    return {name: _RULES.get(name) or _as_it_is(name) for name in names}


def settings_of(kind: type, values: Values) -> dict[str, Any]:
    """The settings that a dialog's `values` give the block class `kind`."""
    found = {name: rule(values) for name, rule in rules(kind).items()}
    return {name: value for name, value in found.items() if value is not LEFT_OUT}
