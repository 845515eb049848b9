// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Finds blocks of samples over which one response_line is accurate enough for an FFT. It must
// see every piece of every frame, in order, and no block crosses the end of a batch. Its
// choices are part of the samples of a seed.

#include "kernel/sums/impulse_response.h"

namespace gr::fading::kernel {

class spectral_plan
{
public:
    spectral_plan(int links, int size, const delay_capacity& capacity);
    spectral_plan(const spectral_plan&) = delete;

    enum class method { direct, new_block, same_block };

    //! Chooses how to sum a piece of a frame, and may shorten it. `left` is the rest of the
    //! batch.
    method
    choose(const path_list& paths, const frame& this_frame, int offset, int left, int& count);

    const response_line& response() const { return d_response; }
    void forget();
    void serialize(archive& store);

private:
    struct piece {
        const path_list& paths;
        const frame& this_frame;
        int first, last;
    };

    bool fits_at(const piece& span, int offset, double limit) const;
    bool is_accurate(const piece& span, double limit) const;
    bool refit(const piece& span, int furthest);
    void sample_response(const piece& span, int offset);

    int d_links, d_size;
    delay_capacity d_capacity;
    std::vector<double> d_delays;
    std::vector<sample> d_gains;
    response_line d_response;
    std::uint64_t d_responses_taken = 0;
    // Within the frame that it was made in, a response is checked once.
    std::uint64_t d_checked_frame = UINT64_MAX, d_checked_end = 0;
    std::uint64_t d_block_end = 0;
    int d_block_filter_length = 0;
};

} // namespace gr::fading::kernel
