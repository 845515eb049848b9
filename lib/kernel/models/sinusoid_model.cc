// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/models/process.h"
#include "kernel/support/check.h"
#include "kernel/support/random.h"

#include <algorithm>
#include <cmath>

namespace gr::fading::kernel {
namespace {

constexpr int block = 32;

// Within a block, cos(phase + w i) is a weighted sum of two tabulated waves. Only the
// phase is carried from block to block, in double precision.
struct sinusoid {
    std::complex<double> phasor;
    std::complex<double> turn_per_block;
    std::array<float, block> cosine;
    std::array<float, block> sine;

    void tune(double radians_per_sample, double phase)
    {
        phasor = std::polar(1.0, phase - radians_per_sample); // the stream's sample -1
        turn_per_block = std::polar(1.0, radians_per_sample * block);
        for (int i = 0; i < block; ++i) {
            cosine[i] = float(std::cos(radians_per_sample * i));
            sine[i] = float(std::sin(radians_per_sample * i));
        }
    }

    void add_block(std::array<float, block>& sum)
    {
        const auto real = float(phasor.real()), imag = float(phasor.imag());
        for (int i = 0; i < block; ++i)
            sum[i] += real * cosine[i] - imag * sine[i];
        phasor *= turn_per_block * (1.5 - 0.5 * std::norm(phasor)); // holds its length
    }

    void serialize(archive& store) { store.record(phasor, turn_per_block, cosine, sine); }
};

class sinusoid_process final : public process
{
public:
    sinusoid_process(int count, double design_doppler)
        : d_design_doppler(design_doppler), d_in_phase(count), d_quadrature(count)
    {
    }

    void start(std::uint64_t key) override
    {
        std::uint64_t draws = 0;
        const auto angle = [&] { return two_pi * (uniform(key, draws++) - 0.5); };
        const double theta = angle(), fastest = two_pi * d_design_doppler;
        const std::size_t count = d_in_phase.size();
        for (std::size_t k = 0; k < count; ++k) {
            const double arrival = (two_pi * (k + 0.5) + theta) / (4.0 * count);
            d_in_phase[k].tune(fastest * std::cos(arrival), angle());
            d_quadrature[k].tune(fastest * std::sin(arrival), angle());
        }
        d_used = block;
    }

    void serialize(archive& store) override
    {
        store(d_in_phase, d_quadrature, d_real, d_imag, d_used);
    }

    void generate(sample* out, int count) override
    {
        const float scale = 1 / std::sqrt(float(d_in_phase.size()));
        for (int i = 0; i < count; ++i, ++d_used) {
            if (d_used == block) {
                d_real = next_block(d_in_phase);
                d_imag = next_block(d_quadrature);
                d_used = 0;
            }
            out[i] = scale * sample(d_real[d_used], d_imag[d_used]);
        }
    }

private:
    static std::array<float, block> next_block(std::vector<sinusoid>& oscillators)
    {
        std::array<float, block> sum{};
        for (sinusoid& each : oscillators)
            each.add_block(sum);
        return sum;
    }

    double d_design_doppler;
    std::vector<sinusoid> d_in_phase, d_quadrature;
    std::array<float, block> d_real{}, d_imag{};
    int d_used = block;
};

class sum_of_sinusoids_model final : public model
{
public:
    sum_of_sinusoids_model(int count, double design_doppler)
        : d_count(count), d_design_doppler(design_doppler)
    {
    }

    double samples_per_period() const override { return 1 / d_design_doppler; }

    std::size_t process_bytes() const override
    {
        return sizeof(sinusoid_process) + 2 * d_count * sizeof(sinusoid);
    }

    std::unique_ptr<process> make_process() const override
    {
        return std::make_unique<sinusoid_process>(d_count, d_design_doppler);
    }

private:
    int d_count;
    double d_design_doppler;
};

} // namespace

model_ptr sinusoid_model(int count, double design_doppler)
{
    check_range("count", count, 1, 4096);
    return with_fine_sampling(std::make_shared<sum_of_sinusoids_model>(count, design_doppler),
                              design_doppler);
}

} // namespace gr::fading::kernel
