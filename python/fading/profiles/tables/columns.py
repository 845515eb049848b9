# SPDX-License-Identifier: GPL-3.0-or-later
"""The columns that a table may have. A new one is a row of `COLUMNS`."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Unit:
    """A unit of a column.

    Args:
        name: For messages, and for the key of a delay.
        spelling: A pattern over words in lower case.
        low: The least that a cell may be, in this unit.
        high: The most.
        convert: From a cell to the profile's value.
        caveat: A warning that goes with it.
        size: In seconds or Hz, as a decimal. Cells may mix the units that have one.
    """

    name: str
    spelling: str
    low: float
    high: float
    convert: Callable[[float], float] = float
    caveat: str = ""
    size: str = ""


@dataclass(frozen=True)
class Column:
    """A heading is one of `nouns`, one of `units`, and any of `qualifiers` and `ANY_HEADING`.

    These are patterns over words in lower case. A column without units holds words; a unit
    that is spelt "" needs no mention. `quantity` is what the column gives; for `key`, `blank`
    and `only_whole`, see below.
    """

    quantity: str
    nouns: str
    qualifiers: str = ""
    units: tuple[Unit, ...] = ()
    key: str = ""
    """Where its values go in the JSON form; "{}" stands for the name of the unit."""
    blank: float | None = None
    """The value of an empty cell; None if every path needs one."""
    only_whole: bool = False
    """For nouns so common that one unknown word beside them makes it another column."""


ANY_HEADING = r"taps?|paths?|rays?|clusters?|echo(es)?|multipath|of|the|in|per|each|values?|units?"
# With one of these a heading names something else, however much of the rest is known.
OTHER_QUANTITY = (
    r"spreads?|rms|std|stdev|deviation|max(imum)?|min(imum)?|noise|errors?|tolerance"
    r"|cumulative|increments?|steps?|spacing|resolution"
)

_RELATIVE = r"(rel(ative)?|normali[sz]ed)( to( the)? (first|1st|strongest|peak|main|max(imum)?))?"
_LEVEL = rf"{_RELATIVE}|norm|average|avg|ave|mean|received|rx|channel|signal|ratio|factor"
_SECONDS = r"(s|secs?|seconds?)"
_TIMES = tuple(
    Unit(name, spelling, 0, 1e18, size=size)
    for name, spelling, size in (
        ("ps", rf"(p|pico ?){_SECONDS}", "1e-12"),
        ("ns", rf"(n|nano ?){_SECONDS}", "1e-9"),
        ("us", rf"([u\u03bc]|mu|micro) ?{_SECONDS}", "1e-6"),
        ("ms", rf"(m|milli ?){_SECONDS}", "1e-3"),
        ("s", _SECONDS, "1"),
        ("normalized", r"normali[sz]ed|norm", ""),
    )
)
_LONG_TIMES = (
    Unit("min", r"min(ute)?s?", -1e15, 1e15, (60.0).__mul__, size="60"),
    Unit("h", r"h|hrs?|hours?", -1e15, 1e15, (3600.0).__mul__, size="3600"),
    Unit("days", r"days?", -1e12, 1e12, (86400.0).__mul__, size="86400"),
)
_DB, _LINEAR = r"db[rc]?|decibels?", r"lin(ear)?( scale)?"
# Powers are scaled to a total of 1, so what the decibels refer to drops out.
_POWER_DB = Unit("dB", rf"{_DB}|db ?(m|w|fs|v|[u\u03bc]v)", -300, 100)


def _linear(name: str, spelling: str, db_per_decade: int, caveat: str = "") -> Unit:
    low, high = 10 ** (-300 / db_per_decade), 10 ** (100 / db_per_decade)
    return Unit(name, spelling, low, high, lambda value: db_per_decade * math.log10(value), caveat)


LOSS_DB = Unit("dB", _DB, -100, 300, lambda loss_db: 0.0 - loss_db)
K_DB = Unit(
    "dB", _DB, -math.inf, math.inf, lambda k_db: 10 ** (k_db / 10) if k_db < 300 else math.inf
)
_GAIN_CAVEAT = "is read as a power; write 'amplitude (linear)' or 'power (linear)' to say which"

_ANGLES = (
    Unit("rad", r"rad(ian)?s?", -1e15, 1e15),
    Unit("deg", r"deg(ree)?s?|[\u00b0\u00ba]", -1e15, 1e15, math.radians),
)
_SPREAD_CAVEAT = "is read as the path's Doppler: the maximum, or two sigma of a Gaussian spectrum"


def _hertz(low: float, caveat: str = "", largest: float = 1e3) -> tuple[Unit, ...]:
    scales = {"Hz": 1.0, "kHz": 1e3, "MHz": 1e6, "GHz": 1e9}
    return tuple(
        Unit(name, name.lower(), low / scale, 1e15 / scale, scale.__mul__, caveat, str(scale))
        for name, scale in scales.items()
        if scale <= largest  # in lower case MHz is also mHz, which a Doppler may be
    )


UNWRAPPED = Column("phase", r"unwrapped phases?|phases? unwrapped", "", _ANGLES, "phases_rad", 0.0)
_PART = rf"{_LINEAR}|parts?|components?|complex|gains?|amplitudes?|coef(f|ficient)?s?|h|g|a|cir"
REAL, IMAGINARY = (
    Column(name, nouns, _PART, (Unit("", "", -1e5, 1e5),), name, only_whole=True)
    for name, nouns in (
        ("real", "re(al)?|in ?phase|i"),
        ("imaginary", "im(ag(inary)?)?|quadrature|q"),
    )
)
"""These count only as a pair, where no column gives the power; see `header_words.read_all`."""

COLUMNS = (
    Column(
        "delay",
        r"delays?|tau|\u03c4|toa|time of arrival|arrival time|rel(ative)? time",
        r"excess|rel(ative)?( to( the)? (first|1st))?|time|propagation|absolute|discrete|channel",
        _TIMES,
        "delays_{}",
    ),
    Column(
        "power",
        r"(amplitude|magnitude) squared|squared (amplitude|magnitude)|powers?|pwr|pow|pdp",
        rf"{_LEVEL}|gains?|levels?|rms",
        (
            _POWER_DB,
            _linear("linear", rf"{_LINEAR}|fraction(al)?", 10),
            _linear("W", r"[mnu\u03bc]?w|(milli)?watts?", 10),
            _linear("%", r"%|percent", 10),
        ),
        "powers_db",
    ),
    Column(
        "power",
        r"amplitudes?|ampl?|magnitudes?|mags?|voltages?",
        rf"{_LEVEL}|gains?|levels?|rms",
        (_POWER_DB, _linear("linear", rf"{_LINEAR}|m?v|volts?", 20)),
        "powers_db",
    ),
    Column(
        "power",
        r"gain loss|gains?|levels?|strengths?",
        _LEVEL,
        (_POWER_DB, _linear("linear", _LINEAR, 10, _GAIN_CAVEAT)),
        "powers_db",
    ),
    Column(
        "power",
        r"(path)?loss(es)?|attenuations?|att(en|n)?|down|below( the)?( (first|strongest|peak))?",
        rf"{_LEVEL}|powers?|amplitude|levels?|excess",
        (LOSS_DB,),
        "powers_db",
    ),
    Column(
        "K",
        r"k( ?factors?)?|ric(e|ian|ean) factors?",
        r"ric(e|ian|ean)|los|ratio",
        (K_DB, Unit("linear", _LINEAR, 0, math.inf)),
        "k_factors",
        blank=0.0,
    ),
    Column(
        "LOS ratio",
        r"((los|line of sight|doppler|shift|frequency) )+ratios?|^ratios?$",
        units=(Unit("", "", -1, 1),),
        key="los_doppler_ratios",
        blank=0.7,
    ),
    Column(
        "phase",
        r"phases?",
        r"shift|angle|offset|initial|rel(ative)?|wrapped",
        _ANGLES,
        "phases_rad",
        0.0,
    ),
    UNWRAPPED,
    Column(
        "shift",
        r"(doppler |freq(uency)? )*shifts?|(doppler|freq(uency)?) offsets?",
        "",
        _hertz(-1e15),
        "shifts_hz",
        0.0,
    ),
    Column(
        "Doppler",
        r"max(imum)? doppler|doppler max(imum)?",
        r"freq(uency)?|shift",
        _hertz(0),
        "dopplers_hz",
        math.nan,
    ),
    Column(
        "Doppler",
        r"(doppler|freq(uency)?) spreads?",
        "",
        _hertz(0, _SPREAD_CAVEAT),
        "dopplers_hz",
        math.nan,
    ),
    Column(
        "time",
        r"time( ?stamp)?s?|t",
        r"elapsed|sim(ulation)?|snapshot",
        (*(replace(each, low=-1e18) for each in _TIMES[:-1]), *_LONG_TIMES),
        only_whole=True,
    ),
    Column("carrier", r"carrier|fc", r"freq(uency)?", _hertz(0, largest=1e9), only_whole=True),
    Column("spectrum", r"spectr(um|a)|category|psd", r"doppler|fading|power|type|shape"),
    Column("spectrum", r"doppler", r"type|class|shape|model", only_whole=True),
    Column("distribution", r"distributions?", r"fading|type|amplitude|envelope"),
    Column("distribution", r"fading|type|statistics", r"model", only_whole=True),
    Column("model", r"(model|profile|channel|scenario|environment)s?", r"name|id", only_whole=True),
    Column("number", r"(tap|path|ray|cluster)s?|n[or]?|num(ber)?|index|idx?|i", only_whole=True),
    Column(
        "label",
        r"(name|label|note|comment|remark|description)s?|unnamed|\d+",
        only_whole=True,
    ),
)
NEEDED = {"delay", "power"}
DELAY = COLUMNS[0]
