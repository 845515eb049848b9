// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "kernel/levels/input_level.h"
#include "kernel/settings/frame.h"

#include <gnuradio/fading/kernel/settings.h>

namespace gr::fading::kernel {

//! How strong the noise is: a fixed part from `noise_db`, and one that `snr_db` ties to the
//! input. One rises as the other falls, so a change between the two is smooth.
class noise_level
{
public:
    explicit noise_level(const layout& shape) : d_n_tx(shape.n_tx), d_audio(shape.audio) {}

    void apply_change(const settings& latest, const change& wanted, timing when);

    template <class Visit>
    void for_ramps(Visit visit)
    {
        for (ramp* each : { &d_fixed, &d_relative, &d_bandwidth_hz, &d_given })
            visit(*each);
    }

    //! `scale` multiplies the amplitude at a position; `path_power` is that of all paths.
    template <class Scale, class Power>
    void begin_frame(const frame& this_frame, Scale scale, Power path_power)
    {
        d_fixed_line =
            this_frame.chord([&](std::uint64_t at) { return scale(at) * d_fixed.at(at); });
        d_relative_line = line();
        if (!d_relative.rests_at(0, this_frame.start))
            d_relative_line = this_frame.chord([&](std::uint64_t at) {
                return scale(at) * relative_amplitude(at, path_power(at));
            });
    }

    //! The amplitude over the present frame, until measure() is next called.
    line amplitude() const;

    //! See input_level::take().
    int measure(const sample* const* in, std::size_t first, int count);

    //! Starts again as a new channel with so many inputs does.
    void forget_input(int n_tx);

    //! A source has no input: its signal is its gain.
    void assume_unit_input() { d_measured.assume(1); }

    //! Fills in the input level, the noise and the SNR.
    void report(readings& into, std::uint64_t at, double path_power) const;

    void serialize(archive& store);

private:
    double relative_amplitude(std::uint64_t at, double path_power) const;

    int d_n_tx;
    bool d_audio;
    bool d_is_given = false;
    double d_band_hz = 0;
    ramp d_fixed, d_bandwidth_hz;
    ramp d_relative{ ramp::in_db }, d_given{ ramp::in_db }; // amplitudes
    input_level d_measured;
    line d_fixed_line, d_relative_line;
};

} // namespace gr::fading::kernel
