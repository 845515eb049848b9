// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sums/spectral_sum.h"

#include "kernel/paths/path_set.h"

#include <utility>

namespace gr::fading::kernel {
namespace {

constexpr std::size_t max_stages = 512;

} // namespace

spectral_sum::spectral_sum(const link_order& links,
                           sum_structure structure,
                           const delay_capacity& capacity,
                           worker_pool& workers)
    : d_links(links),
      d_latency(capacity.latency()),
      d_workers(workers),
      d_batches(structure.batches),
      d_open(d_batches.data())
{
    for (int worker = 0; worker < workers.size(); ++worker)
        d_convolvers.emplace_back(links, structure.transform_size, capacity);
    for (batch& each : d_batches) {
        each.owner = this;
        each.blocks.reserve(max_stages);
        each.stages.reserve(max_stages);
        each.delays.resize(3 * path_set::max_active_paths);
        each.gains.resize(each.delays.size() * links.count());
        each.tone.resize(structure.batch + padding);
    }
}

void spectral_sum::begin_block(const response_line& response)
{
    d_response = &response;
    d_continues = false;
}

void spectral_sum::add(std::uint64_t position, const sample* const* in, output_stage stage)
{
    batch& open = *d_open;
    if (open.stages.size() == max_stages ||
        (!d_continues && open.paths_kept + 2 * d_response->first.paths > open.delays.size()))
        finish_early();
    if (!d_continues) {
        block next{ { open.keep(d_response->first), open.keep(d_response->second) }, position };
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
    for (int tx = 0; tx < d_links.n_tx; ++tx)
        stage.set_bypass_input(tx, in[tx] - d_latency);
    open.stages.push_back(stage);
    open.blocks.back().count += stage.count;
    open.blocks.back().stages += 1;
}

void spectral_sum::finish_early()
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

impulse_response spectral_sum::batch::keep(const impulse_response& original)
{
    if (!blocks.empty())
        for (const impulse_response& kept :
             { blocks.back().response.first, blocks.back().response.second })
            if (kept.id == original.id)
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
    sample* out[max_antennas];
    stages[each.first_stage].list_outputs(out);
    owner->d_convolvers[worker].run(each.response, each.position, in_end, out, each.count);
    for (int k = 0; k < each.stages; ++k)
        stages[each.first_stage + k].finish(owner->d_loops);
}

} // namespace gr::fading::kernel
