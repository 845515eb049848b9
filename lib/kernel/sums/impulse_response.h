// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The channel as the FFTs see it: its impulse response at two samples, and the straight line
// between them. The paths must have been rendered for the frame that is passed with them.

#include "kernel/paths/live_path.h"

namespace gr::fading::kernel {

//! Every path's delay and gains at one sample. It is a view of memory that its maker owns.
struct impulse_response {
    std::uint64_t id = 0; //!< tells it from every other; 0 is none
    std::uint64_t position = 0;
    int paths = 0;
    double* delays = nullptr; //!< in samples
    sample* gains = nullptr;  //!< [path][link]

    void read_from(const path_list& active, int links, const frame& this_frame, int offset);
    //! The same, in other memory.
    impulse_response copied_to(double* other_delays, sample* other_gains, int links) const;
};

//! The channel as the straight line through two impulse responses.
struct response_line {
    impulse_response first, second;

    //! How far along the line the samples from a position on are.
    line fraction_from(std::uint64_t position) const;

    //! The power of its error at a sample of a frame, over that of the gains there.
    struct errors {
        double overall;
        double worst; //!< on any one link
    };
    errors relative_errors(const path_list& active,
                           int links,
                           const frame& this_frame,
                           int offset) const;
};

} // namespace gr::fading::kernel
