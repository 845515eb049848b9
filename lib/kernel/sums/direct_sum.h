// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Delays the inputs along each path, weights them by its gains, and adds them up. With several
// workers the tiles of a frame wait to be shared out, so the buffers and the knots must stay as
// they are until flush().

#include "kernel/levels/output_stage.h"
#include "kernel/paths/live_path.h"
#include "kernel/support/worker_pool.h"

namespace gr::fading::kernel {

class direct_sum final : private task
{
public:
    direct_sum(const link_order& links, const delay_capacity& capacity, worker_pool& workers);

    //! Where each phase of each input has a tile.
    using phase_rows = delay_line::view[max_antennas][fine_phases];

    //! Puts a tile into the delay lines. `padded` is as for delay_line::push().
    void push(const sample* const* in, int count, bool padded, phase_rows& rows);
    //! Sums a tile. `slide_offset` is as in a branch.
    void add(const path_list& paths,
             knot_grid grid,
             int slide_offset,
             const phase_rows& rows,
             const output_stage& stage);

    //! Must come before the knots change. Returns the samples over full scale since the last
    //! call.
    std::uint64_t flush();

    //! Takes the samples just before `in`, which went another way.
    void push_skipped_input(const sample* const* in, int count);

    //! Forgets the inputs.
    void clear();
    void serialize(archive& store);

private:
    struct tile {
        std::vector<branch> branches;
        std::vector<tap> taps;
        int branch_count = 0, over_full_scale = 0;
        knot_grid grid{};
        output_stage stage{};
    };
    void run_tiles();
    void work(int job, int worker) override;

    const routines& d_loops = chosen_routines();
    link_order d_links;
    int d_latency;
    worker_pool& d_workers;
    std::vector<delay_line> d_lines;
    std::vector<tile> d_tiles;
    int d_waiting = 0;
    std::uint64_t d_over_full_scale = 0;
};

} // namespace gr::fading::kernel
