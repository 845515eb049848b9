# SPDX-License-Identifier: GPL-3.0-or-later
"""The `fading:` record of a SigMF output: a recipe as JSON, and back."""

import ast
import dataclasses
import json
import warnings
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from .._kernel import version
from ..channel.arrays import AudioChannel, Channel
from ..channel.schedules import naming
from ..channel.settings import SETTINGS, Kind
from ..design.catalogue import MODELS, as_model
from ..design.model import Model
from ..design.spectra import Spectrum
from ..impairing.arrays import Impairments
from ..impairing.settings import IMPAIRMENTS
from ..profiles import catalogue, json_format
from ..profiles.profile import Profile
from ..recordings.encoding import CF32
from ..recordings.formats import sigmf
from ..recordings.header import Header
from ..recordings.reading import open_recording
from ..recordings.source import Source
from ..support.files import PathLike
from .recipe import Fader, Recipe

FORMAT = 2  # 1 has no number, a model's repr, and neither retunes nor drawn seeds
_MOST_PROFILE_NUMBERS = 1_000_000  # as indented text, they then fit the metadata that can be read
_LEFT_OUT = "too_large"


def record_of(recipe: Recipe, fader: Fader) -> dict[str, Any]:
    """The keys of the namespace, once the fader has done its work."""
    arguments = {name: value for name, value in recipe.arguments.items() if value is not None}
    if _numbers_in(arguments["profile"]) > _MOST_PROFILE_NUMBERS:
        warnings.warn(
            "the profile is too large for the SigMF record, which has only its name, so --like "
            "cannot repeat this output; keep the profile's file",
            stacklevel=2,
        )
        arguments["profile"] = {"name": arguments["profile"].name, _LEFT_OUT: True}
    record = {
        "version": version,
        "format": FORMAT,
        "seed": arguments.pop("seed"),
        "channel": arguments,
        "schedule": recipe.changes,
        "retunes": recipe.retunes,
        "latency_samples": fader.delay,
        "input_db": fader.channel.input_db(),
    } | ({"impairments": recipe.impairments} if recipe.impairments else {})
    # Strict JSON has no infinity, which a K may be.
    text = json.dumps(record, default=_plain)
    return dict(json.loads(text, parse_constant=lambda word: str(float(word))))


def _numbers_in(profile: Profile) -> int:
    parts = [each.arguments() for each in (*profile.trajectories, *profile.clusters) if each]
    columns = [np.asarray(column) for each in parts for column in each.values()]
    return sum(each.size * (1 + np.iscomplexobj(each)) for each in columns if each.any())


def _plain(value: Any) -> Any:
    if isinstance(value, Spectrum):
        return value.name
    if isinstance(value, Model):
        name = next(name for name, kind in MODELS.items() if type(value) is kind)
        fields = dataclasses.fields(value)  # type: ignore[arg-type]
        return {"name": name} | {each.name: getattr(value, each.name) for each in fields}
    return json.loads(json_format.dump(vars(value)))


