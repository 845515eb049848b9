// SPDX-License-Identifier: GPL-3.0-or-later
// The cubic resampler is accurate from 16 samples a Doppler period on. A model designed
// at a higher Doppler first passes through this band-limited interpolator, which keeps
// the model's own samples and adds others between them.

#include "kernel/models/process.h"
#include "kernel/support/check.h"

#include <algorithm>
#include <cmath>

namespace gr::fading::kernel {
namespace {

constexpr double min_samples_per_period = 16;
constexpr int half_taps = 20;
constexpr int taps = 2 * half_taps;
constexpr double kaiser_beta = 7;

using phase_filters = std::vector<std::array<float, taps>>;

phase_filters windowed_sinc(int factor)
{
    phase_filters filters(factor);
    filters[0][half_taps - 1] = 1;
    for (int phase = 1; phase < factor; ++phase) {
        for (int k = 0; k < taps; ++k) {
            const double t = k - (half_taps - 1) - double(phase) / factor;
            const double taper = std::sqrt(1 - t * t / (half_taps * half_taps));
            filters[phase][k] = float(std::sin(two_pi / 2 * t) / (two_pi / 2 * t) *
                                      std::cyl_bessel_i(0, kaiser_beta * taper) /
                                      std::cyl_bessel_i(0, kaiser_beta));
        }
    }
    return filters;
}

class interpolated_process final : public process
{
public:
    interpolated_process(std::unique_ptr<process> coarse, phase_filters filters)
        : d_coarse(std::move(coarse)), d_filters(std::move(filters))
    {
    }

    void start(std::uint64_t key) override
    {
        d_coarse->start(key);
        d_coarse->generate(d_recent.data(), taps);
        d_phase = d_filters.size() - 1; // so that the second sample is the model's own
    }

    void serialize(archive& store) override { store(*d_coarse, d_recent, d_phase); }

    void generate(sample* out, int count) override
    {
        for (int i = 0; i < count; ++i) {
            out[i] = 0;
            for (int k = 0; k < taps; ++k)
                out[i] += d_filters[d_phase][k] * d_recent[k];
            if (++d_phase == d_filters.size()) {
                d_phase = 0;
                std::copy_n(&d_recent[1], taps - 1, &d_recent[0]);
                d_coarse->generate(&d_recent[taps - 1], 1);
            }
        }
    }

private:
    std::unique_ptr<process> d_coarse;
    phase_filters d_filters;
    std::array<sample, taps + padding> d_recent;
    std::uint64_t d_phase = 0;
};

class interpolated_model final : public model
{
public:
    interpolated_model(model_ptr coarse, int factor)
        : d_coarse(std::move(coarse)), d_filters(windowed_sinc(factor))
    {
    }

    double samples_per_period() const override
    {
        return d_coarse->samples_per_period() * double(d_filters.size());
    }

    std::size_t process_bytes() const override
    {
        return d_coarse->process_bytes() + sizeof(interpolated_process) +
               d_filters.size() * sizeof(d_filters[0]);
    }

    std::unique_ptr<process> make_process() const override
    {
        return std::make_unique<interpolated_process>(d_coarse->make_process(), d_filters);
    }

private:
    model_ptr d_coarse;
    phase_filters d_filters;
};

} // namespace

model_ptr with_fine_sampling(model_ptr coarse, double design_doppler)
{
    check_range("design_doppler", design_doppler, 1e-4, 0.4);
    int factor = 1;
    while (factor < min_samples_per_period * design_doppler)
        factor *= 2;
    return factor == 1 ? coarse
                       : std::make_shared<interpolated_model>(std::move(coarse), factor);
}

} // namespace gr::fading::kernel
