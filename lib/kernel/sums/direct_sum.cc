// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sums/direct_sum.h"

#include "kernel/paths/path_set.h"

#include <utility>

namespace gr::fading::kernel {
namespace {

// Gains in a frame, below which waking a thread costs more than it saves.
constexpr int min_gains_to_share = 250'000;

} // namespace

direct_sum::direct_sum(const link_order& links,
                       const delay_capacity& capacity,
                       worker_pool& workers)
    : d_links(links),
      d_latency(capacity.latency()),
      d_workers(workers),
      d_tiles(workers.size() > 1 ? ramp_frame_length / tile_length : 1)
{
    for (int tx = 0; tx < links.n_tx; ++tx)
        d_lines.emplace_back(capacity, int(d_tiles.size()));
    for (tile& each : d_tiles) {
        each.branches.resize(path_set::max_active_paths * links.n_tx);
        each.taps.resize(each.branches.size() *
                         (capacity.fractional ? delay_taps::max_count : 1));
    }
}

void direct_sum::push(const sample* const* in, int count, bool padded, phase_rows& rows)
{
    for (int tx = 0; tx < d_links.n_tx; ++tx) {
        d_lines[tx].push(in[tx], count, padded);
        for (int phase = 0; phase < d_lines[tx].phases(); ++phase)
            rows[tx][phase] = d_lines[tx].read(phase);
    }
}

void direct_sum::add(const path_list& paths,
                     knot_grid grid,
                     int slide_offset,
                     const phase_rows& rows,
                     const output_stage& stage)
{
    tile& next = d_tiles[d_waiting++];
    next.stage = stage;
    branch* next_branch = next.branches.data();
    tap* next_tap = next.taps.data();
    for (int tx = 0; tx < d_links.n_tx; ++tx) {
        const auto& views = rows[tx];
        next.stage.set_bypass_input(tx, views[0].at(d_latency));
        const int first_knot = d_links.of(tx, 0) * knot_stride(d_links.count());
        for (const live_path& path : paths) {
            const delay_taps& delay = path.taps;
            *next_branch++ = { next_tap,
                               delay.count,
                               path.knots(0) + first_knot,
                               delay.slides ? slide_offset : -1 };
            for (auto *entry = delay.entries.data(), *end = entry + delay.count; entry != end;
                 ++entry)
                *next_tap++ = { views[entry->phase].at(entry->age),
                                entry->weight,
                                entry->slope };
        }
    }
    next.branch_count = int(next_branch - next.branches.data());
    next.grid = grid;
    if (d_waiting == int(d_tiles.size()) ||
        next.branch_count * d_links.n_rx * ramp_frame_length < min_gains_to_share)
        run_tiles();
}

void direct_sum::work(int job, int)
{
    tile& each = d_tiles[job];
    sample* out[max_antennas];
    each.stage.list_outputs(out);
    d_loops.combine(each.branches.data(),
                    each.branch_count,
                    each.grid,
                    out,
                    d_links.n_rx,
                    each.stage.count);
    each.over_full_scale = each.stage.finish(d_loops);
}

void direct_sum::run_tiles()
{
    long gains = 0;
    for (int job = 0; job < d_waiting; ++job)
        gains += long(d_tiles[job].branch_count) * d_links.n_rx * d_tiles[job].stage.count;
    if (gains >= min_gains_to_share) {
        d_workers.submit(*this, d_waiting);
        d_workers.finish(*this);
    }
    for (int job = 0; job < d_waiting; ++job) {
        if (gains < min_gains_to_share)
            work(job, 0);
        d_over_full_scale += d_tiles[job].over_full_scale;
    }
    d_waiting = 0;
}

std::uint64_t direct_sum::flush()
{
    run_tiles();
    return std::exchange(d_over_full_scale, 0);
}

void direct_sum::push_skipped_input(const sample* const* in, int count)
{
    run_tiles();
    for (int tx = 0; tx < d_links.n_tx; ++tx)
        for (int left = count; left > 0; left -= tile_length)
            d_lines[tx].push(in[tx] - left, std::min(left, tile_length), false);
}

void direct_sum::clear()
{
    for (delay_line& each : d_lines)
        each.clear();
}

void direct_sum::serialize(archive& store)
{
    for (delay_line& each : d_lines)
        store(each);
}

} // namespace gr::fading::kernel
