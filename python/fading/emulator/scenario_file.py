# SPDX-License-Identifier: GPL-3.0-or-later
"""From a scenario file to a `Scenario`. The values of a channel are checked when it is built."""

import difflib
import logging
import math
import re
import reprlib
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from .._kernel import MAX_ANTENNAS
from ..channel import documents, schedules
from ..channel.schedules import naming
from ..channel.settings import SETTINGS, Life, Needs
from ..design.catalogue import as_model
from ..impairing.settings import IMPAIRMENTS, OF_IMPULSES
from ..profiles import catalogue
from ..profiles.profile import Profile
from ..support import checks, seeding
from ..support.files import PathLike
from . import scenario as limits
from .control import on_loopback
from .scenario import Link, Node, Scenario, Settings, derived_seed, is_device, nearest

VERSION = 1
MOST_BYTES = 4 << 20
_FLAGS = ("real_time", "pass_tags", "keep_tag_offsets", "align")
_TOP_KEYS = (
    *("version", "samp_rate", "nodes", "links", "carrier_hz", "seed", "control", "queue_samples"),
    *("threads", *_FLAGS),
)
_NODE_KEYS = (
    *("inputs", "outputs", "optional", "hang_timeout_s", "clips", "device", "schedule"),
    *limits.NODE_SETTINGS,
    *IMPAIRMENTS,
)
_CHANNEL_KEYS = [
    name
    for name, each in SETTINGS.items()
    if each.life is not Life.COMMAND and Needs.FLOWGRAPH not in each.needs
]
_DIRECTION_KEYS = ("name", "schedule", "k_db", "columns", *_CHANNEL_KEYS)
_LINK_KEYS = ("from", "to", "two_way", "reverse", *_DIRECTION_KEYS)
_NOISE_KEYS = [name for name in limits.NOISE_KEYS if SETTINGS[name].life is Life.LIVE]
# Keys that say one thing in two ways: either, under `reverse`, replaces both.
_RIVALS = (("noise_db", "snr_db"), ("doppler_hz", "speed_kmh"))
# None in these stops a link from inheriting: the scenario's carrier, or the other direction's keys.
_CLEARABLE = (
    *("profile", "delay_spread_s", "k_db", "columns", "k_factor", "los_doppler_ratio", "model"),
    *("doppler_hz", "speed_kmh", "carrier_hz", "max_delay_s", "bandwidth_hz", "max_latency_s"),
)


def load(path: PathLike, seed: int | None = None) -> Scenario:
    """`seed` replaces the file's."""
    with naming(path):
        whole = documents.read(path, "a scenario", MOST_BYTES)
        top = _given("a scenario", whole)
        top = {key: top[key] for key in top if not _only_holds_anchors(whole, key)}
        if "version" in top and (top["version"] != VERSION or top["version"] is True):
            raise ValueError(f"this gr-fading reads version {VERSION}, got {top['version']!r}")
        _check_keys(top, _TOP_KEYS, needed=("version", "samp_rate", "nodes", "links"))
        samp_rate = checks.real("samp_rate", top["samp_rate"], 1e-9, 1e15)
        if top.get("carrier_hz") is not None:
            checks.real("carrier_hz", top["carrier_hz"], 1, 1e15)
        if (queue := top.get("queue_samples")) is not None:
            queue = checks.integer("queue_samples", queue, *limits.QUEUE_RANGE)
        if (threads := top.get("threads")) is not None:
            threads = checks.integer("threads", threads, 1, limits.MAX_THREADS)
        if not isinstance(control := top.get("control"), str | None):
            raise TypeError(f"control must be an address, got {reprlib.repr(control)}")
        control = control and on_loopback(control)
        flags = {name: checks.flag(name, _or(top.get(name), False)) for name in _FLAGS}
        seed = _seed(top, 0) if seed is None else seed
        if not 1 <= len(_mapping("nodes", top["nodes"])) <= limits.MAX_NODES:
            raise ValueError(f"nodes must hold 1 to {limits.MAX_NODES}, got {len(top['nodes'])}")
        if not isinstance(top["links"], list):
            raise TypeError(f"links must be a list, got {reprlib.repr(top['links'])}")
        if not 1 <= len(top["links"]) <= limits.MAX_LINKS:
            raise ValueError(f"links must hold 1 to {limits.MAX_LINKS}, got {len(top['links'])}")
    reader = _Reader(Path(path), top, seed)
    nodes, links = reader.nodes(), reader.links()
    for link in links:
        made = [link.settings.arguments, *link.settings.schedule]
        for text in schedules.accounts_of(*(each.get("profile") for each in made)):
            logging.getLogger(__name__).info("link %s: %s", link.name, text.replace("\n", "\n  "))
    with naming(path):
        return Scenario(
            samp_rate, nodes, links, control, queue_samples=queue, threads=threads, **flags
        )


