# SPDX-License-Identifier: GPL-3.0-or-later
"""The JSON form of a profile. The standard profiles and CSV tables pass through it too."""

import inspect
import json
import math
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from .. import _kernel
from ..design.spectra import Spectrum
from ..support import checks
from .cluster import Cluster
from .trajectory import Trajectory

FORMAT = "gr-fading-profile"
VERSION = 3
SEVERAL = "the file holds more than one profile, so give each a file of its own"
DELAY_EXPONENTS = {"s": 0, "ms": -3, "us": -6, "ns": -9, "ps": -12}

_DELAY_KEYS = [f"delays_{unit}" for unit in (*DELAY_EXPONENTS, "normalized")]
_PLAIN_KEYS = ["powers_db", "los_doppler_ratios", "doppler_hz", "normalize", "name", "standard"]
_KEYS = [*_DELAY_KEYS, *_PLAIN_KEYS, "spectra", "custom_spectra", "k_factors", "k_factors_db"]
# What later versions add, and the values that a file leaves out.
_ADDED = {
    "phases_rad": 0,
    "shifts_hz": 0,
    "dopplers_hz": None,
    "los_matrix": None,
    "trajectories": None,
    "sets_doppler": False,
    "clusters": None,
    "carrier_hz": None,
}


def parse(text: str) -> dict[str, Any]:
    """The document in `text`, for `arguments`."""
    try:
        document = json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        if error.msg == "Extra data" and text[error.pos] == "{":
            raise ValueError(f"line {error.lineno}: a second object; {SEVERAL}") from None
        raise ValueError(f"line {error.lineno}: not valid JSON: {_cause(error)}") from None
    except RecursionError:
        raise ValueError("the JSON is nested too deeply to be a profile") from None
    members = list(document.values()) if isinstance(document, dict) else document
    if isinstance(members, list) and sum(isinstance(each, dict) for each in members) > 1:
        raise ValueError(SEVERAL)
    if not isinstance(document, dict):
        raise ValueError("the JSON must be one object")
    return unwrap(document)


def _cause(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :]
    if after.startswith(("//", "/*", "#")):
        return "it may hold no comments"
    # Python 3.13 points at the comma, and earlier ones at the bracket.
    if found := re.match(r",\s*([]}])", "," * before.endswith(",") + after):
        return f"drop the comma before the {found[1]}"
    if "escape" in error.msg:
        return f"{error.msg}; double each backslash, and save the file as UTF-8"
    return error.msg


def unwrap(whole: Mapping[str, Any]) -> dict[str, Any]:
    """The `whole` of a document without its format and version, once they are checked."""
    document = dict(whole)
    if (found := document.pop("format", FORMAT)) != FORMAT:
        raise ValueError(f"format must be {FORMAT!r}, got {found!r}")
    if (version := document.pop("version", VERSION)) not in (1, 2, VERSION):
        hint = "drop the quotes" if isinstance(version, str) else "is gr-fading out of date?"
        raise ValueError(f"version must be 1, 2 or {VERSION}, got {version!r}; {hint}")
    return document


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    document: dict[str, Any] = {}
    for key, value in pairs:
        if key in document:
            raise ValueError(f"the key {key!r} is given twice")
        document[key] = value
    return document


def arguments(document: Mapping[str, Any], delay_spread_s: float | None) -> dict[str, Any]:
    """The arguments of `Profile` in a `document`; `delay_spread_s` scales normalized delays."""
    if "delays" in document:
        raise ValueError(f"delays has no unit; use one of {', '.join(_DELAY_KEYS)}")
    given = _without_repeats(
        [(checks.choice("key", k, [*_KEYS, *_ADDED]), v) for k, v in document.items()]
    )
    for key in (each for each in given if each != "spectra"):
        _check_no_text_in_lists(key, given[key])
    if "powers_db" not in given:
        raise ValueError("powers_db is missing")
    if {"k_factors", "k_factors_db"} <= given.keys():
        raise ValueError("give k_factors or k_factors_db, not both")

    found = {key: given[key] for key in [*_PLAIN_KEYS, *_ADDED] if key in given}
    found["powers_db"] = _each(_from_text, given["powers_db"])
    if isinstance(matrix := given.get("los_matrix"), dict):
        found["los_matrix"] = checks.complex_array("los_matrix", matrix)
    if "trajectories" in given:
        found["trajectories"] = _each(_trajectory, given["trajectories"])
    if "clusters" in given:
        found["clusters"] = _each(_cluster, given["clusters"])
    found["delays_s"] = _delays_s(given, delay_spread_s)
    if "k_factors" in given:
        found["k_factors"] = _each(_from_text, given["k_factors"])
    if "k_factors_db" in given:
        found["k_factors"] = _each(_k_factor_from_db, given["k_factors_db"])
    if not isinstance(tables := given.get("custom_spectra", []), list):
        raise ValueError("custom_spectra must be a list")
    custom = dict(enumerate(map(_custom_spectrum, tables)))
    found["spectra"] = _each(
        lambda each: custom.get(each, each) if isinstance(each, int) else each,
        given.get("spectra", "jakes"),
    )
    return found


def _check_no_text_in_lists(key: str, value: Any) -> None:
    """NumPy would make each number as wide as the longest text, which can take all memory."""
    waiting, seen = [value], set()
    while waiting:
        each = waiting.pop()
        if not isinstance(each, list | dict) or id(each) in seen:
            continue
        seen.add(id(each))  # YAML's aliases can repeat a list, or put it inside itself
        if isinstance(each, dict):
            waiting += each.values()
        elif not set(map(type, each)) <= {int, float}:
            for text in (one for one in each if isinstance(one, str)):
                if text not in ("inf", "-inf"):
                    raise TypeError(f"{key} must hold real numbers, got {text[:40]!r}")
            waiting += each


