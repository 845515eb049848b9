// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// How a path's delay, gain and phase move. The constructor throws std::invalid_argument unless
// the times begin at 0 and never fall.

#include <gnuradio/fading/kernel/model.h>

namespace gr::fading::kernel {

constexpr int max_waypoints = 1 << 20;
//! The quickest that a trajectory's delay may change, in seconds a second.
constexpr double max_delay_rate = 0.01;

//! What is added to a path at one time.
struct waypoint {
    double time_s = 0, delay_s = 0, gain_db = 0, phase_rad = 0, shift_hz = 0;
};

//! What the line of sight is multiplied by on each link, at each waypoint.
struct moving_matrix {
    int n_tx = 1, n_rx = 1;
    std::vector<sample> gains; //!< [waypoint][tx * n_rx + rx]; empty is all ones
};

/*!
 * \brief How a path moves: straight lines between waypoints. Two at one time make a jump.
 *
 * The path's phase is `phase_rad` plus the integral of `shift_hz`. After the last waypoint it
 * starts again if it `repeats`, and otherwise holds.
 */
class FADING_API trajectory
{
public:
    //! With `start_step_s`, it begins at a multiple of that time which the seed picks.
    trajectory(std::vector<waypoint> points,
               bool repeats,
               double start_step_s = 0,
               moving_matrix matrix = {},
               double carrier_hz = 0);

    const std::vector<waypoint>& points() const { return d_points; }
    const moving_matrix& matrix() const { return d_matrix; }
    bool repeats() const { return d_repeats; }
    double start_step_s() const { return d_start_step_s; }

    //! The carrier whose part, -2 pi carrier delay, is in the phases; 0 if none is known to be.
    //! The kernel only keeps it.
    double carrier_hz() const { return d_carrier_hz; }

    //! The integral of the shift up to a waypoint.
    double cycles_at(std::size_t index) const { return d_cycles[index]; }
    double least_delay_s() const { return d_least_delay_s; }
    double most_delay_s() const { return d_most_delay_s; }
    //! The quickest that the phase turns.
    double most_shift_hz() const { return d_most_shift_hz; }

    bool operator==(const trajectory& other) const;

private:
    std::vector<waypoint> d_points;
    moving_matrix d_matrix;
    bool d_repeats;
    double d_start_step_s, d_carrier_hz;
    std::vector<double> d_cycles;
    double d_least_delay_s, d_most_delay_s, d_most_shift_hz = 0;
    std::size_t d_hash = 0;
};

using trajectory_ptr = std::shared_ptr<const trajectory>;

} // namespace gr::fading::kernel
