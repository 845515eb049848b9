// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sums/response.h"

namespace gr::fading::kernel {
namespace {

// Further beyond the second still, the rounding of its transform would show.
constexpr double furthest_part = 256;

} // namespace

void still::take(const path_list& heard, int links, const frame& now, int offset)
{
    position = now.start + offset;
    paths = 0;
    for (const live_path& each : heard) {
        for (int link = 0; link < links; ++link)
            gains[paths * links + link] = each.gain_at(now, link, offset);
        delays[paths++] = each.delay.at(offset);
    }
}

still still::copied_to(double* other_delays, sample* other_gains, int links) const
{
    std::copy_n(delays, paths, other_delays);
    std::copy_n(gains, paths * links, other_gains);
    return { number, position, paths, other_delays, other_gains };
}

line response::part_from(std::uint64_t position) const
{
    const double step = 1 / std::max(1.0, double(second.position - first.position));
    return { double(std::int64_t(position - first.position)) * step, step };
}

double response::misfit(const path_list& heard, int links, const frame& now, int offset) const
{
    const float part = float(part_from(now.start + offset).start);
    if (int(heard.size()) != first.paths || first.paths != second.paths || part > furthest_part)
        return infinity;
    double error = 0, power = 0;
    int p = 0;
    for (const live_path& each : heard) {
        const sample *from = first.gains + p * links, *to = second.gains + p * links;
        double own = 0;
        for (int link = 0; link < links; ++link) {
            const sample actual = each.gain_at(now, link, offset);
            error += std::norm(
                std::complex<double>(actual - from[link] - part * (to[link] - from[link])));
            own += std::norm(std::complex<double>(actual));
        }
        // At half the sample rate: a delay that has left its line, and a blend of two delays
        // in place of the one between them.
        const double slide = second.delays[p] - first.delays[p], radians = two_pi / 2;
        const double stray =
            radians * std::abs(each.delay.at(offset) - first.delays[p] - part * slide) +
            std::pow(radians * slide, 2) / 2 * std::abs(part * (1 - part));
        error += own * stray * stray;
        power += own;
        ++p;
    }
    return error == 0 ? 0 : error / power;
}

} // namespace gr::fading::kernel
