// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What follows the sum of the paths, for a run of samples: the frequency offset, the noise and
// the bypass. It is complete in itself, so any thread may do it later, while what it points to
// lasts.

#include "kernel/levels/bypass.h"

namespace gr::fading::kernel {

struct output_stage {
    sample* out[max_antennas];
    int n_rx = 0, count = 0;
    const sample* tone = nullptr; //!< padded; null if there is no offset
    line noise;                   //!< the amplitude, by samples from its span's start
    int noise_offset = 0;
    std::uint64_t seed = 0, counter = 0;
    int first_stream = 0;
    bool is_audio = false;
    bool counts = true; //!< the samples over full scale

    struct bypass_part {
        bypass mixer;
        std::uint64_t position;
        bypass::input common;                    //!< all but its samples
        const sample* inputs[max_antennas] = {}; //!< at the latency; the sums fill them in
    };
    std::optional<bypass_part> bypassed; //!< empty while the channel alone is heard

    //! Returns the samples over full scale.
    int finish(const routines& loops) const;
};

} // namespace gr::fading::kernel
