// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The latest inputs of each antenna, and the signal between them: a windowed sinc for each of
// the clock's phases, and a straight line from one to the next. Before each append(), all that
// the earlier inputs allow must have been read.

#include "kernel/impairments/sample_clock.h"

namespace gr::fading::kernel {

class interpolator
{
public:
    static constexpr int most_appended = 2048;

    //! `band` is the two-sided share of the rate in which the error is below -50 dB.
    interpolator(int antennas, double band);

    //! The inputs on either side that a value depends on.
    int half_taps() const { return d_half_taps; }
    std::int64_t end() const { return d_end; }

    //! Makes space for more inputs, which the caller then writes at newest().
    void append(int count);
    sample* newest(int antenna) { return &d_history[antenna][kept()]; }

    void copy(std::int64_t input, int antenna, sample* out, int count) const;
    void read(const sample_clock::run& from, int antenna, sample* out, int count) const;

    void serialize(archive& store) { store(d_history, d_end, d_appended); }

private:
    int kept() const { return 2 * d_half_taps; }
    const sample* at(std::int64_t input, int antenna) const;

    const routines& d_loops = chosen_routines();
    int d_half_taps;
    const std::vector<sliding_weight>&
        d_weights; // the taps of one phase after those of the last
    std::vector<std::vector<sample>> d_history;
    std::int64_t d_end = 0;
    int d_appended = 0;
};

} // namespace gr::fading::kernel
