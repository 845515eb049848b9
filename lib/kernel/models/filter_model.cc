// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/models/process.h"
#include "kernel/support/check.h"
#include "kernel/support/random.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace gr::fading::kernel {
namespace {

constexpr int max_sections = 128;

struct filter_design {
    std::vector<section> sections;
    std::vector<complex_double> state_factor;
    std::vector<double> real_rows; // empty if any coefficient is complex
};

// One sample through the cascade.
complex_double
filter_sample(const std::vector<section>& sections, complex_double value, complex_double* state)
{
    for (const section& row : sections) {
        const complex_double out = row[0] * value + state[0];
        state[0] = row[1] * value - row[4] * out + state[1];
        state[1] = row[2] * value - row[5] * out;
        value = out;
        state += 2;
    }
    return value;
}

class filter_process final : public process
{
public:
    explicit filter_process(std::shared_ptr<const filter_design> design)
        : d_design(std::move(design)), d_state(2 * d_design->sections.size())
    {
    }

    void start(std::uint64_t key) override
    {
        const int size = int(d_state.size());
        sample noise[2 * max_sections + padding];
        d_loops.gaussian(key, 0, noise, size);
        for (int row = 0; row < size; ++row) {
            d_state[row] = 0;
            for (int k = 0; k < size; ++k)
                d_state[row] +=
                    d_design->state_factor[row * size + k] * complex_double(noise[k]);
        }
        d_key = key;
        d_counter = size;
    }

    void serialize(archive& store) override { store(d_state, d_key, d_counter); }

    void generate(sample* out, int count) override
    {
        d_loops.gaussian(d_key, d_counter, out, count);
        d_counter += count;
        if (d_design->real_rows.empty())
            return filter_complex(out, count);
        d_loops.filter(
            d_design->real_rows.data(), d_state.data(), int(d_state.size() / 2), out, count);
    }

private:
    // An asymmetric spectrum needs complex coefficients.
    void filter_complex(sample* samples, int count)
    {
        for (int i = 0; i < count; ++i)
            samples[i] = sample(filter_sample(d_design->sections, samples[i], d_state.data()));
    }

    const routines& d_loops = chosen_routines();
    std::shared_ptr<const filter_design> d_design;
    std::vector<complex_double> d_state;
    std::uint64_t d_key = 0;
    std::uint64_t d_counter = 0;
};

// The second difference of the impulse response, against that of a tone at the Doppler.
double roughness(const std::vector<section>& sections, double design_doppler)
{
    std::vector<complex_double> state(2 * sections.size());
    complex_double recent[2];
    double energy = 0, bending = 0;
    for (int i = 0; i < std::min(50 / design_doppler, 65536.0); ++i) {
        const complex_double value = filter_sample(sections, i == 0, state.data());
        energy += std::norm(value);
        bending += std::norm(value - 2.0 * recent[0] + recent[1]);
        recent[1] = std::exchange(recent[0], value);
    }
    return std::sqrt(bending / energy) / std::pow(two_pi * design_doppler, 2);
}

class cascade_model final : public model
{
public:
    cascade_model(filter_design design, double design_doppler)
        : d_design(std::make_shared<filter_design>(std::move(design))),
          d_design_doppler(design_doppler),
          d_is_smooth(roughness(d_design->sections, design_doppler) < 1.5)
    {
    }

    double samples_per_period() const override { return 1 / d_design_doppler; }

    bool is_smooth() const override { return d_is_smooth; }

    std::size_t process_bytes() const override
    {
        return sizeof(filter_process) + 2 * d_design->sections.size() * sizeof(complex_double);
    }

    std::unique_ptr<process> make_process() const override
    {
        return std::make_unique<filter_process>(d_design);
    }

private:
    std::shared_ptr<const filter_design> d_design;
    double d_design_doppler;
    bool d_is_smooth;
};

bool is_finite(complex_double value) { return std::isfinite(std::abs(value)); }

void check_section(const section& row, std::size_t index)
{
    const std::string name = "sections[" + std::to_string(index) + "]";
    if (!std::all_of(row.begin(), row.end(), is_finite) || row[3] != 1.0)
        throw std::invalid_argument(name + " must be finite, with a0 = 1");
    const complex_double root = std::sqrt(row[4] * row[4] - 4.0 * row[5]);
    const double radius = std::max(std::abs(row[4] + root), std::abs(row[4] - root)) / 2;
    if (!(radius < 1))
        throw std::invalid_argument(name + " is unstable: a pole has radius " +
                                    to_text(radius) + ", and must stay below 1");
}

} // namespace

model_ptr filter_model(std::vector<section> sections,
                       std::vector<complex_double> state_factor,
                       double design_doppler)
{
    check_range("the number of sections", double(sections.size()), 1, max_sections);
    const std::size_t size = 2 * sections.size();
    if (state_factor.size() != size * size ||
        !std::all_of(state_factor.begin(), state_factor.end(), is_finite))
        throw std::invalid_argument("state_factor must hold " + std::to_string(size * size) +
                                    " finite values");

    std::vector<double> real_rows;
    bool real = true;
    for (std::size_t s = 0; s < sections.size(); ++s) {
        check_section(sections[s], s);
        for (const int k : { 0, 1, 2, 4, 5 }) {
            real_rows.push_back(sections[s][k].real());
            real = real && sections[s][k].imag() == 0;
        }
    }
    if (!real)
        real_rows.clear();
    filter_design design{ std::move(sections), std::move(state_factor), real_rows };
    return with_fine_sampling(
        std::make_shared<cascade_model>(std::move(design), design_doppler), design_doppler);
}

} // namespace gr::fading::kernel
