// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Range checks whose errors quote the value and its range. They allocate when they fail, so
// they belong on a caller's thread.

#include <cstdio>
#include <gnuradio/fading/kernel/model.h>

#include <stdexcept>
#include <string>

namespace gr::fading::kernel {

inline std::string to_text(double value)
{
    char text[32];
    std::snprintf(text, sizeof text, "%.12g", value);
    return text;
}

//! Throws unless low <= value <= high; NaN fails.
inline double
check_range(const char* name, double value, double low, double high, const char* why = "")
{
    if (!(value >= low && value <= high))
        throw std::invalid_argument(std::string(name) + " must be from " + to_text(low) +
                                    " to " + to_text(high) + why + ", got " + to_text(value));
    return value;
}

inline void check_antennas(int n_tx, int n_rx)
{
    check_range("n_tx", n_tx, 1, max_antennas);
    check_range("n_rx", n_rx, 1, max_antennas);
    check_range("n_tx times n_rx", n_tx * n_rx, 1, max_links);
}

} // namespace gr::fading::kernel
