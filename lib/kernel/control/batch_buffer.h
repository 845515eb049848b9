// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Gathers a batch of input while it hands out the output of an earlier one. When it is full,
// take() must come before the next exchange(), and the engine must have finished the oldest
// batch by then.

#include "kernel/engine.h"

namespace gr::fading::kernel {

class batch_buffer
{
public:
    using rows = std::vector<std::vector<sample>>;

    batch_buffer(const link_order& links, sum_structure structure, int history);

    int free_samples() const { return d_batch - d_filled; }

    //! Swaps `count` samples, at most free_samples(), with the caller's buffers from `first`
    //! on.
    void exchange(const engine::buffers& streams, std::size_t first, int count);

    //! Where the oldest batch is in an output's row.
    int slot() const { return d_slot; }
    //! In a new buffer, stands for samples that went elsewhere.
    void add_silence(int count) { d_filled += count; }

    //! Passes over `count` samples, at most free_samples(), and leaves whatever was in their
    //! place. Returns whether that ended the batch, which is then dropped.
    bool skip(int count)
    {
        d_filled = (d_filled + count) % d_batch;
        return count > 0 && d_filled == 0;
    }

    //! The full batch, for the engine to work on before the next exchange.
    engine::buffers take();

    std::uint64_t over_full_scale() const { return d_over_full_scale; }
    void clear();
    void serialize(archive& store);

private:
    const routines& d_loops = chosen_routines();
    int d_batch, d_latency, d_history;
    int d_slot = 0;
    std::uint64_t d_over_full_scale = 0;
    int d_start, d_filled = 0; // of the batch, within an input's row
    rows d_inputs, d_outputs;
    const sample* d_in[max_antennas] = {};
    std::vector<sample*> d_out; // [slot][rx]: the workers read a batch's until it is finished
};

} // namespace gr::fading::kernel
