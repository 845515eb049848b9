// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Kaiser's window, with his formulas for its length and shape. They hold from 50 dB on.

#include "kernel/loops/routines.h"

#include <cmath>

namespace gr::fading::kernel {

struct kaiser_window {
    double attenuation_db;

    //! In samples, for a transition that is this share of the rate wide.
    double length(double transition) const
    {
        return (attenuation_db - 8) / (2.285 * two_pi * transition);
    }

    //! `place` runs from -1 to 1.
    double at(double place) const
    {
        const double beta = 0.1102 * (attenuation_db - 8.7);
        return std::cyl_bessel_i(0, beta * std::sqrt(1 - place * place)) /
               std::cyl_bessel_i(0, beta);
    }
};

} // namespace gr::fading::kernel
