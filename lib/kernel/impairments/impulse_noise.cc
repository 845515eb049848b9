// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/impairments/impulse_noise.h"

#include "kernel/support/random.h"

#include <cmath>

namespace gr::fading::kernel {

void impulse_noise::set(double per_sample, std::int64_t samples, double power)
{
    d_samples = samples;
    d_power = power;
    if (per_sample == d_per_sample)
        return;
    d_per_sample = per_sample;
    d_next = d_position; // the process has no memory, so its wait can be drawn anew
    d_next_fraction = 0;
    draw_next();
}

void impulse_noise::draw_next()
{
    constexpr double never = 0x1p61;
    const double waits = -std::log(1 - uniform(threefry(d_key, 0), d_draws++));
    d_next_fraction += waits < never * d_per_sample ? waits / d_per_sample : never;
    d_next += std::int64_t(d_next_fraction);
    d_next_fraction -= std::floor(d_next_fraction);
}

void impulse_noise::add(sample* const* out, int antennas, int count)
{
    const std::int64_t first = d_position, end = first + count;
    while (d_per_sample > 0 || !d_ends.empty()) {
        for (; !d_ends.empty() && d_ends.front() == d_position; d_ends.pop_back())
            std::pop_heap(d_ends.begin(), d_ends.end(), std::greater<>());
        if (d_position == end)
            break;
        for (; d_next == d_position; draw_next(), ++d_begun) {
            d_ends.push_back(d_position + d_samples);
            std::push_heap(d_ends.begin(), d_ends.end(), std::greater<>());
        }
        const std::int64_t until = std::min({ end, d_next, d_ends.empty() ? end : d_ends[0] });
        for (int antenna = 0; antenna < antennas && !d_ends.empty(); ++antenna)
            d_loops.add_noise(threefry(d_key, 1 + antenna),
                              d_position,
                              { std::sqrt(d_power * double(d_ends.size())), 0 },
                              0,
                              out[antenna] + (d_position - first),
                              int(until - d_position));
        d_position = until;
    }
    d_position = end;
}

void impulse_noise::serialize(archive& store)
{
    store(d_draws, d_per_sample, d_power, d_samples, d_position, d_begun);
    store(d_next, d_next_fraction, d_ends);
}

} // namespace gr::fading::kernel