class Record:
    """The record in the SigMF output at `path`. `files` are those that it was read from."""

    def __init__(self, path: PathLike) -> None:
        self._name, meta = str(path), sigmf.metadata_beside(Path(path))
        if meta:  # which is enough, even without its samples
            self.files = {str(meta): meta.stat()}
            with ExitStack() as stack:
                metadata = sigmf.read_metadata(Source(str(meta), stack))
        else:
            with open_recording(self._name) as recording:
                self.files, metadata = recording.files, recording.header.metadata
        facts = metadata.get("global", {})
        self._facts = {
            k.removeprefix("fading:"): facts[k] for k in facts if k.startswith("fading:")
        }
        self._header = Header("", CF32, metadata=metadata)  # for its captures
        with naming(self._name):
            self.recipe = self._read()

    def _read(self) -> Recipe:
        facts = self._facts
        arguments, changes = facts.get("channel"), facts.get("schedule", [])
        if not isinstance(arguments, dict) or "seed" not in facts:
            raise ValueError("it has no fading: record; that is in SigMF which `apply` wrote")
        if facts.get("format", 1) not in range(1, FORMAT + 1):
            raise ValueError(
                f"its record has format {facts['format']!r}; this release reads up to {FORMAT}"
            )
        if not isinstance(changes, list) or not all(isinstance(each, dict) for each in changes):
            raise ValueError("fading:schedule must be a list of changes")
        impairments = facts.get("impairments", {})
        if not isinstance(impairments, dict) or not impairments.keys() <= IMPAIRMENTS.keys():
            raise ValueError(f"fading:impairments must be a mapping of {', '.join(IMPAIRMENTS)}")
        if isinstance(arguments.get("profile"), dict) and _LEFT_OUT in arguments["profile"]:
            raise ValueError("its profile was too large for the record; give the flags again")
        arguments = _with_infinities(arguments) | {"seed": facts["seed"]}
        arguments["model"] = _model(arguments.get("model"))
        arguments["profile"] = catalogue.as_profile(arguments.get("profile", "flat"))
        recipe = Recipe(
            arguments,
            [_with_infinities(each) for each in changes],
            _retunes(facts.get("retunes", [])),
            is_aligned=facts.get("latency_samples") == 0,
            schedule_name="fading:schedule",
            impairments=impairments,
        )
        recipe.quiet_channel()
        recipe.radio(is_quiet=True)
        return recipe if "format" in facts else self._completed(recipe)

    def _completed(self, recipe: Recipe) -> Recipe:
        """What format 1 lacks. Its retunes are in its captures, which moved with the signal."""
        if any(each.get("seed", 0) is None for each in recipe.changes):
            warnings.warn(
                f"{self._name} does not hold the seeds that its schedule drew, so the samples "
                "differ from the first of those on",
                stacklevel=2,
            )
        delay = self._facts.get("latency_samples", 0)
        retunes = [(at - delay, hz) for at, hz in recipe.following(self._header).retunes]
        return dataclasses.replace(recipe, retunes=retunes)


def channel_like(path: PathLike) -> Channel | AudioChannel:
    """The channel that made a SigMF output of `gr_fading apply`, at its first sample.

    With the same input it gives the same samples. The command leaves out the first
    `batch_latency()` of them or, with `--align`, the first `latency()`.

    Args:
        path: The output's metadata, its samples, or its archive.
    """
    recipe = Record(path).recipe
    channel = recipe.channel()
    with naming(f"{path}: its retunes"):
        channel.schedule(recipe.retunes_for(channel))
    if recipe.impairments:
        warnings.warn(
            f"{path} also went through impairments, which fading.impairments_like() gives",
            stacklevel=2,
        )
    return channel


def impairments_like(path: PathLike) -> Impairments:
    """The receiver's impairments that followed `channel_like(path)`; there may be none.

    Args:
        path: The output's metadata, its samples, or its archive.
    """
    recipe = Record(path).recipe
    if recipe.retunes and recipe.impairments.get("carrier_hz"):
        warnings.warn(f"{path} was retuned; call set_carrier_hz() at each capture", stacklevel=2)
    return recipe.radio() or Impairments(recipe.arguments["samp_rate"])


def _with_infinities(settings: dict[str, Any]) -> dict[str, Any]:
    def number(value: Any) -> Any:
        if isinstance(value, list):
            return [number(each) for each in value]
        return float(value) if value in ("inf", "-inf") else value

    numeric = {name for name, row in SETTINGS.items() if row.kind in (Kind.NUMBER, Kind.NUMBERS)}
    return {name: number(value) if name in numeric else value for name, value in settings.items()}


def _retunes(entries: Any) -> list[tuple[int, float]]:
    try:
        retunes = [(int(at), float(hz)) for at, hz in entries]
    except (ValueError, TypeError, OverflowError):
        raise ValueError("fading:retunes must be pairs of a sample and a carrier") from None
    return sorted(retunes, key=lambda each: each[0])


def _model(value: Any) -> Model:
    if not isinstance(value, str) or "(" not in value:
        return as_model(value)
    names = {kind.__name__: name for name, kind in MODELS.items()}
    try:  # a repr, which is parsed and never run
        call: Any = ast.parse(value, mode="eval").body
        given = {each.arg: _argument(each.value) for each in call.keywords}
        return as_model({"name": names[call.func.id], **given})
    except (SyntaxError, AttributeError, KeyError, IndexError, RecursionError, MemoryError):
        raise ValueError(f"its model cannot be read: {value[:80]!r}") from None


def _argument(node: ast.expr) -> Any:
    """A spectrum is written as Spectrum(name='jakes')."""
    return ast.literal_eval(node.keywords[0].value if isinstance(node, ast.Call) else node)
