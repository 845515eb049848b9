// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/paths/follower.h"

#include "kernel/settings/frame.h"
#include "kernel/support/random.h"

namespace gr::fading::kernel {
namespace {

// A waypoint this near, in samples, has been reached.
constexpr double reached = 1e-4;
// The most nepers over a frame, in which the amplitude is a straight line.
constexpr double most_growth = 0.02;

} // namespace

double follower::course::amplitude_at(double i) const
{
    return amplitude * std::exp(std::min(growth * i, most_growth)) + rise * i;
}

void follower::start(const trajectory& way, std::uint64_t seed)
{
    *this = follower();
    if (const double step_s = way.start_step_s(); step_s > 0)
        d_time_s = step_s * std::floor(uniform(trajectory_key(seed), 0) *
                                       std::floor(way.points().back().time_s / step_s + 1e-9));
}

follower::course follower::ahead(const trajectory& way, double step_s) const
{
    const auto& points = way.points();
    double time_s = d_time_s, lap_cycles = d_lap_cycles;
    if (way.repeats() && time_s + reached * step_s >= points.back().time_s) {
        time_s = std::max(0.0, time_s - points.back().time_s);
        lap_cycles += way.cycles_at(points.size() - 1);
    }
    const auto next = std::upper_bound(
        points.begin(),
        points.end(),
        time_s + reached * step_s,
        [](double when_s, const waypoint& each) { return when_s < each.time_s; });
    const waypoint &from = next[-1], &to = next == points.end() ? from : *next;
    const double since_s = time_s - from.time_s, span_s = to.time_s - from.time_s;
    const auto along = [&](double first, double last) {
        const double slope = span_s > 0 ? (last - first) / span_s : 0;
        return line{ first + slope * since_s, slope * step_s };
    };

    course found;
    found.delay_s = along(from.delay_s, to.delay_s);
    const line shift_hz = along(from.shift_hz, to.shift_hz);
    const line phase = along(from.phase_rad, to.phase_rad) * (1 / two_pi);
    const double cycles = lap_cycles + way.cycles_at(&from - points.data()) + phase.start +
                          since_s * (from.shift_hz + shift_hz.start) / 2;
    found.cycles = { cycles - std::floor(cycles), shift_hz * step_s };
    found.cycles.rate.start += phase.slope;
    if (std::isinf(from.gain_db) || std::isinf(to.gain_db)) {
        const line amplitude = along(amplitude_of(from.gain_db), amplitude_of(to.gain_db));
        found.amplitude = amplitude.start;
        found.rise = amplitude.slope;
    } else {
        const line gain_db = along(from.gain_db, to.gain_db);
        found.amplitude = amplitude_of(gain_db.start);
        found.growth = gain_db.slope * std::log(10.0) / 20;
    }
    if (span_s > 0 && step_s > 0)
        found.samples = std::ceil((to.time_s - time_s) / step_s - reached);
    if (found.growth != 0)
        found.samples =
            std::min(found.samples, std::floor(most_growth / std::abs(found.growth)));
    found.samples = std::max(1.0, found.samples);
    return found;
}

void follower::advance(const trajectory& way, double seconds)
{
    d_has_moved = d_has_moved || seconds > 0;
    d_time_s += seconds;
    if (const double lap_s = way.points().back().time_s; way.repeats() && d_time_s >= lap_s) {
        d_lap_cycles += std::floor(d_time_s / lap_s) * way.cycles_at(way.points().size() - 1);
        d_lap_cycles -= std::floor(d_lap_cycles);
        d_time_s = std::fmod(d_time_s, lap_s);
    }
}

} // namespace gr::fading::kernel
