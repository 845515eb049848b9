// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Where each output sample lies among the inputs. The place is kept in integers, to 2^-64 of a
// sample, so it is as exact after a year as at the start.
//
// Outputs come in runs, within which each lies one whole input after the last and in the same
// one of `phases` intervals. Runs end where the settings say, never where a buffer does.

#include "kernel/loops/routines.h"
#include "kernel/support/archive.h"

namespace gr::fading::kernel {

class sample_clock
{
public:
    static constexpr int phase_bits = 6, phases = 1 << phase_bits;

    struct run {
        std::int64_t input; //!< the one at or before the next output
        int phase;
        line part; //!< of the way through that interval, by the outputs since the run began
        int done, left;
        double drift; //!< inputs for each output, less 1
    };

    explicit sample_clock(bool transmits) : d_transmits(transmits) {}

    //! A sample that has passed means now.
    void steer(double offset_ppm, std::int64_t at_sample, double ramp_samples);
    double offset_ppm() const;
    double final_offset_ppm() const;
    //! Either way, now or later.
    double largest_offset_ppm() const;

    run next_run();
    void advance(int outputs);
    //! Whether every output so far, and the present run, lie exactly on inputs.
    bool is_on_inputs() const { return d_is_on_inputs; }

    std::int64_t outputs() const { return d_outputs; }
    //! The output nearest to an input that is close by, of those still to come.
    std::int64_t output_at(std::int64_t input) const;

    void serialize(archive& store);

private:
    struct ramp_to {
        std::int64_t start = 0;
        double samples = 0, from_ppm = 0, to_ppm = 0;

        double at(std::int64_t own_sample) const;
        void serialize(archive& store) { store(start, samples, from_ppm, to_ppm); }
    };

    //! The radio's own samples are a transmitter's inputs, and a receiver's outputs.
    std::int64_t own_sample() const { return d_transmits ? d_input + d_done : d_outputs; }
    void take_due_changes();
    void begin_run();
    void end_run();

    bool d_transmits;
    ramp_to d_ramp;
    std::vector<ramp_to> d_waiting; // the latest first
    std::int64_t d_outputs = 0;
    bool d_is_on_inputs = true;

    // Of the run's first output. The fraction and the drift are in units of 2^-64.
    std::int64_t d_input = 0, d_drift = 0;
    std::uint64_t d_fraction = 0;
    int d_length = 0, d_done = 0;
};

} // namespace gr::fading::kernel
