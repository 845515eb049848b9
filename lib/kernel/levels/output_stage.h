// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// What follows the sum of the paths, for a run of samples: the frequency offset, the noise and
// the bypass. It is complete in itself, so any thread may do it later, while what it points to
// lasts.

#include "kernel/levels/bypass.h"

namespace gr::fading::kernel {

struct output_stage {
    sample* const* rows = nullptr; //!< one for each output
    std::size_t first = 0;         //!< of the samples in those
    int n_rx = 0, count = 0;
    const sample* tone = nullptr; //!< padded; null if there is no offset
    line noise;                   //!< the amplitude, by samples from its span's start
    int noise_offset = 0;
    std::uint64_t seed = 0, counter = 0;
    int direction = 0;
    bool is_audio = false;
    bool counts = true; //!< the samples over full scale

    struct bypass_part {
        bypass mixer;
        std::uint64_t position;
        bypass::input common;                         //!< all but its samples
        const sample* inputs[bypass::max_wires] = {}; //!< at the latency; the sums fill them in
    };
    std::optional<bypass_part> bypassed; //!< empty while the channel alone is heard

    sample* out(int rx) const { return rows[rx] + first; }
    void list_outputs(sample** found) const
    {
        for (int rx = 0; rx < n_rx; ++rx)
            found[rx] = out(rx);
    }
    void set_bypass_input(int tx, const sample* samples)
    {
        if (bypassed && tx < bypass::max_wires)
            bypassed->inputs[tx] = samples;
    }

    //! Returns the samples over full scale.
    int finish(const routines& loops) const;
};

} // namespace gr::fading::kernel
