// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sums/impulse_response.h"

namespace gr::fading::kernel {
namespace {

// Further beyond the second response, the rounding of its transform would show.
constexpr double max_extrapolation = 256;

struct error_and_power {
    double error, power;
    void operator+=(const error_and_power& other)
    {
        error += other.error, power += other.power;
    }
    double ratio() const { return error == 0 ? 0 : error / power; }
};

} // namespace

void impulse_response::read_from(const path_list& active,
                                 int links,
                                 const frame& this_frame,
                                 int offset)
{
    position = this_frame.start + offset;
    paths = 0;
    for (const live_path& each : active) {
        for (int link = 0; link < links; ++link)
            gains[paths * links + link] = each.gain_at(this_frame, link, offset);
        delays[paths++] = each.delay.at(offset);
    }
}

impulse_response
impulse_response::copied_to(double* other_delays, sample* other_gains, int links) const
{
    std::copy_n(delays, paths, other_delays);
    std::copy_n(gains, paths * links, other_gains);
    return { id, position, paths, other_delays, other_gains };
}

line response_line::fraction_from(std::uint64_t position) const
{
    const double step = 1 / std::max(1.0, double(second.position - first.position));
    return { double(std::int64_t(position - first.position)) * step, step };
}

response_line::errors response_line::relative_errors(const path_list& active,
                                                     int links,
                                                     const frame& this_frame,
                                                     int offset) const
{
    const float fraction = float(fraction_from(this_frame.start + offset).start);
    if (int(active.size()) != first.paths || first.paths != second.paths ||
        fraction > max_extrapolation)
        return { infinity, infinity };
    error_and_power by_link[max_links];
    std::fill_n(by_link, links, error_and_power{});
    int p = 0;
    for (const live_path& each : active) {
        // At half the sample rate: a delay that has left its line, and a blend of two delays
        // in place of the one between them.
        const double slide = second.delays[p] - first.delays[p], radians = two_pi / 2;
        const double delay_error =
            radians * std::abs(each.delay.at(offset) - first.delays[p] - fraction * slide) +
            std::pow(radians * slide, 2) / 2 * std::abs(fraction * (1 - fraction));
        const sample *from = first.gains + p * links, *to = second.gains + p * links;
        for (int link = 0; link < links; ++link) {
            const sample actual = each.gain_at(this_frame, link, offset);
            const sample miss = actual - from[link] - fraction * (to[link] - from[link]);
            const double power = std::norm(complex_double(actual));
            by_link[link] +=
                { std::norm(complex_double(miss)) + power * delay_error * delay_error, power };
        }

        ++p;
    }

    error_and_power overall{};
    double worst = 0;
    for (int link = 0; link < links; ++link) {
        overall += by_link[link];
        worst = std::max(worst, by_link[link].ratio());
    }
    return { overall.ratio(), worst };
}

} // namespace gr::fading::kernel
