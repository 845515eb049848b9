// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/impairments/sample_clock.h"

#include <cmath>

namespace gr::fading::kernel {
namespace {

constexpr int interval_bits = 64 - sample_clock::phase_bits;
constexpr std::uint64_t within_interval = (std::uint64_t(1) << interval_bits) - 1;
constexpr std::uint64_t longest_run = 1024, longest_ramping_run = 64;

} // namespace

double sample_clock::ramp_to::at(std::int64_t own_sample) const
{
    const double passed = double(own_sample - start);
    return passed >= samples ? to_ppm : from_ppm + (to_ppm - from_ppm) * passed / samples;
}

void sample_clock::steer(double offset_ppm, std::int64_t at_sample, double ramp_samples)
{
    const ramp_to next{ std::max(at_sample, own_sample()), ramp_samples, 0, offset_ppm };
    const auto is_later = [&](const ramp_to& each) { return each.start > next.start; };
    d_waiting.insert(std::partition_point(d_waiting.begin(), d_waiting.end(), is_later), next);
    const std::int64_t until_then = next.start - own_sample();
    d_length = d_done + int(std::min<std::int64_t>(d_length - d_done, until_then));
    if (d_length == d_done)
        end_run();
}

void sample_clock::take_due_changes()
{
    for (; !d_waiting.empty() && d_waiting.back().start <= own_sample(); d_waiting.pop_back()) {
        d_waiting.back().from_ppm = d_ramp.at(d_waiting.back().start);
        d_ramp = d_waiting.back();
    }
}

double sample_clock::offset_ppm() const { return d_ramp.at(own_sample()); }

double sample_clock::final_offset_ppm() const
{
    return (d_waiting.empty() ? d_ramp : d_waiting.front()).to_ppm;
}

double sample_clock::largest_offset_ppm() const
{
    double largest = std::max(std::abs(offset_ppm()), std::abs(d_ramp.to_ppm));
    for (const ramp_to& each : d_waiting)
        largest = std::max(largest, std::abs(each.to_ppm));
    return largest;
}

void sample_clock::begin_run()
{
    const double offset = 1e-6 * offset_ppm();
    d_drift = std::llround(std::ldexp(d_transmits ? offset : -offset / (1 + offset), 64));
    const bool is_ramping = double(own_sample() - d_ramp.start) < d_ramp.samples;
    std::uint64_t length = is_ramping ? longest_ramping_run : longest_run;
    if (d_drift != 0) {
        const std::uint64_t to_edge =
            (d_drift > 0 ? ~d_fraction : d_fraction) & within_interval;
        length = std::min(length, to_edge / std::uint64_t(std::abs(d_drift)) + 1);
        d_is_on_inputs = false;
    }
    if (!d_waiting.empty())
        length = std::min<std::uint64_t>(length, d_waiting.back().start - own_sample());
    d_length = int(length);
}

void sample_clock::end_run()
{
    const std::uint64_t before = d_fraction;
    d_fraction += std::uint64_t(d_drift * d_done);
    d_input += d_done + (d_drift > 0 ? d_fraction < before : -(d_fraction > before));
    d_length = d_done = 0;
    take_due_changes();
}

sample_clock::run sample_clock::next_run()
{
    if (d_length == 0)
        begin_run();
    constexpr double per_interval = 1 / double(within_interval + 1);
    return { d_input + d_done,
             int(d_fraction >> interval_bits),
             line{ double(d_fraction & within_interval), double(d_drift) } * per_interval,
             d_done,
             d_length - d_done,
             double(d_drift) * 0x1p-64 };
}

void sample_clock::advance(int outputs)
{
    d_outputs += outputs;
    if ((d_done += outputs) == d_length)
        end_run();
}

std::int64_t sample_clock::output_at(std::int64_t input) const
{
    const double step = 1 + double(d_drift) * 0x1p-64;
    const double ahead = (double(input - d_input) - double(d_fraction) * 0x1p-64) / step;
    return d_outputs + std::max<std::int64_t>(0, std::llround(ahead) - d_done);
}

void sample_clock::serialize(archive& store)
{
    store(d_ramp, d_waiting, d_outputs, d_is_on_inputs);
    store(d_input, d_drift, d_fraction, d_length, d_done);
}

} // namespace gr::fading::kernel
