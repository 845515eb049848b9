// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sums/signal_path.h"

#include "kernel/support/archive.h"

#include <utility>

namespace gr::fading::kernel {

signal_path::signal_path(const link_order& links,
                         const delay_room& room,
                         structure way,
                         int threads,
                         double audio_rate)
    : d_links(links),
      d_room(room),
      d_way(way),
      d_workers(threads),
      d_direct(links, room, d_workers)
{
    if (audio_rate > 0)
        d_analytic.emplace(audio_rate, tile_length);
    if (way.transform_size > 0) {
        d_plan.emplace(links.count(), way.transform_size, room);
        d_spectral.emplace(links, way, room, d_workers);
    }
}

void signal_path::plan(
    path_set& paths, const frame& now, int offset, std::size_t left, int& count)
{
    if (d_spectral && d_piece_left == 0) {
        const auto verdict = d_plan->judge(paths.heard(), now, offset, int(left), count);
        if (verdict == spectral_plan::verdict::new_block)
            d_spectral->begin_block(d_plan->lines());
        d_by_transform = verdict != spectral_plan::verdict::direct;
        d_piece_left = count;
    }
    if (d_spectral)
        count = std::min(count, d_piece_left);
    if (d_by_transform)
        return;
    count = std::min(count, tile_length - offset % tile_length);
    d_slid = paths.slide(now, offset, d_room, d_missed > 0, count);
}

void signal_path::add(const path_set& paths,
                      const frame& now,
                      knot_grid grid,
                      const sample* const* in,
                      bool padded,
                      const output_stage& stage)
{
    d_piece_left -= d_spectral ? stage.count : 0;
    if (d_by_transform) {
        d_spectral->add(now.start + grid.offset, in, stage);
        d_missed = std::min(d_missed + stage.count, history() - d_way.transform_size);
        return;
    }
    if (d_missed > 0)
        d_direct.catch_up(in, std::exchange(d_missed, 0));
    const sample* analytic = d_analytic ? d_analytic->filter(in[0], stage.count) : nullptr;
    d_direct.add(
        paths.heard(), grid, d_slid, analytic ? &analytic : in, padded && !analytic, stage);
}

void signal_path::forget_input()
{
    d_direct.clear();
    d_missed = 0;
    if (d_analytic)
        d_analytic->clear();
    settle();
    if (d_plan)
        d_plan->forget();
}

void signal_path::transfer(archive& store)
{
    store(d_direct, d_missed);
    if (d_analytic)
        store(*d_analytic);
    settle();
    if (d_plan)
        store(*d_plan);
}

} // namespace gr::fading::kernel
