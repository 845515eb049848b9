// SPDX-License-Identifier: GPL-3.0-or-later
// The reference for every vector path, and the fallback where there is none.

#include "kernel/loops/routines.h"
#include "kernel/support/random.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace gr::fading::kernel {
namespace {

// Box and Muller's transform.
void gaussian(std::uint64_t key, std::uint64_t first, sample* out, int count)
{
    for (int i = 0; i < count; ++i) {
        const std::uint64_t bits = threefry(key, first + i);
        // Rounded to float as the vector paths do: the logarithm magnifies that near 1.
        const float level = float(std::uint32_t(bits) >> 1 | 1) * 0x1p-31f;
        const double turns = std::int32_t(bits >> 32) * 0x1p-32;
        out[i] = sample(std::polar(std::sqrt(-std::log(double(level))), two_pi * turns));
    }
}

void filter(const double* rows, complex_double* state, int sections, sample* samples, int count)
{
    for (int i = 0; i < count; ++i) {
        complex_double value = samples[i];
        for (int s = 0; s < sections; ++s) {
            const double* row = rows + 5 * s;
            const complex_double out = row[0] * value + state[2 * s];
            state[2 * s] = row[1] * value - row[3] * out + state[2 * s + 1];
            state[2 * s + 1] = row[2] * value - row[4] * out;
            value = out;
        }
        samples[i] = sample(value);
    }
}

void resample(const sample* window, sweep position, line amplitude, sample* out, int count)
{
    for (int i = 0; i < count; ++i) {
        const int index = int(position.at(i));
        const double u = position.at(i) - index;
        const sample* near = window + index;
        const complex_double value = -u * (u - 1) * (u - 2) / 6 * complex_double(near[-1]) +
                                     (u + 1) * (u - 1) * (u - 2) / 2 * complex_double(near[0]) -
                                     (u + 1) * u * (u - 2) / 2 * complex_double(near[1]) +
                                     (u + 1) * u * (u - 1) / 6 * complex_double(near[2]);
        out[i] = sample(amplitude.at(i) * value);
    }
}

void add_tone(sweep cycles, line amplitude, sample* out, int count)
{
    for (int i = 0; i < count; ++i)
        out[i] += sample(amplitude.at(i) * std::polar(1.0, two_pi * cycles.at(i)));
}

void expand(const sample* knots, knot_grid grid, bool add, sample* out, int count)
{
    for (int i = 0; i < count; ++i)
        out[i] = (add ? out[i] : sample()) + gain_at(knots, grid, i);
}

void oversample(const fine_filters& filters, const sample* in, sample* const* out, int count)
{
    for (int m = 0; m < fine_phases / 2; ++m) {
        for (int i = 0; i < count; ++i) {
            const sample* before = in + i - filters.half_taps;
            sample even, odd;
            for (int k = 0; k < filters.half_taps; ++k) {
                even += filters.at[k].even[m] * (before[k + 1] + before[-k]);
                odd += filters.at[k].odd[m] * (before[k + 1] - before[-k]);
            }
            out[m][i] = even + odd;
            out[fine_phases - 2 - m][i] = even - odd;
        }
    }
}

void combine(const branch* branches,
             int branch_count,
             knot_grid grid,
             sample* const* out,
             int out_count,
             int count)
{
    for (int i = 0; i < count; ++i) {
        for (int r = 0; r < out_count; ++r)
            out[r][i] = 0;
        for (const branch* each = branches; each != branches + branch_count; ++each) {
            sample delayed;
            for (int t = 0; t < each->tap_count; ++t)
                delayed += (each->taps[t].weight +
                            each->taps[t].slope * float(each->slide_offset + i)) *
                           each->taps[t].samples[i];
            for (int r = 0; r < out_count; ++r)
                out[r][i] += gain_at(each->knots + r * grid.output_stride, grid, i) * delayed;
        }
    }
}

void add_noise(
    std::uint64_t key, std::uint64_t first, line amplitude, int offset, sample* out, int count)
{
    for (int i = 0; i < count; ++i) {
        sample unit;
        gaussian(key, first + i, &unit, 1);
        out[i] += float(amplitude.at(offset + i)) * unit;
    }
}

void multiply_by(const sample* factors, sample* out, int count)
{
    for (int i = 0; i < count; ++i)
        out[i] *= factors[i];
}

int count_beyond(const sample* in, float limit, int count, sample* copy)
{
    if (copy)
        std::copy_n(in, count, copy);
    return int(std::count_if(in, in + count, [&](sample value) {
        return std::abs(value.real()) > limit || std::abs(value.imag()) > limit;
    }));
}

void add_filter(sample gain, const float* weights, int count, sample* out)
{
    for (int k = 0; k < count; ++k)
        out[k] += gain * weights[k];
}

void make_twiddles(int size, float* table)
{
    for (int k = 0; k < size / 2; ++k)
        reinterpret_cast<sample*>(table)[k] = sample(std::polar(1.0, -two_pi * k / size));
}

// One stage of radix 2, by decimation in frequency, or its mirror image.
void stage(const float* twiddles, int size, int half, bool inverse, sample* data)
{
    for (int first = 0; first < size; first += 2 * half) {
        for (int k = 0; k < half; ++k) {
            const sample turn =
                reinterpret_cast<const sample*>(twiddles)[k * (size / 2 / half)];
            const sample a = data[first + k];
            const sample b =
                inverse ? data[first + half + k] * std::conj(turn) : data[first + half + k];
            data[first + k] = a + b;
            data[first + half + k] = inverse ? a - b : (a - b) * turn;
        }
    }
}

void transform(const float* twiddles, int size, const sample* in, float* spectrum)
{
    sample* data = reinterpret_cast<sample*>(spectrum);
    std::copy_n(in, size, data);
    for (int half = size / 2; half > 0; half /= 2)
        stage(twiddles, size, half, false, data);
}

void convolve(const convolution& job, sample* out, int count)
{
    const auto spectrum = [&](const float* first, int index) {
        return reinterpret_cast<const sample*>(first + index * spectrum_stride(job.size));
    };
    sample* data = reinterpret_cast<sample*>(job.scratch);
    for (const int is_second : { 0, 1 }) {
        std::fill_n(data, job.size, sample());
        for (int tx = 0; tx < job.inputs; ++tx)
            for (int k = 0; k < job.size; ++k)
                data[k] +=
                    spectrum(job.spectra, tx)[k] * spectrum(job.responses[is_second], tx)[k];
        for (int half = 1; half < job.size; half *= 2)
            stage(job.twiddles, job.size, half, true, data);
        for (int i = 0; i < count; ++i) {
            const sample value = data[job.size - count + i];
            out[i] = is_second ? out[i] + float(job.part.at(i)) * (value - out[i]) : value;
        }
    }
}

void interpolate(const sample* in,
                 const sliding_weight* weights,
                 int taps,
                 line part,
                 int offset,
                 sample* out,
                 int count)
{
    for (int i = 0; i < count; ++i) {
        complex_double sum;
        for (int k = 0; k < taps; ++k)
            sum += (weights[k].start + part.at(offset + i) * weights[k].rise) *
                   complex_double(in[i + k]);
        out[i] = sample(sum);
    }
}

void filter_real(const float* in, const float* taps, int tap_count, float* out, int count)
{
    for (int i = 0; i < count; ++i)
        out[i] = float(std::inner_product(taps, taps + tap_count, in + i, 0.0));
}

void phasors(sample* turns, int count)
{
    for (int i = 0; i < count; ++i)
        turns[i] = sample(std::polar(1.0, two_pi * turns[i].real()));
}

} // namespace

const routines& plain_routines()
{
    static const routines table{ gaussian,    filter,       resample,    add_tone,
                                 expand,      oversample,   combine,     add_noise,
                                 multiply_by, count_beyond, add_filter,  make_twiddles,
                                 transform,   convolve,     interpolate, filter_real,
                                 phasors };
    return table;
}

} // namespace gr::fading::kernel
