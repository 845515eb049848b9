// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fading/kernel/model.h>

#include <cstdint>

namespace gr::fading::kernel {

//! Asks for the gains between two antennas, one row in every `step` samples.
struct watch {
    int tx = 0, rx = 0;
    std::uint64_t step = 1;
    int paths = 1; //!< in a row
    int rows = 0;  //!< that are kept; 0 ends the watch
};

//! What a watch has seen since it was last read.
struct watched {
    std::vector<sample> gains; //!< row by row, without the frequency offset
    int paths = 0;
    std::uint64_t rows_lost = 0;  //!< before those, because they were not read in time
    std::vector<double> delays_s; //!< of the profile's paths now, with any slide and trajectory
};

} // namespace gr::fading::kernel
