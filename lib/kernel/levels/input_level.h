// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The input level that an SNR refers to: it follows a meter until that settles, and then holds.
// It must be given every input sample, in order.

#include "kernel/loops/routines.h"
#include "kernel/support/archive.h"

#include <gnuradio/fading/kernel/level_meter.h>

namespace gr::fading::kernel {

class input_level
{
public:
    //! Starts a measurement. The old level stands until there is a new one.
    void measure();
    void stop() { d_phase = phase::idle; }
    //! Takes `power` for the level until the next reading.
    void assume(double power) { d_power = power; }

    //! Takes up to `count` samples from `first` on, and returns how many. The power changes
    //! only after the last of them.
    int take(const sample* const* in, int inputs, std::size_t first, int count);

    //! Summed over the inputs; 0 while unknown.
    double power() const { return d_power; }
    bool is_idle() const { return d_phase == phase::idle; }
    bool is_held() const { return d_phase == phase::held; }
    //! Another level that the input could be said to have; 0 if there is none.
    double other_power() const { return d_phase == phase::idle ? 0 : d_other_power; }

    void serialize(archive& store)
    {
        store.record(d_phase, d_meter, d_reference, d_power, d_checked, d_loud);
        if (store.format() >= 2)
            store(d_raised,
                  d_raised_ratio,
                  d_samples_to_meter,
                  d_other_power,
                  d_doubtful_readings);
    }

private:
    enum class phase { idle, measuring, held };

    void follow(level_meter::reading latest);
    void note_doubt();
    void meter_on(const sample* const* in, int inputs, std::size_t first, std::size_t end);
    std::size_t
    check_for_rise(const sample* const* in, int inputs, std::size_t first, std::size_t end);

    phase d_phase = phase::idle;
    level_meter d_meter;
    level_meter::reading d_reference;
    double d_power = 0;
    int d_checked = 0, d_loud = 0;

    // A smaller rise leaves the level, but starts the meter again for a while, to report it.
    static constexpr double first_raised_ratio = 2;
    int d_raised = 0, d_samples_to_meter = 0;
    double d_raised_ratio = first_raised_ratio;
    double d_other_power = 0;
    int d_doubtful_readings = 0;
};

} // namespace gr::fading::kernel
