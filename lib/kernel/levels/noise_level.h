// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// How strong the noise is: a fixed part from `noise_db`, and one that `snr_db` ties to the
// input. One rises as the other falls, so a change between the two is smooth. The amplitude is
// a straight line over a span. Spans are not the gains' frames, which a change of noise must
// leave alone. Whenever span_left() is 0, begin_span() must come before the next sample.

#include "kernel/levels/input_level.h"
#include "kernel/settings/frame.h"

#include <gnuradio/fading/kernel/settings.h>

namespace gr::fading::kernel {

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

    //! A span is no longer than `length`. `path_level` is the amplitude of all paths together.
    void
    begin_span(std::uint64_t now, int length, const ramp& backoff_db, const ramp& path_level);
    //! Format 1 had no spans: its lines belong to the frame.
    void take_span_from(const frame& this_frame) { d_span = this_frame; }
    void end_span() { d_span.length = 0; }
    int span_left(std::uint64_t now) const { return int(std::max(d_span.end(), now) - now); }
    int span_offset(std::uint64_t now) const { return int(now - d_span.start); }

    //! The amplitude over the present span, until measure() is next called.
    line amplitude() const;

    //! See input_level::take().
    int measure(const sample* const* in, std::size_t first, int count);

    //! Starts again as a new channel with so many inputs does.
    void forget_input(int n_tx);

    //! A source has no input: its signal is its gain.
    void assume_unit_input() { d_measured.assume(1); }

    //! Whether it neither adds noise nor measures, from now until the next change.
    bool is_off(std::uint64_t now) const
    {
        return d_fixed.rests_at(0, now) && d_relative.rests_at(0, now) && d_measured.is_idle();
    }

    bool has_two_levels() const { return d_measured.other_power() > 0; }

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
    frame d_span;
    line d_fixed_line, d_relative_line;
};

} // namespace gr::fading::kernel
