// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/control/batch_buffer.h"

namespace gr::fading::kernel {

// Batches follow one another along an input's row, so that the history is seldom moved, and
// never over a batch that is still being worked on.
batch_buffer::batch_buffer(const link_order& links, sum_structure structure, int history)
    : d_batch(structure.batch),
      d_latency(structure.latency()),
      d_history(history),
      d_start(history),
      d_inputs(
          links.n_tx,
          std::vector<sample>(history + (2 * history / d_batch + 1) * d_batch + d_latency)),
      d_outputs(links.n_rx, std::vector<sample>(d_latency)),
      d_out(d_latency / d_batch * links.n_rx)
{
}

void batch_buffer::exchange(const engine::buffers& streams, std::size_t first, int count)
{
    const bool is_at_end = d_start + d_batch > int(d_inputs[0].size());
    for (std::size_t tx = 0; tx < d_inputs.size(); ++tx) {
        sample* row = d_inputs[tx].data();
        if (is_at_end)
            std::copy(row + d_start - d_history, row + d_start, row);
        sample* to = row + (is_at_end ? d_history : d_start) + d_filled;
        if (streams.in)
            std::copy_n(streams.in[tx] + first, count, to);
        else
            std::fill_n(to, count, sample());
    }
    d_start = is_at_end ? d_history : d_start;
    for (std::size_t rx = 0; rx < d_outputs.size(); ++rx)
        d_over_full_scale += d_loops.count_beyond(
            &d_outputs[rx][d_slot + d_filled], 1, count, streams.out[rx] + first);

    d_filled += count;
}

engine::buffers batch_buffer::take()
{
    for (std::size_t tx = 0; tx < d_inputs.size(); ++tx)
        d_in[tx] = &d_inputs[tx][d_start];
    sample** out = &d_out[d_slot / d_batch * d_outputs.size()];
    for (std::size_t rx = 0; rx < d_outputs.size(); ++rx)
        out[rx] = &d_outputs[rx][d_slot];

    d_start += d_batch;
    d_slot = (d_slot + d_batch) % d_latency;
    d_filled = 0;
    return { d_in, out, nullptr, 0, std::size_t(d_batch) };
}

void batch_buffer::clear()
{
    for (rows* kind : { &d_inputs, &d_outputs })
        for (auto& row : *kind)
            std::fill(row.begin(), row.end(), sample());
    d_filled = 0;
}

void batch_buffer::serialize(archive& store)
{
    store(d_slot, d_over_full_scale, d_start, d_filled, d_inputs, d_outputs);
}

} // namespace gr::fading::kernel
