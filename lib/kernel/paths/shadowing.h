// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/models/process.h"
#include "kernel/settings/frame.h"

namespace gr::fading::kernel {

//! Log-normal shadowing, common to all paths: a gain in dB that is Gaussian, with Gudmundson's
//! exponential autocorrelation.
class shadowing
{
public:
    //! Samples of the process in one correlation time.
    static constexpr int steps = 64;

    shadowing();

    ramp deviation_db;

    void restart(std::uint64_t seed);
    //! Moves over to the shadowing of another seed.
    void redraw(std::uint64_t seed, timing when);

    //! Plans a frame, which must end with the process's next sample. `gain_bandwidth` is in
    //! correlation times a sample.
    void limit(std::uint64_t now, double gain_bandwidth, int& length);
    //! The gain, `count` samples after `now`, where the frame began.
    double gain_db(std::uint64_t now, int count) const;
    void advance(int count);

    void serialize(archive& store);

    template <class Visit>
    void for_ramps(Visit visit)
    {
        visit(deviation_db);
        visit(d_leftover);
    }

private:
    double unit_value(std::uint64_t now, int count) const;
    void step();

    std::unique_ptr<process> d_process;
    double d_values[2] = {};
    double d_fraction = 0, d_step = 0;
    ramp d_leftover; // of the last seed's value
};

} // namespace gr::fading::kernel
