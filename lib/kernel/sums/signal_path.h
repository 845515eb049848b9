// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/delays/analytic_filter.h"
#include "kernel/paths/path_set.h"
#include "kernel/sums/direct_sum.h"
#include "kernel/sums/spectral_plan.h"
#include "kernel/sums/spectral_sum.h"
#include "kernel/sums/structure.h"

namespace gr::fading::kernel {

//! Takes the signal through the paths, by whichever sum suits each piece of a frame.
class signal_path
{
public:
    //! `audio_rate` is 0 for complex samples.
    signal_path(const link_order& links,
                const delay_room& room,
                structure way,
                int threads,
                double audio_rate);

    //! The samples before a batch that the inputs must still hold.
    int history() const
    {
        return d_way.transform_size + d_room.samples + 2 * d_room.latency() + 2;
    }
    int latency() const { return d_room.latency() + (d_analytic ? d_analytic->latency() : 0); }

    //! Shortens a piece of a frame to what add() can take. `left` is the rest of the buffers.
    void plan(path_set& paths, const frame& now, int offset, std::size_t left, int& count);
    //! Takes that piece, or its first part.
    void add(const path_set& paths,
             const frame& now,
             knot_grid grid,
             const sample* const* in,
             bool padded,
             const output_stage& stage);

    //! Must come before the knots change; returns the samples over full scale.
    std::uint64_t end_frame() { return d_direct.flush(); }
    void end_batch() { d_spectral->end_batch(); }
    //! Waits until the workers have left the buffers.
    void settle()
    {
        if (d_spectral)
            d_spectral->finish_all();
    }

    void forget_input();
    void transfer(archive& store);

private:
    const link_order d_links;
    const delay_room d_room;
    const structure d_way;
    worker_pool d_workers;
    std::optional<analytic_filter> d_analytic;
    direct_sum d_direct;
    std::optional<spectral_plan> d_plan;
    std::optional<spectral_sum> d_spectral;

    int d_piece_left = 0; // samples that go the way last chosen
    bool d_by_transform = false;
    int d_missed = 0; // by the delay lines
    int d_slid = 0;
};

} // namespace gr::fading::kernel
