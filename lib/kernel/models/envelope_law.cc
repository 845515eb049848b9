// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/models/envelope_law.h"

#include "kernel/models/process.h"
#include "kernel/support/check.h"

#include <cmath>

namespace gr::fading::kernel {
namespace {

class model_with_law final : public model
{
public:
    model_with_law(model_ptr gaussian, envelope_law law)
        : d_gaussian(std::move(gaussian)), d_law(std::move(law))
    {
    }

    double samples_per_period() const override { return d_gaussian->samples_per_period(); }
    std::size_t process_bytes() const override { return d_gaussian->process_bytes(); }
    std::unique_ptr<process> make_process() const override
    {
        return d_gaussian->make_process();
    }
    const envelope_law* law() const override { return &d_law; }

private:
    model_ptr d_gaussian;
    envelope_law d_law;
};

} // namespace

envelope_law::envelope_law(std::string name, const std::vector<double>& envelopes)
    : d_name(std::move(name))
{
    const std::vector<double> given = powers();
    if (envelopes.size() != given.size())
        throw std::invalid_argument("envelopes must hold " + std::to_string(given.size()) +
                                    " values, got " + std::to_string(envelopes.size()));
    for (std::size_t i = 0; i < given.size(); ++i)
        d_factors.push_back(
            float(check_range("an envelope", envelopes[i], 0, 1e6) / std::sqrt(given[i])));
}

std::vector<double> envelope_law::powers()
{
    std::vector<double> all;
    for (std::uint32_t bits = lowest_bits; bits <= highest_bits; bits += step_bits) {
        float power;
        std::memcpy(&power, &bits, sizeof power);
        all.push_back(power);
    }
    return all;
}

std::vector<double> envelope_model_powers() { return envelope_law::powers(); }

model_ptr
envelope_model(model_ptr gaussian, const std::vector<double>& envelopes, std::string name)
{
    if (!gaussian || gaussian->rays() || gaussian->law())
        throw std::invalid_argument("an envelope law needs a model of Gaussian scatter");
    return std::make_shared<model_with_law>(std::move(gaussian),
                                            envelope_law(std::move(name), envelopes));
}

} // namespace gr::fading::kernel
