// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Log-normal shadowing, common to all paths: a gain in dB that is Gaussian, with Gudmundson's
// exponential autocorrelation. After restart(), each frame needs plan() and then advance().

#include "kernel/settings/frame.h"

namespace gr::fading::kernel {

class shadowing
{
public:
    //! Samples of the process in one correlation time.
    static constexpr int steps = 64;

    ramp deviation_db;

    void restart(std::uint64_t seed);
    //! Cross-fades to the shadowing of another seed, at constant deviation.
    void redraw(std::uint64_t seed, timing when);
    //! Gives a cross-fade that is under way a new length.
    void retime(timing when) { d_arrival.move_to(1, when); }

    //! Shortens a frame to end with the process's next sample. `rate` is in correlation times a
    //! sample.
    void plan(std::uint64_t now, double rate, int& length);
    //! The gain, `count` samples after `now`, where the frame began.
    double gain_db(std::uint64_t now, int count) const;
    void advance(int count);

    void serialize(archive& store);

    template <class Visit>
    void for_ramps(Visit visit)
    {
        for (ramp* each : { &deviation_db, &d_arrival, &d_offset })
            visit(*each);
    }

private:
    // A Gauss-Markov process of unit variance, between two of its samples.
    struct gauss_markov {
        std::uint64_t key = 0, counter = 0;
        double values[2] = {};
        double at(double fraction) const
        {
            return values[0] + fraction * (values[1] - values[0]);
        }
        void serialize(archive& store) { store(key, counter, values); }
    };

    double noise(gauss_markov& process) const;
    void step(gauss_markov& process) const;
    double unit_value(std::uint64_t now, int count) const;

    const routines& d_loops = chosen_routines();
    gauss_markov d_process, d_leaving;
    ramp d_arrival; // how far the one has taken over from the other
    ramp d_offset;  // by which format 1 moved to another seed; otherwise 0
    double d_fraction = 0, d_step = 0;
};

} // namespace gr::fading::kernel
