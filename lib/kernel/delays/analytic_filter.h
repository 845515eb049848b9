// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Turns audio x into x + j Hilbert(x), whose negative frequencies are 60 dB down, so that
// complex gains can act on it. A call may bring no more samples than the constructor was told.

#include "kernel/loops/routines.h"
#include "kernel/support/archive.h"

namespace gr::fading::kernel {

//! The share of the sample rate, at either end of the audio band, that is not exact.
double audio_edge(double samp_rate);

class analytic_filter
{
public:
    analytic_filter(double samp_rate, int max_samples);

    int latency() const { return d_latency; }

    //! Reads only the real parts. The result is padded, and lasts until the next call.
    const sample* filter(const sample* in, int count);

    void clear();
    void serialize(archive& store);

private:
    int d_latency;
    std::vector<float> d_taps; // at distances 1, 3, 5, ...
    std::vector<float> d_history, d_quadrature;
    std::vector<sample> d_out;
};

} // namespace gr::fading::kernel
