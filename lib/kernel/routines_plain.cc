// SPDX-License-Identifier: GPL-3.0-or-later
// The reference for every vector path, and the fallback where there is none.

#include "random.h"
#include "routines.h"

#include <algorithm>
#include <cmath>

namespace gr::fading::kernel {
namespace {

using wide = std::complex<double>;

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

void filter(const double* rows, wide* state, int sections, sample* samples, int count)
{
    for (int i = 0; i < count; ++i) {
        wide value = samples[i];
        for (int s = 0; s < sections; ++s) {
            const double* row = rows + 5 * s;
            const wide out = row[0] * value + state[2 * s];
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
        const wide value = -u * (u - 1) * (u - 2) / 6 * wide(near[-1]) +
                           (u + 1) * (u - 1) * (u - 2) / 2 * wide(near[0]) -
                           (u + 1) * u * (u - 2) / 2 * wide(near[1]) +
                           (u + 1) * u * (u - 1) / 6 * wide(near[2]);
        out[i] = sample(amplitude.at(i) * value);
    }
}

void add_tone(sweep cycles, line amplitude, sample* out, int count)
{
    for (int i = 0; i < count; ++i)
        out[i] += sample(amplitude.at(i) * std::polar(1.0, two_pi * cycles.at(i)));
}

sample gain_at(const sample* knots, knot_grid grid, int i)
{
    const int knot = (grid.offset + i) >> grid.shift;
    if (grid.shift == 0)
        return knots[knot];
    const float part = float(grid.offset + i - (knot << grid.shift)) / (1 << grid.shift);
    return knots[knot] + part * knots[knot + grid.rise_offset];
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

void combine(const ray* rays,
             int ray_count,
             knot_grid grid,
             sample* const* out,
             int out_count,
             int count)
{
    for (int i = 0; i < count; ++i) {
        for (int r = 0; r < out_count; ++r)
            out[r][i] = 0;
        for (const ray* each = rays; each != rays + ray_count; ++each) {
            sample delayed;
            for (int t = 0; t < each->tap_count; ++t)
                delayed +=
                    (each->taps[t].weight + each->taps[t].slope * float(each->slid + i)) *
                    each->taps[t].samples[i];
            for (int r = 0; r < out_count; ++r)
                out[r][i] += gain_at(each->knots + r * grid.output_stride, grid, i) * delayed;
        }
    }
}

void add_scaled(const sample* in, line amplitude, int offset, sample* out, int count)
{
    for (int i = 0; i < count; ++i)
        out[i] += float(amplitude.at(offset + i)) * in[i];
}

void multiply_by(const sample* factors, sample* out, int count)
{
    for (int i = 0; i < count; ++i)
        out[i] *= factors[i];
}

int count_beyond(const sample* in, float limit, int count)
{
    return int(std::count_if(in, in + count, [&](sample value) {
        return std::abs(value.real()) > limit || std::abs(value.imag()) > limit;
    }));
}

} // namespace

const routines& plain_routines()
{
    static const routines table{ gaussian,   filter,  resample,   add_tone,    expand,
                                 oversample, combine, add_scaled, multiply_by, count_beyond };
    return table;
}

} // namespace gr::fading::kernel
