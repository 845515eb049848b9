// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A path's place on its trajectory. Every call must bring the trajectory that start() had.
// `step_s` is the time of one sample, or 0 while the fading is held.

#include "kernel/loops/routines.h"
#include "kernel/support/archive.h"

#include <gnuradio/fading/kernel/trajectory.h>

namespace gr::fading::kernel {

class trajectory_cursor
{
public:
    //! What the trajectory adds to a path, by the samples from here on.
    struct segment {
        line delay_s;
        sweep cycles;
        double amplitude = 1;
        double growth = 0, rise = 0; //!< of the amplitude: exponential, or from or to silence
        double samples = 1e18;       //!< for which all this holds
        std::uint64_t rows[2] = {};  //!< of the moving matrix, between which it lies
        line blend;                  //!< from the first of those to the second

        double amplitude_at(double i) const;
        void serialize(archive& store)
        {
            store.record(delay_s, cycles, amplitude, growth, rise, samples);
            if (store.format() >= 3)
                store(rows, blend);
        }
    };

    void start(const trajectory& motion, std::uint64_t seed);
    bool has_moved() const { return d_has_moved; }
    segment segment_ahead(const trajectory& motion, double step_s) const;
    void advance(const trajectory& motion, double seconds);
    void serialize(archive& store) { store.record(d_time_s, d_lap_cycles, d_has_moved); }

private:
    double d_time_s = 0, d_lap_cycles = 0;
    bool d_has_moved = false;
};

} // namespace gr::fading::kernel
