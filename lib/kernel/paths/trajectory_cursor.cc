// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/paths/trajectory_cursor.h"

#include "kernel/settings/frame.h"
#include "kernel/support/random.h"

namespace gr::fading::kernel {
namespace {

// A waypoint this near, in samples, has been reached.
constexpr double reached = 1e-4;
// The most nepers over a frame, in which the amplitude is a straight line.
constexpr double max_growth = 0.02;

} // namespace

double trajectory_cursor::segment::amplitude_at(double i) const
{
    return amplitude * std::exp(std::min(growth * i, max_growth)) + rise * i;
}

void trajectory_cursor::start(const trajectory& motion, std::uint64_t seed)
{
    *this = trajectory_cursor();
    if (const double step_s = motion.start_step_s(); step_s > 0)
        d_time_s =
            step_s * std::floor(uniform(trajectory_key(seed), 0) *
                                std::floor(motion.points().back().time_s / step_s + 1e-9));
}

trajectory_cursor::segment trajectory_cursor::segment_ahead(const trajectory& motion,
                                                            double step_s) const
{
    const auto& points = motion.points();
    double time_s = d_time_s, lap_cycles = d_lap_cycles;
    if (motion.repeats() && time_s + reached * step_s >= points.back().time_s) {
        time_s = std::max(0.0, time_s - points.back().time_s);
        lap_cycles += motion.cycles_at(points.size() - 1);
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

    segment found;
    found.delay_s = along(from.delay_s, to.delay_s);
    found.rows[0] = &from - points.data();
    found.rows[1] = &to - points.data();
    found.blend = along(0, 1);
    const line shift_hz = along(from.shift_hz, to.shift_hz);
    const line phase = along(from.phase_rad, to.phase_rad) * (1 / two_pi);
    const double cycles = lap_cycles + motion.cycles_at(&from - points.data()) + phase.start +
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
            std::min(found.samples, std::floor(max_growth / std::abs(found.growth)));
    found.samples = std::max(1.0, found.samples);
    return found;
}

void trajectory_cursor::advance(const trajectory& motion, double seconds)
{
    d_has_moved = d_has_moved || seconds > 0;
    d_time_s += seconds;
    if (const double lap_s = motion.points().back().time_s;
        motion.repeats() && d_time_s >= lap_s) {
        d_lap_cycles +=
            std::floor(d_time_s / lap_s) * motion.cycles_at(motion.points().size() - 1);
        d_lap_cycles -= std::floor(d_lap_cycles);
        d_time_s = std::fmod(d_time_s, lap_s);
    }
}

} // namespace gr::fading::kernel
