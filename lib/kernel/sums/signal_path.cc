// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sums/signal_path.h"

#include <utility>

namespace gr::fading::kernel {

signal_path::signal_path(const link_order& links,
                         const delay_capacity& capacity,
                         sum_structure structure,
                         int threads,
                         double audio_rate)
    : d_links(links),
      d_capacity(capacity),
      d_structure(structure),
      d_workers(threads),
      d_direct(links, capacity, d_workers)
{
    if (audio_rate > 0)
        d_analytic.emplace(audio_rate, tile_length);
    if (structure.transform_size > 0) {
        d_plan.emplace(links.count(), structure.transform_size, capacity);
        d_spectral.emplace(links, structure, capacity, d_workers);
    }
}

void signal_path::plan(
    path_set& paths, const frame& this_frame, int offset, std::size_t left, int& count)
{
    if (d_spectral && d_piece_left == 0) {
        const auto method =
            d_plan->choose(paths.active(), this_frame, offset, int(left), count);
        if (method == spectral_plan::method::new_block)
            d_spectral->begin_block(d_plan->response());
        d_by_transform = method != spectral_plan::method::direct;
        d_piece_left = count;
    }
    if (d_spectral)
        count = std::min(count, d_piece_left);
    if (d_by_transform)
        return;
    count = std::min(count, tile_length - offset % tile_length);
    d_slide_offset = paths.slide(this_frame, offset, d_capacity, count);
}

void signal_path::add(const path_set& paths,
                      const frame& this_frame,
                      knot_grid grid,
                      const piece_input& input,
                      const output_stage& stage)
{
    const sample* const* in = input.samples;
    d_piece_left -= d_spectral ? stage.count : 0;
    if (d_by_transform) {
        d_spectral->add(this_frame.start + grid.offset, in, stage);
        return skip_input(stage.count);
    }
    direct_sum::phase_rows rows;
    if (find_shared(input, stage.count, rows)) {
        d_direct.add(paths.active(), grid, d_slide_offset, rows, stage);
        return skip_input(stage.count);
    }
    if (d_skipped_input > 0)
        d_direct.push_skipped_input(in, std::exchange(d_skipped_input, 0));
    const sample* analytic = d_analytic ? d_analytic->filter(in[0], stage.count) : nullptr;
    d_direct.push(analytic ? &analytic : in, stage.count, input.padded && !analytic, rows);
    d_direct.add(paths.active(), grid, d_slide_offset, rows, stage);
}

bool signal_path::find_shared(const piece_input& input,
                              int count,
                              direct_sum::phase_rows& rows) const
{
    if (!input.shared || !d_capacity.fractional || d_analytic)
        return false;
    for (int tx = 0; tx < d_links.n_tx; ++tx) {
        const sample* phases[fine_phases];
        if (!input.shared[tx] ||
            !input.shared[tx]->find(
                *d_capacity.fractional, input.samples[tx], count, history(), phases))
            return false;
        for (int phase = 0; phase < fine_phases; ++phase)
            rows[tx][phase] = { phases[phase], history(), 0 };
    }
    return true;
}

void signal_path::skip_input(int count)
{
    d_skipped_input = std::min(d_skipped_input + count, history() - d_structure.transform_size);
}

void signal_path::forget_input()
{
    d_direct.clear();
    d_skipped_input = 0;
    if (d_analytic)
        d_analytic->clear();
    wait_for_workers();
    if (d_plan)
        d_plan->forget();
}

void signal_path::serialize(archive& store)
{
    store(d_direct, d_skipped_input);
    if (d_analytic)
        store(*d_analytic);
    wait_for_workers();
    if (d_plan)
        store(*d_plan);
}

} // namespace gr::fading::kernel
