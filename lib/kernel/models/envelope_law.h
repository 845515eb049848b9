// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Gives unit Gaussian scatter another envelope, and leaves its phase. It must come after all
// that is linear, because a sum or an interpolation of its results has neither law.

#include <gnuradio/fading/kernel/model.h>

#include <algorithm>
#include <cstdint>
#include <cstring>

namespace gr::fading::kernel {

class envelope_law
{
public:
    //! `envelopes` are those wanted at powers().
    envelope_law(std::string name, const std::vector<double>& envelopes);

    //! The Gaussian powers in the table: 64 to an octave, so a float's bits are the index.
    static std::vector<double> powers();

    const std::string& name() const { return d_name; }

    //! What a Gaussian gain of this power is multiplied by.
    float factor(float power) const
    {
        std::uint32_t bits;
        std::memcpy(&bits, &power, sizeof bits);
        bits = std::clamp(bits, lowest_bits, highest_bits - 1) - lowest_bits;
        const float* near = &d_factors[bits / step_bits];
        return near[0] + float(bits % step_bits) * (1.0f / step_bits) * (near[1] - near[0]);
    }

private:
    // From 2^-48 to 2^6. The power lies outside those for under 4e-15 of the time.
    static constexpr std::uint32_t lowest_bits = (127 - 48) << 23,
                                   highest_bits = (127 + 6) << 23, step_bits = 1 << 17;

    std::string d_name;
    std::vector<float> d_factors;
};

} // namespace gr::fading::kernel
