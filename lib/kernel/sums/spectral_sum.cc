// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sums/spectral_sum.h"

#include "kernel/paths/path_set.h"

#include <utility>

namespace gr::fading::kernel {
namespace {

constexpr std::size_t most_stages = 512;

} // namespace

spectral_sum::spectral_sum(const link_order& links,
                           structure way,
                           const delay_room& room,
                           worker_pool& workers)
    : d_links(links), d_workers(workers), d_batches(way.batches), d_open(d_batches.data())
{
    for (int worker = 0; worker < workers.size(); ++worker)
        d_convolvers.emplace_back(links, way.transform_size, room);
    for (batch& each : d_batches) {
        each.owner = this;
        each.blocks.reserve(most_stages);
        each.stages.reserve(most_stages);
        each.delays.resize(3 * path_set::most_paths);
        each.gains.resize(each.delays.size() * links.count());
        each.tone.resize(way.batch + padding);
    }
}

void spectral_sum::begin_block(const response& lines)
{
    d_lines = &lines;
    d_continues = false;
}

void spectral_sum::add(std::uint64_t position, const sample* const* in, output_stage stage)
{
    batch& open = *d_open;
    if (open.stages.size() == most_stages ||
        (!d_continues && open.paths_kept + 2 * d_lines->first.paths > open.delays.size()))
        make_room();
    if (!d_continues) {
        block next{ { open.keep(d_lines->first), open.keep(d_lines->second) }, position };
        std::copy_n(in, d_links.n_tx, next.in);
        next.first_stage = int(open.stages.size());
        open.blocks.push_back(next);
        d_continues = true;
    }
    if (stage.tone) { // the frame's own will be gone by then
        std::copy_n(stage.tone, stage.count, &open.tone[open.tone_kept]);
        stage.tone = &open.tone[open.tone_kept];
        open.tone_kept += stage.count;
    }
    open.stages.push_back(stage);
    open.blocks.back().count += stage.count;
    open.blocks.back().stages += 1;
}

void spectral_sum::make_room()
{
    d_workers.submit(*d_open, int(d_open->blocks.size()));
    d_workers.finish(*d_open);
    d_open->clear();
    d_continues = false;
}

void spectral_sum::end_batch()
{
    d_workers.submit(*d_open, int(d_open->blocks.size()));
    d_open = d_open == &d_batches.back() ? d_batches.data() : d_open + 1;
    d_workers.finish(*d_open);
    d_open->clear();
}

void spectral_sum::finish_all()
{
    for (batch& each : d_batches)
        d_workers.finish(each);
}

still spectral_sum::batch::keep(const still& original)
{
    if (!blocks.empty())
        for (const still& kept : { blocks.back().lines.first, blocks.back().lines.second })
            if (kept.number == original.number)
                return kept;
    const int links = owner->d_links.count();
    const std::size_t first = std::exchange(paths_kept, paths_kept + original.paths);
    return original.copied_to(&delays[first], &gains[first * links], links);
}

void spectral_sum::batch::clear()
{
    blocks.clear();
    stages.clear();
    paths_kept = tone_kept = 0;
}

void spectral_sum::batch::work(int job, int worker)
{
    const block& each = blocks[job];
    const sample* in_end[max_antennas];
    for (int tx = 0; tx < owner->d_links.n_tx; ++tx)
        in_end[tx] = each.in[tx] + each.count;
    owner->d_convolvers[worker].run(
        each.lines, each.position, in_end, stages[each.first_stage].out, each.count);
    for (int k = 0; k < each.stages; ++k)
        stages[each.first_stage + k].finish(owner->d_loops);
}

} // namespace gr::fading::kernel
