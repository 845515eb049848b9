// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// An oscillator's phase, as a sum of octaves: each is white noise through a short filter at
// half the rate of the one above, so a decade more costs next to nothing. The filters have no
// feedback, so the phase is stationary from the start, and depends on the sample's number
// alone.

#include "kernel/loops/routines.h"

namespace gr::fading::kernel {

class phase_noise
{
public:
    //! Each filter has an odd number of taps; see impairment_layout.
    phase_noise(const std::vector<std::vector<float>>& filters, std::uint64_t key);

    bool is_off() const { return d_octaves.empty(); }
    //! Adds `sign` times the phase, in turns, to both parts of each element.
    void add(std::int64_t first, float sign, sample* turns, int count);

private:
    struct octave {
        std::vector<float> taps;
        std::vector<double> phase_rad; // with all that lie below it
    };

    void make(std::size_t index, std::int64_t first, int count);

    const routines& d_loops = chosen_routines();
    std::uint64_t d_key;
    std::vector<octave> d_octaves;
    std::vector<sample> d_white;
    std::vector<float> d_filtered, d_turns;
    std::int64_t d_block = -1; // the one in d_turns
};

} // namespace gr::fading::kernel