def _each(convert: Any, values: Any) -> Any:
    return list(map(convert, values)) if isinstance(values, list) else convert(values)


def _from_text(value: Any) -> Any:
    """Strict JSON has no infinity."""
    return float(value) if value in ("inf", "-inf") else value


def _to_text(value: float) -> Any:
    return str(value) if math.isinf(value) else value


def _complex_entry(values: Any) -> dict[str, Any]:
    return {"real": np.real(values).tolist(), "imag": np.imag(values).tolist()}


def _cluster(given: Any) -> Cluster | None:
    if not isinstance(given, dict):
        return given  # None, or for `Profile` to refuse
    if given.keys() != {"doppler_ratios", "gains"}:
        raise ValueError("a cluster must have the keys doppler_ratios and gains")
    return Cluster(
        given["doppler_ratios"], checks.complex_array("a cluster's gains", given["gains"])
    )


def _cluster_entry(cluster: Cluster | None) -> dict[str, Any] | None:
    if cluster is None:
        return None
    ratios, gains = cluster.arguments().values()
    return {"doppler_ratios": ratios.tolist(), "gains": _complex_entry(gains)}


def _trajectory(columns: Any) -> Trajectory | None:
    if not isinstance(columns, dict):
        return columns  # None, or for `Profile` to refuse
    if "timess" not in map(checks.name_key, columns):
        raise ValueError("a trajectory needs times_s")
    known = inspect.signature(Trajectory).parameters
    given = {checks.choice("key of a trajectory", k, known): v for k, v in columns.items()}
    matrices = given.pop("matrices", None)
    return Trajectory(
        **{key: _each(_from_text, value) for key, value in given.items()},
        matrices=None
        if matrices is None
        else checks.complex_array("a trajectory's matrices", matrices),
    )


def _trajectory_entry(trajectory: Trajectory | None) -> dict[str, Any] | None:
    if trajectory is None:
        return None
    used = {
        key: value
        for key, value in trajectory.arguments().items()
        if np.any(value) or key in ("times_s", "matrices")
    }
    return {
        key: _complex_entry(value)
        if key == "matrices"
        else _each(_to_text, np.asarray(value).tolist())
        for key, value in used.items()
    }


def _k_factor_from_db(k_db: Any) -> float:
    return 0.0 if k_db is None else 10 ** (checks.real("k_factors_db", k_db, -300, 300) / 10)


def _custom_spectrum(table: Any) -> Spectrum:
    if not isinstance(table, dict) or table.keys() != {"name", "values"}:
        raise ValueError("each of custom_spectra must have a name and values")
    return Spectrum(str(table["name"]), table["values"])


def _delays_s(given: Mapping[str, Any], delay_spread_s: float | None) -> list[float]:
    keys = [key for key in _DELAY_KEYS if key in given]
    if len(keys) != 1:
        raise ValueError(f"exactly one of {', '.join(_DELAY_KEYS)} is needed")
    values = checks.vector(keys[0], given[keys[0]], _kernel.MAX_PATHS, allow_complex=False)
    unit = keys[0].removeprefix("delays_")
    if unit == "normalized":
        if delay_spread_s is None:
            raise ValueError("the delays are normalized, so delay_spread_s is needed")
        return list(values * checks.real("delay_spread_s", delay_spread_s, 0, 1))
    if delay_spread_s is not None:
        raise ValueError("the delays are fixed, so delay_spread_s must be None")
    # In decimal, so that 30 ns and 0.03 us are the very same float.
    return [float(Decimal(repr(value)).scaleb(DELAY_EXPONENTS[unit])) for value in values.tolist()]


def dump(fields: Mapping[str, Any]) -> str:
    """The text of a file, one key a line, from the `fields` of a `Profile`."""
    custom = list(dict.fromkeys(each for each in fields["spectra"] if not each.is_standard))
    unused = [
        key
        for key, plain in _ADDED.items()
        if fields[key] in (plain, (plain,) * len(fields["delays_s"]))
    ]
    is_first = len(unused) == len(_ADDED) and -math.inf not in fields["powers_db"]
    is_third = not {"clusters", "carrier_hz"}.issubset(unused) or any(
        each and each.arguments().keys() & {"matrices", "phase_carrier_hz"}
        for each in fields["trajectories"]
    )
    document: dict[str, Any] = {
        "format": FORMAT,
        "version": 3 if is_third else 1 if is_first else 2,
    }
    document |= {key: value for key, value in fields.items() if key not in unused}
    document["powers_db"] = list(map(_to_text, fields["powers_db"]))
    if isinstance(fields["los_matrix"], tuple):
        document["los_matrix"] = _complex_entry(fields["los_matrix"])
    if "clusters" in document:
        document["clusters"] = list(map(_cluster_entry, fields["clusters"]))
    if "trajectories" in document:
        document["trajectories"] = list(map(_trajectory_entry, fields["trajectories"]))
    document["spectra"] = [s.name if s.is_standard else custom.index(s) for s in fields["spectra"]]
    document["k_factors"] = list(map(_to_text, fields["k_factors"]))
    if custom:
        document["custom_spectra"] = [vars(each) for each in custom]
    lines = ",\n".join(f" {json.dumps(key)}: {json.dumps(each)}" for key, each in document.items())
    return f"{{\n{lines}\n}}\n"
