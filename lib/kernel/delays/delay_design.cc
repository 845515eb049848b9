// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/delays/delay_design.h"

#include <gnuradio/fading/kernel/profile.h>

#include <algorithm>
#include <cmath>

namespace gr::fading::kernel {
namespace {

// Weights on the times 0 .. taps - 1 that estimate a signal at `time`. They minimise the
// squared error under Chebyshev's weight, whose transform is J0: nearly equiripple. The
// system is Toeplitz, so Levinson's recursion solves it.
std::vector<double> interpolator(int taps, double time, double band_radians)
{
    std::vector<double> lags(taps), predictor(taps), before(taps), weights(taps);
    for (int k = 0; k < taps; ++k)
        lags[k] = ::j0(band_radians * k);
    predictor[0] = 1;
    double error = 1;
    for (int order = 0; order < taps; ++order) {
        double excess = 0, missing = ::j0(band_radians * (order - time));
        for (int k = 0; k < order; ++k) {
            excess += predictor[k] * lags[order - k];
            missing -= weights[k] * lags[order - k];
        }
        const double reflection = -excess / error;
        std::copy_n(predictor.begin(), order + 1, before.begin());
        for (int k = 0; k <= order; ++k)
            predictor[k] += reflection * before[order - k];
        error *= 1 - reflection * reflection;
        for (int k = 0; k <= order; ++k)
            weights[k] += missing / error * predictor[order - k];
    }
    return weights;
}

// The coefficients, lowest first, of the polynomial through these points; in place.
template <int Terms>
void fit_polynomial(const double (&x)[Terms], double (&y)[Terms])
{
    for (int k = 1; k < Terms; ++k) // Newton's divided differences
        for (int i = Terms - 1; i >= k; --i)
            y[i] = (y[i] - y[i - 1]) / (x[i] - x[i - k]);
    for (int k = Terms - 2; k >= 0; --k)
        for (int i = k; i < Terms - 1; ++i)
            y[i] -= x[k] * y[i + 1];
}

// A delay in fifths of a sample, as whole samples back and a phase forward.
delay_taps::entry fine_tap(long fine_delay, double weight)
{
    const long whole = (fine_delay + fine_phases - 1) / fine_phases;
    return { int(whole * fine_phases - fine_delay), int(whole), float(weight) };
}

} // namespace

bool is_whole(double delay_samples)
{
    return std::abs(delay_samples - std::round(delay_samples)) < 1e-6;
}

std::shared_ptr<const delay_design> delay_design::for_band(double band)
{
    static const auto for_default = std::make_shared<const delay_design>(default_band);
    return band <= default_band + 1e-9 ? for_default
                                       : std::make_shared<const delay_design>(band);
}

delay_design::delay_design(double band)
    : d_band(band),
      d_half_taps(int(std::ceil(default_half_taps * (1 - default_band) / (1 - band) - 1e-9))),
      d_near_phases(band > default_band ? 4 : 3),
      d_folded(d_half_taps)
{
    const double radians = two_pi * band / 2;
    for (int m = 0; m < fine_phases; ++m)
        d_oldest_first[m] =
            interpolator(2 * d_half_taps, d_half_taps - 1 + double(m) / fine_phases, radians);
    for (int m = 0; m < fine_phases / 2; ++m) {
        for (int k = 0; k < d_half_taps; ++k) {
            const double late = d_oldest_first[m + 1][d_half_taps + k];
            const double early = d_oldest_first[m + 1][d_half_taps - 1 - k];
            d_folded[k].even[m] = float((late + early) / 2);
            d_folded[k].odd[m] = float((late - early) / 2);
        }
    }

    double offsets[polynomial_terms];
    for (int i = 0; i < polynomial_terms; ++i) {
        offsets[i] = 0.6 * std::cos(two_pi * (i + 0.5) / (2 * polynomial_terms));
        const auto weights = interpolator(
            d_near_phases, (d_near_phases - 1) / 2.0 + offsets[i], radians / fine_phases);
        for (int t = 0; t < d_near_phases; ++t)
            d_near_weights[t][i] = weights[t];
    }
    for (int t = 0; t < d_near_phases; ++t)
        fit_polynomial(offsets, d_near_weights[t]);
}

// A long delay then costs 8 bytes a sample, not 40. Longer filters are too slow for that.
int delay_design::fine_history() const
{
    return d_half_taps == default_half_taps ? 8192 : max_delay_samples + 1;
}

delay_taps delay_design::near_phases(line delay_samples, int count) const
{
    const line exact{ delay_samples.start * fine_phases - (d_near_phases - 1) / 2.0,
                      delay_samples.slope * fine_phases };
    // Standard delays often lie halfway between phases, so this rounding is part of the
    // samples.
    const double middle = delay_samples.at((count - 1) / 2.0) * fine_phases;
    const long first = (d_near_phases % 2 ? std::lround(middle) : long(middle)) - 1;
    const auto weight_at = [&](int t, int i) {
        double weight = 0;
        for (int k = polynomial_terms - 1; k >= 0; --k)
            weight = weight * (exact.at(i) - double(first)) + d_near_weights[t][k];
        return weight;
    };
    delay_taps taps;
    taps.count = d_near_phases;
    taps.slides = delay_samples.slope != 0 && count > 1;
    for (int t = 0; t < d_near_phases; ++t) {
        const double weight = weight_at(t, 0);
        taps.entries[t] = fine_tap(first + t, weight);
        if (taps.slides)
            taps.entries[t].slope = float((weight_at(t, count - 1) - weight) / (count - 1));
    }
    return taps;
}

delay_taps delay_design::place(line delay_samples, int count) const
{
    delay_taps taps = near_phases(delay_samples, count);
    if (delay_samples.start >= fine_history())
        return as_input_taps(taps);
    for (int t = 0; t < taps.count; ++t) // the filters have delayed the other phases
        if (taps.entries[t].phase == 0)
            taps.entries[t].age += d_half_taps;
    return taps;
}

// Calls add(index, tap, factor) for every weight on the input behind the near phases.
template <class Add>
void delay_design::for_weights(const delay_taps& fine, Add add) const
{
    const int length = 2 * d_half_taps;
    for (int t = 0; t < fine.count; ++t) {
        const auto& from = fine.entries[t];
        for (int k = 0; k < length; ++k)
            add(from.age - fine.entries[0].age + length - 1 - k,
                from,
                d_oldest_first[from.phase][k]);
    }
}

delay_taps delay_design::as_input_taps(const delay_taps& fine) const
{
    delay_taps direct;
    direct.count = 2 * d_half_taps + 1;
    direct.slides = fine.slides;
    for (int k = 0; k < direct.count; ++k)
        direct.entries[k] = { 0, fine.entries[0].age + k, 0 };
    for_weights(fine, [&](int k, const delay_taps::entry& from, double factor) {
        direct.entries[k].weight += float(from.weight * factor);
        direct.entries[k].slope += float(from.slope * factor);
    });
    return direct;
}

int delay_design::write_filter(double delay_samples, float* weights) const
{
    const delay_taps fine = near_phases({ delay_samples, 0 }, 1);
    std::fill_n(weights, 2 * d_half_taps + 1, 0);
    for_weights(fine, [&](int k, const delay_taps::entry& from, double factor) {
        weights[k] += float(from.weight * factor);
    });
    return fine.entries[0].age;
}

} // namespace gr::fading::kernel
