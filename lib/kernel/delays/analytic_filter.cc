// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/delays/analytic_filter.h"

#include "kernel/delays/kaiser.h"

#include <algorithm>
#include <cmath>

namespace gr::fading::kernel {
namespace {

constexpr double edge_hz = 200, widest_edge = 0.025;
constexpr kaiser_window hilbert_window{ 62 };

} // namespace

double audio_edge(double samp_rate) { return std::min(widest_edge, edge_hz / samp_rate); }

analytic_filter::analytic_filter(double samp_rate, int max_samples)
    : d_latency(int(hilbert_window.length(4 * audio_edge(samp_rate))) | 1),
      d_history(2 * d_latency + max_samples),
      d_quadrature(max_samples),
      d_out(max_samples + padding)
{
    for (int k = 1; k <= d_latency; k += 2)
        d_taps.push_back(float(4 / (two_pi * k) * hilbert_window.at(k / (d_latency + 1.0))));
}

void analytic_filter::clear() { std::fill(d_history.begin(), d_history.end(), 0); }

void analytic_filter::serialize(archive& store) { store(d_history); }

const sample* analytic_filter::filter(const sample* in, int count)
{
    float* const middle = &d_history[d_latency];
    float* const quadrature = d_quadrature.data();
    for (int i = 0; i < count; ++i) {
        middle[d_latency + i] = in[i].real();
        quadrature[i] = 0;
    }
    int distance = 1;
    for (const float weight : d_taps) {
        for (int i = 0; i < count; ++i)
            quadrature[i] += weight * (middle[i - distance] - middle[i + distance]);
        distance += 2;
    }
    for (int i = 0; i < count; ++i)
        d_out[i] = { middle[i], quadrature[i] };
    std::copy_n(&d_history[count], 2 * d_latency, d_history.begin());
    return d_out.data();
}

} // namespace gr::fading::kernel
