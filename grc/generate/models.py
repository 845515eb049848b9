# SPDX-License-Identifier: GPL-3.0-or-later
"""The model drop-down, and the parameters that each choice brings."""

from dataclasses import replace

from .parts import MODEL_TAB, SPECTRA, Parameter

_MODELS = {
    "fitted": "Fitted ARMA",
    "arma": "Paper's ARMA",
    "all_pole": "Paper's AR",
    "yule_walker": "Yule-Walker AR",
    "sinusoids": "Sum of sinusoids",
    "idft": "IDFT",
    "nakagami": "Nakagami-m",
    "custom": "Own coefficients",
}
_FITTED, _PAPER = "model == 'fitted'", "model in ('arma', 'all_pole')"
_YULE_WALKER, _CUSTOM = "model == 'yule_walker'", "model == 'custom'"

_PARAMETERS = [
    Parameter(
        "model",
        "Model",
        _MODELS,
        "fitted",
        "Fitted ARMA is the most accurate. Nakagami-m has another envelope than Rayleigh's. "
        "The others are those of Arsal and Ozen's paper. "
        "In a profile, the model makes the paths that have Jakes' spectrum.",
        on_canvas="model != 'fitted'",
    ),
    Parameter(
        "spectrum",
        "Doppler Spectrum",
        SPECTRA,
        "jakes",
        when=_FITTED,
        on_canvas="spectrum != 'jakes'",
        help="For a Gaussian spectrum the Doppler is the spread, two sigma.",
    ),
    Parameter(
        "fitted_order",
        "Fitted Order",
        "int",
        12,
        when=_FITTED,
        help="12 is stored for every spectrum; other orders may take seconds to fit.",
    ),
    Parameter("order", "Order", "int", 3, when=_PAPER, on_canvas=True),
    Parameter("peak_db", "Peak (dB)", "real", 10, when=_PAPER, on_canvas=True),
    Parameter("ar_order", "AR Order", "int", 20, when=_YULE_WALKER, on_canvas=True),
    Parameter("bias", "Bias at Lag 0", "real", 1e-9, when=_YULE_WALKER),
    Parameter(
        "sinusoids",
        "Sinusoids",
        "int",
        16,
        when="model == 'sinusoids'",
        on_canvas=True,
    ),
    Parameter(
        "idft_length",
        "IDFT Length (samples)",
        "int",
        "2**20",
        when="model == 'idft'",
    ),
    Parameter(
        "m",
        "Nakagami m",
        "real",
        2,
        "From 0.5. 1 is Rayleigh fading, and more fades less. It takes no K and no correlation.",
        when="model == 'nakagami'",
        on_canvas=True,
    ),
    Parameter("b", "Numerator b", "complex_vector", "[1, 2, 1]", when=_CUSTOM),
    Parameter(
        "a",
        "Denominator a",
        "complex_vector",
        "[1, -1.8, 0.9]",
        when=_CUSTOM,
        help="As for scipy.signal.lfilter. The filter is scaled to unit power.",
    ),
    Parameter("design_doppler", "Design Doppler / Rate", "real", 0.05, when=_CUSTOM),
]

PARAMETERS = [replace(each, tab=MODEL_TAB) for each in _PARAMETERS]
