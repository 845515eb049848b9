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
    void redraw(const state& latest, std::uint64_t now, int latency)
    {
        if (now <= first_sample(latest, latency))
            return;
        d_start = now;
        d_draw += !latest.frozen;
    }

    //! The draw for a frame that begins now, which is shortened to end with its block.
    std::optional<std::uint64_t>
    plan(const state& latest, std::uint64_t now, int latency, int& length)
    {
        if (!latest.fades_in_blocks())
            return std::nullopt;
        const auto samples = std::uint64_t(std::min(latest.block_length, 0x1p62));
        if (now >= first_sample(latest, latency) + samples)
            redraw(latest, now, latency);
        length =
            int(std::min<std::uint64_t>(length, first_sample(latest, latency) + samples - now));
        return d_draw;
    }

    void serialize(archive& store) { store.record(d_start, d_draw); }

private:
    std::uint64_t first_sample(const state& latest, int latency) const
    {
        return d_start + (d_start == latest.origin ? latency : 0);
    }

    std::uint64_t d_start = 0, d_draw = 0;
};

} // namespace gr::fading::kernel
