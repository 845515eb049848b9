// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Holds a stream to real time.

#include "emulator/samples.h"

namespace gr::fading::emulator {

class pace
{
public:
    explicit pace(double samp_rate)
        : d_samp_rate(samp_rate),
          d_step(std::max<sample_count>(1, std::llround(step_s * samp_rate)))
    {
    }

    //! How many of `wanted` may go now. They are then counted as gone.
    sample_count allow(sample_count wanted, double now_s)
    {
        const double from_s = d_due_s ? std::max(*d_due_s, now_s - catch_up_s) : now_s;
        if (now_s < from_s)
            return 0;
        const auto count =
            std::min(wanted, d_step + sample_count((now_s - from_s) * d_samp_rate));
        d_due_s = from_s + count / d_samp_rate;
        return count;
    }

    //! When the samples so far will have been played.
    double due_s() const { return d_due_s.value_or(0); }

private:
    static constexpr double step_s = 2e-3;
    // After a longer stall the stream goes on from there, without a rush.
    static constexpr double catch_up_s = 0.05;

    double d_samp_rate;
    sample_count d_step;
    std::optional<double> d_due_s;
};

} // namespace gr::fading::emulator
