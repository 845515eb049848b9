// SPDX-License-Identifier: GPL-3.0-or-later
#include "path_sum.h"

#include "path_set.h"

namespace gr::fading::kernel {

path_sum::path_sum(int n_tx, int n_rx, const delay_room& room)
    : d_n_rx(n_rx),
      d_room(room),
      d_rays(path_set::most_paths * n_tx),
      d_taps(d_rays.size() * (room.fractional ? delay_taps::most : 1))
{
    for (int tx = 0; tx < n_tx; ++tx)
        d_lines.emplace_back(room);
}

void path_sum::run(const path_list& paths,
                   knot_grid grid,
                   const sample* const* in,
                   bool padded,
                   sample* const* out,
                   int count)
{
    ray* next_ray = d_rays.data();
    tap* next_tap = d_taps.data();
    for (int tx = 0; tx < int(d_lines.size()); ++tx) {
        d_lines[tx].push(in[tx], count, padded);
        for (const live_path& path : paths) {
            const delay_taps& delay = path.taps;
            *next_ray++ = { next_tap, delay.count, path.knots(tx * d_n_rx) };
            for (int t = 0; t < delay.count; ++t)
                *next_tap++ = { d_lines[tx].read(delay.entries[t]), delay.entries[t].weight };
        }
    }
    d_loops->combine(d_rays.data(), int(next_ray - d_rays.data()), grid, out, d_n_rx, count);
}

} // namespace gr::fading::kernel
