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
constexpr int short_window = 256, samples_after_rise = 1 << 17;
// So many readings, each of 256 samples, span two of the meter's examinations.
constexpr int lasting_readings = 18;

int count_finite_beyond(const sample* samples, double limit, int count)
{
    const int beyond = chosen_routines().count_beyond(samples, float(limit), count, nullptr);
    return beyond ? beyond - chosen_routines().count_beyond(samples, 3.4e38f, count, nullptr)
                  : 0;
}

} // namespace

void input_level::measure()
{
    d_phase = phase::measuring;
    d_meter = level_meter();
    d_reference = {};
    d_checked = d_loud = d_raised = d_samples_to_meter = d_doubtful_readings = 0;
    d_raised_ratio = first_raised_ratio;
    d_other_power = 0;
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
    if (d_meter.has_news()) {
        follow(d_meter.read());
        note_doubt();
    }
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
    const int count =
        int(std::min<std::size_t>(end - first, short_window - d_checked % short_window));
    const double amplitude = std::sqrt(d_power);
    for (int input = 0; input < inputs; ++input) {
        const sample* samples = in[input] + first;
        if (const int raised = chosen_routines().count_beyond(
                samples, float(d_raised_ratio * amplitude), count, nullptr)) {
            d_raised += raised;
            d_loud += count_finite_beyond(samples, loud_amplitude_ratio * amplitude, count);
        }
    }
    if (d_samples_to_meter > 0) {
        d_samples_to_meter -= count;
        meter_on(in, inputs, first, first + count);
    }
    if ((d_checked += count) % short_window == 0) {
        if (d_raised > short_window * 3 / 8 && d_samples_to_meter == 0 &&
            d_raised_ratio < loud_amplitude_ratio) {
            d_samples_to_meter = samples_after_rise;
            d_raised_ratio = std::min(1.5 * d_raised_ratio, loud_amplitude_ratio); // so it ends
        }
        d_raised = 0;
    }
    if (d_checked == rise_window) {
        if (d_loud > rise_window / 4)
            measure();
        d_checked = d_loud = 0;
    }
    return first + count;
}

void input_level::meter_on(const sample* const* in,
                           int inputs,
                           std::size_t first,
                           std::size_t end)
{
    while (first < end) {
        first = d_meter.take(in, inputs, first, end);
        if (d_meter.has_news())
            note_doubt();
    }
}

// Only one that lasts: the start of a burst raises it for a moment.
void input_level::note_doubt()
{
    const level_meter::findings& found = d_meter.last_examined();
    const bool has_risen = d_phase == phase::held && found.level.power > 2 * d_power;
    const double other = has_risen ? found.level.power : found.other_power;
    const bool is_apart = other > 0 && std::abs(std::log10(other / d_power)) > 0.1;
    d_doubtful_readings = is_apart ? std::min(d_doubtful_readings + 1, lasting_readings) : 0;
    d_other_power = d_doubtful_readings == lasting_readings ? other : 0;
}

} // namespace gr::fading::kernel
