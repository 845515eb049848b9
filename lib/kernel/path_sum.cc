// SPDX-License-Identifier: GPL-3.0-or-later
#include "path_sum.h"

#include "archive.h"
#include "path_set.h"

namespace gr::fading::kernel {

path_sum::path_sum(int n_tx, const delay_room& room)
    : d_room(room),
      d_rays(path_set::most_paths * n_tx),
      d_taps(d_rays.size() * (room.fractional ? delay_taps::most : 1))
{
    for (int tx = 0; tx < n_tx; ++tx)
        d_lines.emplace_back(room);
}

void path_sum::run(const path_list& paths,
                   const link_order& links,
                   knot_grid grid,
                   int slid,
                   const sample* const* in,
                   bool padded,
                   sample* const* out,
                   int count)
{
    ray* next_ray = d_rays.data();
    tap* next_tap = d_taps.data();
    for (int tx = 0; tx < links.n_tx; ++tx) {
        d_lines[tx].push(in[tx], count, padded);
        for (const live_path& path : paths) {
            const delay_taps& delay = path.taps;
            *next_ray++ = {
                next_tap, delay.count, path.knots(links.of(tx, 0)), delay.slides ? slid : -1
            };
            for (int t = 0; t < delay.count; ++t) {
                const auto& entry = delay.entries[t];
                *next_tap++ = { d_lines[tx].read(entry), entry.weight, entry.slope };
            }
        }
    }
    d_loops->combine(
        d_rays.data(), int(next_ray - d_rays.data()), grid, out, links.n_rx, count);
}

void path_sum::clear()
{
    for (delay_line& each : d_lines)
        each.clear();
}

void path_sum::transfer(archive& store)
{
    for (delay_line& each : d_lines)
        store(each);
}

} // namespace gr::fading::kernel
