// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/settings/state.h"

namespace gr::fading::kernel {

//! Block fading: which draw holds, and until when. Blocks follow the input's samples, so the
//! first is longer by the latency.
class block_clock
{
public:
    void restart(std::uint64_t now)
    {
        d_start = now;
        d_draw = 0;
    }

    //! Starts the next block, unless one has only just begun.
    void redraw(const state& said, std::uint64_t now, int latency)
    {
        if (now <= first_sample(said, latency))
            return;
        d_start = now;
        d_draw += !said.frozen;
    }

    //! The draw for a frame that begins now, which is shortened to end with its block.
    std::optional<std::uint64_t>
    plan(const state& said, std::uint64_t now, int latency, int& length)
    {
        if (!said.fades_in_blocks())
            return std::nullopt;
        const auto samples = std::uint64_t(std::min(said.block_length, 0x1p62));
        if (now >= first_sample(said, latency) + samples)
            redraw(said, now, latency);
        length =
            int(std::min<std::uint64_t>(length, first_sample(said, latency) + samples - now));
        return d_draw;
    }

private:
    std::uint64_t first_sample(const state& said, int latency) const
    {
        return d_start + (d_start == said.origin ? latency : 0);
    }

    std::uint64_t d_start = 0, d_draw = 0;
};

} // namespace gr::fading::kernel
