// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/sums/response.h"

namespace gr::fading::kernel {

//! Watches the frames go by, and finds blocks of samples that one response describes.
class spectral_plan
{
public:
    spectral_plan(int links, int size, const delay_room& room);
    spectral_plan(const spectral_plan&) = delete;

    enum class verdict { direct, new_block, same_block };

    //! Judges a piece of a frame, and may shorten it. `left` is the rest of the batch.
    verdict judge(const path_list& paths, const frame& now, int offset, int left, int& count);

    const response& lines() const { return d_lines; }
    void forget();
    void transfer(archive& store);

private:
    struct piece {
        const path_list& paths;
        const frame& now;
        int first, last;
    };

    bool holds(const piece& over, double limit) const;
    bool refit(const piece& over, int furthest);
    void take_still(const piece& over, int offset);

    int d_links, d_size;
    delay_room d_room;
    std::vector<double> d_delays;
    std::vector<sample> d_gains;
    response d_lines;
    std::uint64_t d_stills = 0;
    // Within the frame that it was made in, a response is checked once.
    std::uint64_t d_trusted_frame = UINT64_MAX, d_trusted_end = 0;
    std::uint64_t d_block_end = 0;
    int d_block_reach = 0;
};

} // namespace gr::fading::kernel
