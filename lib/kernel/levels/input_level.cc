// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/levels/input_level.h"

#include <algorithm>
#include <cmath>

namespace gr::fading::kernel {
namespace {

constexpr double settled_ratio = 0.0046; // 0.02 dB
constexpr double min_samples = 1 << 14, max_samples = 1 << 22;

// A live input often begins with its receiver's noise. When a quarter of a window lies 26 dB
// above the level held, that level was the silence.
constexpr int rise_window = 1024;
constexpr double loud_amplitude_ratio = 20;

} // namespace

void input_level::measure()
{
    d_phase = phase::measuring;
    d_meter = level_meter();
    d_reference = {};
    d_checked = d_loud = 0;
}

int input_level::take(const sample* const* in, int inputs, std::size_t first, int count)
{
    const std::size_t end = first + count;
    std::size_t next = first;
    while (d_phase == phase::held && next < end)
        next = check_for_rise(in, inputs, next, end);
    if (d_phase != phase::measuring)
        return count;
    next = d_meter.take(in, inputs, next, end);
    if (d_meter.has_news())
        follow(d_meter.read());
    return int(next - first);
}

// It has settled when it has not moved while the samples behind it doubled.
void input_level::follow(level_meter::reading latest)
{
    d_power = latest.power;
    if (std::abs(latest.power - d_reference.power) > settled_ratio * latest.power)
        d_reference = latest;
    if (latest.samples >= std::clamp(2 * d_reference.samples, min_samples, max_samples))
        d_phase = phase::held;
}

std::size_t input_level::check_for_rise(const sample* const* in,
                                        int inputs,
                                        std::size_t first,
                                        std::size_t end)
{
    const int count = int(std::min<std::size_t>(end - first, rise_window - d_checked));
    const float limit = float(loud_amplitude_ratio * std::sqrt(d_power));
    for (int input = 0; input < inputs; ++input) {
        const sample* samples = in[input] + first;
        if (const int loud = chosen_routines().count_beyond(samples, limit, count))
            d_loud += loud - chosen_routines().count_beyond(samples, 3.4e38f, count);
    }
    if ((d_checked += count) == rise_window) {
        if (d_loud > rise_window / 4)
            measure();
        d_checked = d_loud = 0;
    }
    return first + count;
}

} // namespace gr::fading::kernel