def _mapping(what: str, value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise TypeError(f"{what} must be a mapping of keys to values, got {reprlib.repr(value)}")
    return value


def _given(what: str, value: Any) -> dict[str, Any]:
    """A key with nothing after it is left out or, if its setting can be turned off, is off."""
    empty = getattr(_mapping(what, value), "empty", ())
    return {key: each for key, each in value.items() if key not in empty or _can_be_off(key)}


def _can_be_off(key: str) -> bool:
    return key in _CLEARABLE or (key in SETTINGS and SETTINGS[key].none is not None)


def _only_holds_anchors(whole: Any, key: str) -> bool:
    if key in _TOP_KEYS or key not in whole.templates:
        return False
    # A lone value under a key that is nearly ours may as well be a misspelling.
    is_lone = not isinstance(whole[key], dict | list)
    return not (is_lone and difflib.get_close_matches(key, _TOP_KEYS, cutoff=0.75))


def _or(value: Any, default: Any) -> Any:
    return default if value is None else value


def _check_keys(given: dict[str, Any], known: Collection[str], needed: Any = ()) -> None:
    for key in given:
        if key not in known:
            raise ValueError(
                f"unknown key {reprlib.repr(key)}; the nearest is {nearest(key, known)}"
            )
    for key in needed:
        if key not in given:
            raise ValueError(f"the key {key} is missing")


def _seed(given: dict[str, Any], default: int) -> int:
    value = given.get("seed", default)
    if isinstance(value, bool) or not (isinstance(value, int | None) or value == "random"):
        raise TypeError(f"seed must be an integer or random, got {reprlib.repr(value)}")
    return seeding.choose(None if value == "random" else value)


def _name(value: Any, marks: str) -> str:
    if not isinstance(value, str) or not re.fullmatch(rf"\w[\w{marks}-]{{0,99}}", value):
        raise ValueError(
            f"a name is letters, digits and any of _{marks}-, got {reprlib.repr(value)}"
        )
    return value


def _endpoints(key: str, value: Any) -> list[str]:
    found = [value] if isinstance(value, str) else _or(value, [])
    if not isinstance(found, list) or not all(isinstance(each, str) for each in found):
        raise TypeError(f"{key} must be a list of endpoints in quotes, got {reprlib.repr(value)}")
    if len(found) > MAX_ANTENNAS:
        raise ValueError(f"{key} may hold {MAX_ANTENNAS} antennas, got {len(found)}")
    return found


class _Reader:
    def __init__(self, path: Path, top: dict[str, Any], seed: int) -> None:
        self._path, self._top, self._seed = path, top, seed
        self._nodes: dict[str, Node] = {}
        self._loader = schedules.Loader()

    def _place(self, what: str, value: Any) -> str:
        line = getattr(value, "line", None)
        return f"{self._path}: {what}" + (f" (line {line})" if line else "")

    def nodes(self) -> list[Node]:
        for name, given in self._top["nodes"].items():
            place = self._place(f"node {name}", given)
            with naming(place):
                self._nodes[name] = self._node(_name(name, "."), _given("a node", given), place)
        return list(self._nodes.values())

    def _node(self, name: str, given: dict[str, Any], place: str) -> Node:
        _check_keys(given, _NODE_KEYS)
        inputs, outputs = (_endpoints(key, given.get(key)) for key in ("inputs", "outputs"))
        if not inputs and not outputs:
            raise ValueError("give it inputs, outputs or both")
        if given.get("device") is not None and not is_device([*inputs, *outputs]):
            raise ValueError("device goes with uhd: and soapy: endpoints")
        for key in (*limits.NODE_SETTINGS, *OF_IMPULSES, "schedule", "clips"):
            if key in given and not outputs:
                raise ValueError(f"{key} acts on what a node hears, but it has no outputs")
        arguments = {key: given[key] for key in limits.NODE_SETTINGS if key in given}
        arguments["seed"] = derived_seed(self._seed, "node", name)
        optional = checks.flag("optional", _or(given.get("optional"), False))
        if "hang_timeout_s" in given and not optional:
            raise ValueError("hang_timeout_s goes with optional: true; others are always awaited")
        timeout_s = _or(given.get("hang_timeout_s", limits.HANG_TIMEOUT_S), math.inf)
        impairments = {key: given[key] for key in IMPAIRMENTS if given.get(key) is not None}
        if "carrier_hz" in given:  # whose None is not the same as its absence
            impairments["carrier_hz"] = given["carrier_hz"]
        return Node(
            name,
            inputs,
            outputs,
            optional,
            self._settings(arguments, given.get("schedule"), place) if outputs else None,
            _given("device", _or(given.get("device"), {})),
            place,
            checks.flag("clips", _or(given.get("clips"), False)),
            checks.real("hang_timeout_s", timeout_s, limits.STALL_S, math.inf),
            impairments | {"seed": arguments["seed"]},
        )

    def links(self) -> list[Link]:
        found: dict[str, Link] = {}
        for number, given in enumerate(self._top["links"], 1):
            place = self._place(f"link {number}", given)
            with naming(place):
                for link in self._directions(_given("a link", given), place):
                    if link.name in found:
                        raise ValueError(
                            f"there is a link {link.name} already; if two are meant, give each "
                            "direction a name"
                        )
                    found[link.name] = link
        joined = {name for each in found.values() for name in (each.source, each.target)}
        for node in self._nodes.values():
            if node.name not in joined:
                raise ValueError(f"{node.place}: no link leads to it or from it")
        return list(found.values())

    def _directions(self, given: dict[str, Any], place: str) -> Iterator[Link]:
        _check_keys(given, _LINK_KEYS, needed=("from", "to"))
        source, target = (self._node_named(given[key]) for key in ("from", "to"))
        two_way = _or(given.get("two_way"), False)
        if not isinstance(two_way, bool) and two_way not in ("reciprocal", "independent"):
            raise ValueError(
                f"two_way must be true, false, reciprocal or independent, got {two_way!r}"
            )
        name = self._link_name(given, source, target)
        seed = _seed(given, derived_seed(self._seed, "link", name))
        settings = self._channel(given | {"seed": seed}, source, target, place)
        yield Link(name, source.name, target.name, settings)
        if not two_way:
            if given.get("reverse") is not None:
                raise ValueError("reverse goes with two_way")
            return
        own = _given("reverse", _or(given.get("reverse"), {}))
        with naming("reverse" if own else "two_way"):
            _check_keys(own, _DIRECTION_KEYS)
            ends = self._link_name(own, target, source), target.name, source.name
            if (len(source.inputs), len(target.outputs)) != (
                len(source.outputs),
                len(target.inputs),
            ):
                raise ValueError(
                    "each node needs as many inputs as outputs; otherwise give a link each way"
                )
            place = f"{place}: reverse"
            if two_way == "independent":
                settings = self._channel(_other_way(given, own, seed), source, target, place)
                if "schedule" not in own:
                    settings = replace(settings, schedule=list(map(_reseeded, settings.schedule)))
                yield Link(*ends, settings, is_reversed=True)
                return
            for key in sorted(own.keys() - {"name", *_NOISE_KEYS}):
                raise ValueError(
                    f"{key} is the same both ways on a reciprocal link; write two_way: independent"
                )
            noise = {key: own[key] for key in _NOISE_KEYS if key in own}
            yield Link(*ends, Settings(noise, place=place), mirrors=name)

    def _node_named(self, value: Any) -> Node:
        if (name := str(value)) not in self._nodes:
            raise ValueError(
                f"unknown node {reprlib.repr(value)}; the nearest is {nearest(name, self._nodes)}"
            )
        return self._nodes[name]

    def _link_name(self, given: dict[str, Any], source: Node, target: Node) -> str:
        if not source.inputs:
            raise ValueError(f"{source.name} has no inputs, so it sends nothing")
        if not target.outputs:
            raise ValueError(f"{target.name} has no outputs, so it hears nothing")
        return _name(given["name"], ".:") if "name" in given else f"{source.name}:{target.name}"

    def _channel(self, given: dict[str, Any], source: Node, target: Node, place: str) -> Settings:
        arguments = {key: given[key] for key in _CHANNEL_KEYS if key in given}
        for key, value, cause in (
            ("samp_rate", self._top["samp_rate"], "the scenario has one rate"),
            ("n_tx", len(source.inputs), f"that is the number of inputs of {source.name}"),
            ("n_rx", len(target.outputs), f"that is the number of outputs of {target.name}"),
        ):
            if arguments.setdefault(key, value) != value:
                raise ValueError(f"{key} must be {value:.12g} or left out: {cause}")
        if self._top.get("carrier_hz") is not None:
            arguments.setdefault("carrier_hz", self._top["carrier_hz"])
        arguments["model"] = as_model(arguments.get("model"))
        arguments.pop("delay_spread_s", None)
        arguments["profile"] = self._profile(given, arguments.get("carrier_hz"))
        return self._settings(arguments, given.get("schedule"), place)

    def _profile(self, given: dict[str, Any], carrier_hz: Any) -> Profile:
        value, link = _or(given.get("profile"), "flat"), given.get("link", "downlink")
        delay_spread_s, k_db, columns = map(given.get, ("delay_spread_s", "k_db", "columns"))
        file = schedules.profile_files([{"profile": value}], self._path.parent).get(0)
        if columns is not None and not file:
            raise ValueError(schedules.COLUMNS_NEED_A_FILE)
        if isinstance(value, str) and not file:
            return catalogue.profile(value, delay_spread_s, k_db=k_db)
        if k_db is not None:
            raise ValueError("k_db goes with the name of a profile, TDL-D or TDL-E")
        if file:
            return self._loader.profile_file(file, delay_spread_s, columns, carrier_hz)
        if catalogue.is_pass(value) and delay_spread_s is None:
            return self._loader.satellite_pass(value, self._path.parent, carrier_hz, link)
        return catalogue.as_profile(value, delay_spread_s, link)

    def _settings(self, arguments: dict[str, Any], schedule: Any, place: str) -> Settings:
        folder = self._path.parent
        carrier_hz, link = arguments.get("carrier_hz"), arguments.get("link", "downlink")
        if isinstance(schedule, str):
            if not (folder / schedule).is_file():
                raise ValueError(f"there is no schedule file {folder / schedule}")
            what = str(folder / schedule)
            changes = self._loader.schedule_file(folder / schedule, carrier_hz, link)
        else:
            with naming(what := "schedule"):
                changes = schedules.as_changes(_or(schedule, []))
                changes = self._loader.schedule(changes, folder, carrier_hz, link)
        if any("samp_rate" in each for each in changes):
            raise ValueError(f"{what}: samp_rate cannot change: the scenario has one rate")
        return Settings(arguments, changes, place, f"{place}: {what}")


def _other_way(given: dict[str, Any], own: dict[str, Any], seed: int) -> dict[str, Any]:
    replaced = {key for keys in _RIVALS if own.keys() & set(keys) for key in keys}
    if "profile" in own:
        replaced |= {"delay_spread_s", "k_db", "columns"}
    kept = {key: value for key, value in given.items() if key not in replaced}
    return kept | own | {"seed": _seed(own, derived_seed(seed, "reverse"))}


def _reseeded(change: Any) -> dict[str, Any]:
    """A new seed for both directions would make them fade alike."""
    if not isinstance(change.get("seed"), int):
        return change
    return change | {"seed": derived_seed(change["seed"], "reverse")}
