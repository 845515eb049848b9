// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The sum of the paths by overlap-save, on blocks that a spectral_plan has found. The workers
// do a batch's blocks while the caller goes on to the next batch. So the inputs must stay, with
// a transform's length before them, until the batch has been finished.

#include "kernel/levels/output_stage.h"
#include "kernel/sums/convolver.h"
#include "kernel/sums/structure.h"
#include "kernel/support/worker_pool.h"

namespace gr::fading::kernel {

class spectral_sum
{
public:
    spectral_sum(const link_order& links,
                 sum_structure structure,
                 const delay_capacity& capacity,
                 worker_pool& workers);
    ~spectral_sum() { finish_all(); }

    void begin_block(const response_line& response);
    //! Lengthens that block.
    void add(std::uint64_t position, const sample* const* in, output_stage stage);

    //! Submits this batch, and finishes the one whose output is the next to be needed.
    void end_batch();
    void finish_all();

private:
    struct block {
        response_line response;
        std::uint64_t position = 0;
        const sample* in[max_antennas] = {};
        int count = 0, first_stage = 0, stages = 0;
    };

    // All that the workers need for one batch.
    struct batch final : task {
        void work(int job, int worker) override;
        impulse_response keep(const impulse_response& original);
        void clear();

        spectral_sum* owner = nullptr;
        std::vector<block> blocks;
        std::vector<output_stage> stages;
        std::vector<double> delays;
        std::vector<sample> gains, tone;
        std::size_t paths_kept = 0, tone_kept = 0;
    };

    void finish_early();

    const routines& d_loops = chosen_routines();
    link_order d_links;
    int d_latency;
    worker_pool& d_workers;
    std::vector<convolver> d_convolvers;
    std::vector<batch> d_batches;
    batch* d_open;
    const response_line* d_response = nullptr;
    bool d_continues = false;
};

} // namespace gr::fading::kernel
