// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A sample of a running channel's gains, for displays. See channel::start_watch().

#include <gnuradio/fading/kernel/model.h>

#include <cstdint>

namespace gr::fading::kernel {

//! Asks for the gains between two antennas, one row in every `step` samples.
struct watch {
    int tx = 0, rx = 0;
    std::uint64_t step = 1;
    int paths = 1;            //!< in a row
    int rows = 0;             //!< that are kept; 0 ends the watch
    std::uint64_t number = 0; //!< tells it from the channel's other watches
    int input_step = 0;       //!< it meters one input sample in about so many; 0 meters none
};

//! What a watch has seen since it was last read.
struct watched {
    std::vector<sample> gains; //!< row by row, without the frequency offset
    int paths = 0;
    std::uint64_t rows_lost = 0;  //!< before those, because they were not read in time
    std::vector<double> delays_s; //!< of the profile's paths now, with any slide and trajectory
    std::vector<double> track_shifts_hz, track_powers; //!< what their trajectories add now
    int link = 0;                    //!< of these antennas in the profile's matrices
    std::vector<double> los_powers;  //!< of their entries in `los_matrix` for these antennas
    double input_energy = 0;         //!< of the metered samples that are finite and not zero
    std::uint64_t input_samples = 0; //!< how many those are
    bool audio = false;
};

} // namespace gr::fading::kernel
