// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/loops/routines.h"
#include "kernel/support/check.h"

#include <gnuradio/fading/kernel/settings.h>

#include <algorithm>
#include <cmath>
#include <string_view>

namespace gr::fading::kernel {
namespace {

template <class T>
std::size_t hash_of(const std::vector<T>& values)
{
    return std::hash<std::string_view>()(
        { reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T) });
}

void check_matrix(const moving_matrix& matrix, std::size_t waypoints)
{
    check_antennas(matrix.n_tx, matrix.n_rx);
    if (!matrix.gains.empty() && matrix.gains.size() != waypoints * matrix.n_tx * matrix.n_rx)
        throw std::invalid_argument("a trajectory needs a matrix for each of its times");
    for (const sample gain : matrix.gains)
        if (!(std::norm(gain) <= 1e12f))
            throw std::invalid_argument("matrices must be finite, and no larger than 1e6");
}

} // namespace

trajectory::trajectory(std::vector<waypoint> points,
                       bool repeats,
                       double start_step_s,
                       moving_matrix matrix,
                       double carrier_hz)
    : d_points(std::move(points)),
      d_matrix(std::move(matrix)),
      d_repeats(repeats),
      d_start_step_s(start_step_s),
      d_carrier_hz(carrier_hz)
{
    check_range(
        "the number of a trajectory's times", double(d_points.size()), 1, max_waypoints);
    check_range("a trajectory's first time", d_points.front().time_s, 0, 0);
    check_range("a trajectory's last time", d_points.back().time_s, repeats ? 1e-9 : 0, 1e9);
    check_range("start_step_s", start_step_s, 0, d_points.back().time_s);
    check_range("carrier_hz", carrier_hz, 0, 1e15);
    d_least_delay_s = d_most_delay_s = d_points.front().delay_s;
    double cycles = 0;
    const waypoint* before = d_points.data();
    for (const waypoint& each : d_points) {
        const double span_s = each.time_s - before->time_s;
        check_range("the step between a trajectory's times", span_s, 0, 1e9);
        check_range("a trajectory's delay", each.delay_s, -1e12, 1e12);
        if (each.gain_db != -infinity)
            check_range("a trajectory's gain", each.gain_db, -300, 100);
        check_range("a trajectory's phase", each.phase_rad, -1e15, 1e15);
        check_range("a trajectory's shift", each.shift_hz, -1e15, 1e15);
        double turning_hz = 0;
        if (span_s > 0) {
            check_range("the slope of a trajectory's delay",
                        (each.delay_s - before->delay_s) / span_s,
                        -max_delay_rate,
                        max_delay_rate,
                        " s/s (give a time twice for a jump)");
            turning_hz = (each.phase_rad - before->phase_rad) / two_pi / span_s;
        }
        d_most_shift_hz = std::max({ d_most_shift_hz,
                                     std::abs(each.shift_hz + turning_hz),
                                     std::abs(before->shift_hz + turning_hz) });
        d_least_delay_s = std::min(d_least_delay_s, each.delay_s);
        d_most_delay_s = std::max(d_most_delay_s, each.delay_s);
        cycles += span_s * (each.shift_hz + before->shift_hz) / 2;
        d_cycles.push_back(cycles -= std::floor(cycles));
        before = &each;
    }
    check_matrix(d_matrix, d_points.size());
    d_hash = hash_of(d_points) + hash_of(d_matrix.gains) * d_matrix.n_rx;
}

// By the hash, because the stream's thread asks.
bool trajectory::operator==(const trajectory& other) const
{
    return d_hash == other.d_hash && d_points.size() == other.d_points.size() &&
           d_repeats == other.d_repeats && d_start_step_s == other.d_start_step_s &&
           d_carrier_hz == other.d_carrier_hz;
}

} // namespace gr::fading::kernel
