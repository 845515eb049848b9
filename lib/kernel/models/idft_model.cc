// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/models/process.h"
#include "kernel/support/aligned_array.h"
#include "kernel/support/check.h"

#include <fftw3.h>

#include <algorithm>
#include <cmath>

namespace gr::fading::kernel {
namespace {

fftwf_complex* for_fftw(sample* values) { return reinterpret_cast<fftwf_complex*>(values); }

aligned_array<sample> allocate_block(int length)
{
    return aligned_zeros<sample>(length + padding);
}

// gr::fft would time its plans, which takes seconds at these lengths.
struct idft_design {
    idft_design(std::vector<float> bin_weights, int block_length)
        : weights(std::move(bin_weights)), length(block_length)
    {
        const auto bins = allocate_block(length), block = allocate_block(length);
        fftwf_make_planner_thread_safe(); // the whole program shares the planner
        plan = fftwf_plan_dft_1d(length,
                                 for_fftw(bins.get()),
                                 for_fftw(block.get()),
                                 FFTW_BACKWARD,
                                 FFTW_ESTIMATE | FFTW_NO_BUFFERING);
        if (!plan)
            throw std::runtime_error("FFTW has no plan for length " + to_text(length));
    }

    idft_design(const idft_design&) = delete;

    ~idft_design() { fftwf_destroy_plan(plan); }

    std::vector<float> weights;
    int length;
    fftwf_plan plan;
};

class idft_process final : public process
{
public:
    explicit idft_process(std::shared_ptr<const idft_design> design)
        : d_design(std::move(design)),
          d_bins(allocate_block(d_design->length)),
          d_block(allocate_block(d_design->length))
    {
    }

    void start(std::uint64_t key) override
    {
        d_key = key;
        d_counter = 0;
        refill();
        d_used = -1; // a block is periodic, so its last sample also leads into it
    }

    void serialize(archive& store) override
    {
        store(d_key, d_counter, d_used);
        store.items(d_block.get(), d_design->length);
    }

    void generate(sample* out, int count) override
    {
        for (int i = 0; i < count; ++i, ++d_used) {
            if (d_used == d_design->length)
                refill();
            out[i] = d_block[d_used < 0 ? d_design->length - 1 : d_used];
        }
    }

private:
    void refill()
    {
        const int used_bins = int(d_design->weights.size()), length = d_design->length;
        sample* noise = d_block.get();
        d_loops.gaussian(d_key, d_counter, noise, 2 * used_bins);
        d_counter += 2 * used_bins;
        std::fill_n(d_bins.get(), length, sample());
        for (int k = 0; k < used_bins; ++k) {
            d_bins[k + 1] = d_design->weights[k] * noise[2 * k];
            d_bins[length - k - 1] = d_design->weights[k] * noise[2 * k + 1];
        }
        fftwf_execute_dft(d_design->plan, for_fftw(d_bins.get()), for_fftw(d_block.get()));
        d_used = 0;
    }

    const routines& d_loops = chosen_routines();
    std::shared_ptr<const idft_design> d_design;
    aligned_array<sample> d_bins, d_block;
    std::uint64_t d_key = 0;
    std::uint64_t d_counter = 0;
    int d_used = 0;
};

class inverse_dft_model final : public model
{
public:
    inverse_dft_model(std::vector<float> weights, int length, double design_doppler)
        : d_design(std::make_shared<idft_design>(std::move(weights), length)),
          d_design_doppler(design_doppler)
    {
    }

    double samples_per_period() const override { return 1 / d_design_doppler; }

    std::size_t process_bytes() const override { return 2 * sizeof(sample) * d_design->length; }

    std::unique_ptr<process> make_process() const override
    {
        return std::make_unique<idft_process>(d_design);
    }

private:
    std::shared_ptr<const idft_design> d_design;
    double d_design_doppler;
};

} // namespace

model_ptr idft_model(std::vector<float> weights, int length, double design_doppler)
{
    check_range("length", length, 4, 1 << 24);
    check_range("the number of weights", double(weights.size()), 1, (length - 1) / 2);
    for (const float weight : weights)
        check_range("weights", weight, 0, 1);
    return with_fine_sampling(
        std::make_shared<inverse_dft_model>(std::move(weights), length, design_doppler),
        design_doppler);
}

} // namespace gr::fading::kernel
