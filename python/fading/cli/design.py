# SPDX-License-Identifier: GPL-3.0-or-later
"""Print a model's coefficients, poles, zeros and margins; plot it, or write it for C++."""

import argparse
from typing import Any

import numpy as np

from .. import plots
from ..design.filter_model import FilterModel
from ..design.margins import power_margins
from ..design.model import Model
from ..design.spectra import Spectrum
from ..support.checks import Array
from ..support.files import replacing
from . import output
from .flags import options
from .targets import check_apart


def add_arguments(parser: argparse.ArgumentParser) -> None:
    options.add_model(parser)
    options.add_json(parser)
    parser.add_argument("--plot", metavar="PNG", help="draw the design to this file")
    parser.add_argument("--header", metavar="FILE", help="write a C++ header with designed_model()")


def run(arguments: argparse.Namespace) -> None:
    check_apart({"--header": arguments.header, "--plot": arguments.plot})
    model = options.model_from(arguments)
    target = getattr(model, "spectrum", Spectrum.of("jakes"))
    figures = _figures(model, target)
    if arguments.header:
        if not isinstance(model, FilterModel):
            raise ValueError(f"--header needs a filter, and --model {arguments.model} is none")
        with replacing(arguments.header) as stream:
            stream.write(_cpp_header(model).encode())
    if arguments.plot:
        plots.draw_design(arguments.plot, repr(model), model, target)
    if arguments.json:
        print(output.to_json(figures))
        return
    for name, value in figures.items():
        if isinstance(value, np.ndarray):
            print(
                f"{name}:",
                *(" ".join(map(repr, np.ravel(row).tolist())) for row in value),
                sep="\n  ",
            )
        else:
            print(f"{name}: {value:.5g}" if isinstance(value, float) else f"{name}: {value}")


def _figures(model: Model, target: Spectrum) -> dict[str, Any]:
    acf = model.autocorrelation(0.05, 201)
    figures: dict[str, Any] = {"model": repr(model), "design_doppler": model.design_doppler}
    if target.name == "jakes":  # the margins are defined against J0
        figures["g_mean_db"], figures["g_max_db"] = power_margins(acf[:200], 0.05)
    figures["autocorrelation_error"] = abs(
        acf - target.autocorrelation(0.05 * np.arange(201))
    ).max()
    if isinstance(model, FilterModel):
        figures["b"], figures["a"] = model.coefficients()
        figures |= {"sos": model.sos(), "zeros": model.zeros(), "poles": model.poles()}
    return figures


def _cpp_header(model: FilterModel) -> str:
    def listed(values: Array) -> str:
        return ", ".join(f"{{ {each.real!r}, {each.imag!r} }}" for each in map(complex, values))

    sections = "".join(f"            {{ {{ {listed(row)} }} }},\n" for row in model.sos())
    state = "".join(f"            {listed(row)},\n" for row in model.state_factor())
    return f"""// Written by gr_fading design: {model!r}
#pragma once

#include <gnuradio/fading/kernel/model.h>

inline gr::fading::kernel::model_ptr designed_model()
{{
    return gr::fading::kernel::filter_model(
        std::vector<gr::fading::kernel::section>{{
{sections}        }},
        {{
{state}        }},
        {model.design_doppler!r});
}}
"""
