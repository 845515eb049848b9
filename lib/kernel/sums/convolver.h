// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// One thread's overlap-save filter. It keeps the spectra of the last two impulse responses. An
// input must be readable for a transform's length before its end, and the outputs asked for
// plus the longest filter must not exceed that length.

#include "kernel/sums/impulse_response.h"
#include "kernel/support/aligned_array.h"

namespace gr::fading::kernel {

class convolver
{
public:
    convolver(const link_order& links, int size, const delay_capacity& capacity);

    //! Makes `count` outputs from the inputs that end with them; `position` is the first's.
    void run(const response_line& now,
             std::uint64_t position,
             const sample* const* in_end,
             sample* const* out,
             int count);

private:
    struct spectra {
        std::uint64_t id = 0;
        aligned_array<float> of_links; // [rx][tx]
    };
    const float* spectra_of(const impulse_response& wanted, const impulse_response& to_keep);

    const routines* d_loops = &chosen_routines();
    link_order d_links;
    int d_size;
    delay_capacity d_capacity;
    spectra d_cached[2];
    aligned_array<float> d_twiddles, d_spectra, d_scratch, d_impulse;
    std::vector<float> d_filters; // [path][tap]
    std::vector<filter_extent> d_extents;
    std::vector<double> d_delays; // for which those were made
};

} // namespace gr::fading::kernel
