// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The samples' way through a radio's faults: resampling, the oscillator's turn, and impulses.
// It checks nothing and takes no lock; `impairments` does both.

#include "kernel/delays/analytic_filter.h"
#include "kernel/impairments/impulse_noise.h"
#include "kernel/impairments/interpolator.h"
#include "kernel/impairments/phase_noise.h"

#include <gnuradio/fading/kernel/impairments.h>

namespace gr::fading::kernel {

class impaired_stream
{
public:
    //! Audio needs a filter before its phase can turn, so it is told whether that will be
    //! asked.
    impaired_stream(const impairment_layout& shape, bool has_carrier);

    const impairment_layout& layout() const { return d_layout; }
    bool can_turn() const { return !d_layout.audio || !d_analytic.empty(); }

    void configure(const impairment_change& wanted);
    impairment_change settings() const;
    //! Returns the number of outputs.
    int process(const sample* const* in, int count, sample* const* out);

    int lookahead() const { return d_inputs.half_taps() + analytic_latency(); }
    std::int64_t inputs() const { return d_inputs.end(); }
    std::int64_t impulses() const { return d_impulses.begun(); }

    void serialize(archive& store);

    sample_clock clock;

private:
    int analytic_latency() const { return d_analytic.empty() ? 0 : d_analytic[0].latency(); }
    void take(const sample* const* in, int count);
    int resample(sample* const* out);
    void note_carrier(double drift, int first, int count);
    void turn(sample* const* rows, int count);

    const routines& d_loops = chosen_routines();
    const impairment_layout d_layout;
    double d_carrier_hz = 0, d_impulses_per_s = 0, d_impulse_s = 0, d_impulse_db = 0;

    std::vector<analytic_filter> d_analytic;
    interpolator d_inputs;
    std::uint64_t d_carrier_phase = 0; // in units of 2^-64 turns
    phase_noise d_phase_noise;
    impulse_noise d_impulses;
    std::vector<sample> d_turns;
};

} // namespace gr::fading::kernel
