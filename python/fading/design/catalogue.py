# SPDX-License-Identifier: GPL-3.0-or-later
"""Models by name, for flags, messages and files."""

import inspect
from collections.abc import Mapping
from typing import Any

from ..support import checks
from .fitted import FittedArma
from .model import Model
from .nakagami import Nakagami
from .paper import AllPole, Arma
from .rivals import Idft, SumOfSinusoids, YuleWalker

MODELS: dict[str, type[Model]] = {
    "fitted": FittedArma,
    "arma": Arma,
    "allpole": AllPole,
    "yule-walker": YuleWalker,
    "sinusoids": SumOfSinusoids,
    "idft": Idft,
    "nakagami": Nakagami,
}


def as_model(value: Any) -> Model:
    """A model from itself, None, its name, or a dict of its `name` and its arguments."""
    if value is None or isinstance(value, Model):
        return FittedArma() if value is None else value
    if not isinstance(value, str | Mapping):
        raise TypeError(f"model must be a model, such as Arma(), or None, got {value!r}")
    given = {"name": value} if isinstance(value, str) else dict(value)
    name = checks.choice("model", given.pop("name", "fitted"), MODELS)
    known = inspect.signature(MODELS[name]).parameters
    arguments = {checks.choice(f"argument of {name}", k, known): given[k] for k in given}
    for each in known.values():
        if each.default is each.empty and each.name not in arguments:
            raise ValueError(f"model {name} needs its {each.name}")
    return MODELS[name](**arguments)
