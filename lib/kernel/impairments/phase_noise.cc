// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/impairments/phase_noise.h"

#include "kernel/support/random.h"

#include <algorithm>
#include <cmath>

namespace gr::fading::kernel {
namespace {

constexpr int phase_block = 4096;

// Lagrange's weights for a midpoint, from 12 samples. Their images fall with the twelfth power
// of the frequency, which keeps a strong slow wander out of a floor that is 150 dB below it.
constexpr int midpoint_reach = 6;
constexpr double midpoint_weights[midpoint_reach] = { 160083 / 262144.0, -38115 / 262144.0,
                                                      22869 / 524288.0,  -5445 / 524288.0,
                                                      847 / 524288.0,    -63 / 524288.0 };

} // namespace

phase_noise::phase_noise(const std::vector<std::vector<float>>& filters, std::uint64_t key)
    : d_key(key)
{
    std::size_t longest = 0;
    int count = phase_block;
    for (std::vector<float> taps : filters) {
        for (float& each : taps) // a part of a complex sample has half its power
            each *= std::sqrt(2.0f);
        longest = std::max(longest, taps.size());
        d_octaves.push_back({ taps, std::vector<double>(count) });
        count = count / 2 + 2 * midpoint_reach + 2;
    }
    if (is_off())
        return;
    d_white.resize((phase_block + longest) / 2 + 2 * long_padding);
    d_filtered.resize(phase_block + 2 * long_padding);
    d_turns.resize(phase_block);
}

// `first` and `count` are even.
void phase_noise::make(std::size_t index, std::int64_t first, int count)
{
    double* const phase = d_octaves[index].phase_rad.data();
    if (index + 1 == d_octaves.size()) {
        std::fill_n(phase, count, 0);
    } else {
        const std::int64_t slow_first = (first / 2 - midpoint_reach + 1) & ~std::int64_t(1);
        const int lead = int(first / 2 - slow_first);
        make(index + 1, slow_first, (lead + count / 2 + midpoint_reach + 1) & ~1);
        const double* const slow = &d_octaves[index + 1].phase_rad[lead];
        for (int i = 0; i < count / 2; ++i) {
            double between = 0;
            for (int k = 0; k < midpoint_reach; ++k)
                between += midpoint_weights[k] * (slow[i - k] + slow[i + 1 + k]);
            phase[2 * i] = slow[i];
            phase[2 * i + 1] = between;
        }
    }
    const std::vector<float>& taps = d_octaves[index].taps;
    const int tap_count = int(taps.size());
    d_loops.gaussian(
        threefry(d_key, index), first / 2, d_white.data(), (count + tap_count) / 2);
    d_loops.filter_real(reinterpret_cast<float*>(d_white.data()),
                        taps.data(),
                        tap_count,
                        d_filtered.data(),
                        count);
    for (int i = 0; i < count; ++i)
        phase[i] += d_filtered[i];
}

void phase_noise::add(std::int64_t first, float sign, sample* turns, int count)
{
    for (int done = 0, length; done < count; done += length) {
        const std::int64_t block = (first + done) / phase_block;
        if (block != d_block) {
            make(0, block * phase_block, phase_block);
            d_block = block;
            for (int i = 0; i < phase_block; ++i) {
                // To add this and take it away again rounds to a whole number.
                constexpr double rounder = 0x1.8p52;
                const double whole_phase = d_octaves[0].phase_rad[i] * (1 / two_pi);
                d_turns[i] = float(whole_phase - (whole_phase + rounder - rounder));
            }
        }
        const int offset = int((first + done) % phase_block);
        length = std::min(count - done, phase_block - offset);
        for (int i = 0; i < length; ++i)
            turns[done + i] += sample(sign, sign) * d_turns[offset + i];
    }
}

} // namespace gr::fading::kernel
