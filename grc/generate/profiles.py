# SPDX-License-Identifier: GPL-3.0-or-later
"""The parameters that choose a profile: a family and then a member, or the user's own paths."""

from gnuradio import fading
from gnuradio.fading.blocks.companion.profiles import BY_FAMILY, UNITS_A_SECOND
from gnuradio.fading.support.checks import name_key

from .dialogs import asking
from .parts import MODEL_TAB, SPECTRA, YES_NO, Parameter, asking_unit, declared

CHOICE = asking("choice_of")
DELAYS_FROM = (
    "delays_s",
    "delay_spread_s",
    "k_db",
    "profile_file",
    "profile_columns",
    "profile_expression",
)

_OWN = {"paths": "Own paths", "file": "From a file", "expression": "From an expression"}
_FAMILY_LABELS = {"Basic": "Flat or static", "NR": "5G NR", "NTN": "5G satellite (NTN)"}
_FAMILY_LABELS |= {"HF": "HF (Watterson)", "Moving": "Moving paths", "CDL": "5G CDL (arrays)"}
_FIRST_SHOWN = {"LTE": "EVA", "HF": "CCIR520_poor", "High-speed train": "HST-750", "CDL": "CDL-C"}
_UNITS = {unit: unit.replace("u", "\N{MICRO SIGN}") for unit in [*UNITS_A_SECOND, "samples"]}
_IS_PATHS = f"{CHOICE}.name == 'paths'"
_IS_FILE = f"{CHOICE}.name == 'file'"
MAY_NAME_FILE = f"{CHOICE}.name in ('file', 'expression')"


def _labelled(names: list[str]) -> dict[str, str]:
    return {name: name.replace("_", " ") for name in names}


def _families() -> dict[str, list[str]]:
    found: dict[str, list[str]] = {}
    for name in fading.profile_names():
        found.setdefault(fading.profile_info(name).family, []).append(name)
    return found


def _drop_downs(family: str, listed: str) -> list[Parameter]:
    families = _families()
    return [
        Parameter(
            "profile",
            "Profile",
            {BY_FAMILY: "Choose by family..."} | _labelled(fading.profile_names()) | _OWN,
            listed,
            when=f"not {CHOICE}.by_family",
            on_canvas=True,
        ),
        Parameter(
            "family",
            "Family",
            {name_key(each): _FAMILY_LABELS.get(each, each) for each in families} | _OWN,
            family,
            "A standard, whose profiles are then listed; or your own paths. An expression (a name "
            "or a fading.Profile) may hold a variable, to change the profile while running.",
            when=f"{CHOICE}.by_family",
            on_canvas=f"family in {tuple(_OWN)}",
        ),
        *(
            Parameter(
                f"profile_{name_key(each)}",
                "Profile",
                _labelled(names),
                _FIRST_SHOWN.get(each, names[0]),
                when=f"{CHOICE}.by_family and family == '{name_key(each)}'",
                on_canvas=True,
            )
            for each, names in families.items()
        ),
    ]


_PATHS = [
    Parameter("delay_unit", "Delay Unit", _UNITS, "s", when=_IS_PATHS),
    Parameter(
        "delays_s",
        "Delays",
        "real_vector",
        "[0, 1e-6]",
        "One for each path, in the Delay Unit. They need not be whole samples.",
        _IS_PATHS,
        on_canvas=True,
        label_code="fading.companion.unit_label(globals(), 'delays_s', 'Delays', "
        f"{_UNITS}[delay_unit])",
    ),
    Parameter(
        "power_unit",
        "Power Unit",
        {"dB": "dB", "linear": "linear"},
        "dB",
        when=_IS_PATHS,
        tab=MODEL_TAB,
    ),
    Parameter(
        "powers_db",
        "Powers",
        "real_vector",
        "[0, -3]",
        "The mean power of each path, with its line of sight.",
        _IS_PATHS,
        on_canvas=True,
        label_code="'Powers (%s)' % power_unit",
    ),
    Parameter(
        "path_k_factors",
        "K Factors (linear)",
        "raw",
        0,
        "One for all paths, or a list such as [4, 0]. 0 is Rayleigh fading, more is Rician, and "
        "float('inf') does not fade.",
        _IS_PATHS,
        on_canvas="repr(path_k_factors) != '0'",
        tab=MODEL_TAB,
    ),
    Parameter(
        "path_los_ratios",
        "LOS Shifts / Doppler",
        "raw",
        0.7,
        "The frequency shift of each line of sight, as a share of the Doppler; one, or a list.",
        _IS_PATHS,
        shown="repr(path_k_factors) != '0'",
        tab=MODEL_TAB,
    ),
    Parameter(
        "path_spectra",
        "Doppler Spectra",
        "raw",
        "'jakes'",
        f"One for all paths, or a list, of {', '.join(map(repr, SPECTRA))}. Watterson's model has "
        "'gaussian'.",
        _IS_PATHS,
        on_canvas="path_spectra != 'jakes'",
        tab=MODEL_TAB,
        suggestions={repr(name): label for name, label in SPECTRA.items()},
    ),
    Parameter(
        "normalize",
        "Total Power of 1",
        YES_NO,
        True,
        "Whether your own paths' powers are scaled to a total of 1.",
        _IS_PATHS,
        on_canvas="normalize == 'False'",
        tab=MODEL_TAB,
    ),
]


def parameters(family: str, listed: str) -> list[Parameter]:
    """`family` is shown first. `listed` is the default of the list that saved flowgraphs use."""
    is_scaled = asking("uses_delay_spread")
    return [
        *_drop_downs(family, listed),
        *_PATHS,
        Parameter(
            "profile_file",
            "Profile File",
            "file_open",
            "",
            "JSON, a table of delays and powers, or a ray tracer's .npz or .mat. It is read again "
            "when a variable in it is set.",
            _IS_FILE,
            on_canvas=True,
        ),
        Parameter(
            "profile_columns",
            "Columns",
            "string",
            "",
            "The headings of a table that has none, such as delay_ns,power_db or time_s,shift_hz.",
            _IS_FILE,
            on_canvas="profile_columns",
        ),
        asking_unit(
            Parameter(
                "profile_carrier_hz",
                "Carrier of the File (Hz)",
                "raw",
                None,
                "It gives a table of times and delays its Doppler shift.",
                _IS_FILE,
                on_canvas="profile_carrier_hz is not None",
                tab=MODEL_TAB,
            )
        ),
        Parameter(
            "profile_expression",
            "Profile Expression",
            "raw",
            "'ETU'",
            "A name, a fading.Profile, or a satellite pass as a dict with the key 'tle'.",
            when=f"{CHOICE}.name == 'expression'",
            on_canvas=True,
        ),
        asking_unit(
            declared(
                "delay_spread_s", "100e-9", when=f"{CHOICE}.takes_delay_spread", on_canvas=is_scaled
            )
        ),
        Parameter(
            "k_db",
            "K over All Scatter (dB)",
            "raw",
            None,
            "The power of the line of sight over that of all the scatter. None keeps the "
            "standard's table.",
            when=f"{CHOICE}.takes_k_db",
            on_canvas="k_db is not None",
            tab=MODEL_TAB,
        ),
    ]
