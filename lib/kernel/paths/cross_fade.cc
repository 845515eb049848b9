// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/paths/cross_fade.h"

#include "kernel/support/random.h"

namespace gr::fading::kernel {
namespace {

using roles = live_path::roles;

// Paths that stay make the mean power stray. It is put right beyond 0.08 dB, and left alone
// within that, where the samples of a seed are worth more.
constexpr double power_tolerance = 1.0186;

// The mean over the links of one line of sight's matrix times the conjugate of another's.
complex_double matrix_overlap(const std::vector<sample>& one, const std::vector<sample>& other)
{
    const std::size_t links = std::max({ one.size(), other.size(), std::size_t(1) });
    complex_double sum;
    for (std::size_t link = 0; link < links; ++link)
        sum += complex_double((one.empty() ? 1 : one[link]) *
                              std::conj(other.empty() ? 1 : other[link]));
    return sum / double(links);
}

} // namespace

double signal_correlation(double samples) { return sinc(samples) + 0.01; }

cross_fade::weights cross_fade::weights_at(std::uint64_t at) const
{
    if (!progress.moves(at))
        return { { 1, 1, 0 } };
    const double u = progress.at(at), in = rising(u), out = falling(u);
    const double power = in * in * d_arriving + out * out * d_leaving +
                         (1 - u) * ((1 - u) * d_staying[0] + 2 * u * d_staying[1]) +
                         u * u * d_staying[2];
    const double wanted =
        std::clamp(power, d_min_power / power_tolerance, d_max_power * power_tolerance);
    const double scale = power > 0 ? std::sqrt(wanted / power) : 1;
    return { { scale * in, scale, scale * out } };
}

void cross_fade::begin(path_list& paths, timing when)
{
    const weights heard = weights_at(when.start);
    d_heard_power = 0;
    for (live_path& each : paths) {
        each.amplitude.jump_to(each.amplitude.at(when.start) * heard.of(each));
        d_heard_power += std::pow(each.amplitude.target(), 2);
    }
    // What one cross-fade tolerates must not add up over many.
    const double meant = std::clamp(d_heard_power, d_min_power, d_max_power);
    if (std::abs(d_heard_power - meant) < 1.1 * (power_tolerance - 1) * meant)
        d_heard_power = meant;
    progress.move(0, 1, when);
}

void cross_fade::balance(path_list& paths, timing when)
{
    d_arriving = d_leaving = d_staying[0] = d_staying[1] = d_staying[2] = 0;
    for (const live_path& each : paths) {
        const double from = each.amplitude.at(when.start), to = each.amplitude.target();
        if (each.role == roles::staying) {
            d_staying[0] += from * from;
            d_staying[1] += from * to;
            d_staying[2] += to * to;
        } else {
            (each.role == roles::arriving ? d_arriving : d_leaving) += to * to;
        }
    }
    d_min_power = std::min(d_heard_power, d_arriving + d_staying[2]);
    d_max_power = std::max(d_heard_power, d_arriving + d_staying[2]);
}

void cross_fade::hold_in_quadrature(path_list& paths,
                                    std::uint64_t now,
                                    const state& latest) const
{
    complex_double overlap;
    const live_path* strongest = nullptr;
    double most = 0;
    bool is_heard = false; // then it is in quadrature already, and must not jump
    for (const live_path& next : paths) {
        const complex_double direct = next.role == roles::leaving ? 0 : next.direct_gain(now);
        if (direct == 0.0)
            continue;
        if (std::abs(direct) > most)
            most = std::abs(direct), strongest = &next;
        is_heard = is_heard || next.los_angle.at(now) * weights_at(now).of(next) > 0;
        for (auto old = paths.rbegin(); old->role == roles::leaving; ++old)
            overlap +=
                direct * std::conj(old->direct_gain(now)) *
                matrix_overlap(next.constants().los_matrix, old->constants().los_matrix) *
                signal_correlation((next.delay_s.at(now) - old->delay_s.at(now)) *
                                   latest.samp_rate);
    }
    if (overlap == 0.0)
        return;
    // Three cannot all be in quadrature. A side that the seed picks leaves no bias.
    const double side = threefry(~latest.seed, now - latest.origin) & 1 ? 0.25 : -0.25;
    const double jump = is_heard ? 0 : std::remainder(side - std::arg(overlap) / two_pi, 1);
    const double turn_cycles = -strongest->los_offset_cycles.at(now) - jump;
    const timing rest{ now, progress.remaining(now) };
    for (live_path& each : paths) {
        const double offset = each.los_offset_cycles.at(now);
        if (each.role != roles::leaving) {
            each.los_offset_cycles.move(offset + jump, 0, rest);
        } else {
            each.los_offset_cycles.move(offset, offset + turn_cycles, rest);
            each.los_doppler_ratio = strongest->los_doppler_ratio;
        }
    }
}

} // namespace gr::fading::kernel
