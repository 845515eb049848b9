// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "live_path.h"

namespace gr::fading::kernel {

//! Delays the inputs along each path, weights them by its gains, and adds them up.
class path_sum
{
public:
    path_sum(int n_tx, const delay_room& room);

    const delay_room& room() const { return d_room; }

    //! Takes a tile. `padded` is as for delay_line::push(), and `slid` as in a ray.
    void run(const path_list& paths,
             const link_order& links,
             knot_grid grid,
             int slid,
             const sample* const* in,
             bool padded,
             sample* const* out,
             int count);

    //! Forgets the inputs.
    void clear();
    void transfer(archive& store);

private:
    const routines* d_loops = &chosen_routines();
    delay_room d_room;
    std::vector<delay_line> d_lines;
    std::vector<ray> d_rays;
    std::vector<tap> d_taps;
};

} // namespace gr::fading::kernel
