// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Takes the signal through the paths, by whichever sum suits each piece of a frame. Each add()
// must follow a plan(). With FFTs, history() samples before each input must be readable.

#include "kernel/delays/analytic_filter.h"
#include "kernel/paths/path_set.h"
#include "kernel/sums/direct_sum.h"
#include "kernel/sums/spectral_plan.h"
#include "kernel/sums/spectral_sum.h"
#include "kernel/sums/structure.h"

#include <gnuradio/fading/kernel/shared_input.h>

namespace gr::fading::kernel {

class signal_path
{
public:
    //! `audio_rate` is 0 for complex samples.
    signal_path(const link_order& links,
                const delay_capacity& capacity,
                sum_structure structure,
                int threads,
                double audio_rate);

    //! The samples before a batch that the inputs must still hold.
    int history() const
    {
        return d_structure.transform_size + d_capacity.samples + 2 * d_capacity.latency() + 2;
    }
    int latency() const
    {
        return d_capacity.latency() + (d_analytic ? d_analytic->latency() : 0);
    }

    //! Shortens a piece of a frame to what add() can take. `left` is the rest of the buffers.
    void
    plan(path_set& paths, const frame& this_frame, int offset, std::size_t left, int& count);
    struct piece_input {
        const sample* const* samples;
        bool padded; //!< as for delay_line::push()
        shared_input* const*
            shared; //!< if set, history() samples before the next must be readable
    };
    //! Takes that piece, or its first part.
    void add(const path_set& paths,
             const frame& this_frame,
             knot_grid grid,
             const piece_input& input,
             const output_stage& stage);

    //! Must come before the knots change; returns the samples over full scale.
    std::uint64_t end_frame() { return d_direct.flush(); }
    void end_batch() { d_spectral->end_batch(); }
    //! Waits until the workers have left the buffers.
    void wait_for_workers()
    {
        if (d_spectral)
            d_spectral->finish_all();
    }

    void forget_input();
    void serialize(archive& store);

private:
    bool find_shared(const piece_input& input, int count, direct_sum::phase_rows& rows) const;
    void skip_input(int count);

    const link_order d_links;
    const delay_capacity d_capacity;
    const sum_structure d_structure;
    worker_pool d_workers;
    std::optional<analytic_filter> d_analytic;
    direct_sum d_direct;
    std::optional<spectral_plan> d_plan;
    std::optional<spectral_sum> d_spectral;

    int d_piece_left = 0; // samples that go the way last chosen
    bool d_by_transform = false;
    int d_skipped_input = 0; // samples that the delay lines have not seen
    int d_slide_offset = 0;
};

} // namespace gr::fading::kernel
