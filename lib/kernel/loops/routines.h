// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The per-sample loops. routines_plain.cc defines what each one means, and routines_vector.cc
// does the same with vector instructions. They check nothing: a buffer marked "padded" must
// have `padding` samples to spare after its end.

#include <gnuradio/fading/kernel/model.h>

#include <cstdint>

namespace gr::fading::kernel {

using complex_double = std::complex<double>;

constexpr double two_pi = 6.283185307179586476925;

constexpr int padding = 16;
//! For the loops that say so, in complex samples.
constexpr int long_padding = 32;

//! A delay is resolved to 1 / fine_phases of a sample by filters shared by all paths.
constexpr int fine_phases = 5;
constexpr int default_half_taps = 10;

//! value(i) = start + slope * i
struct line {
    double start = 0.0;
    double slope = 0.0;
    double at(double i) const { return start + slope * i; }
    line operator*(double scale) const { return { start * scale, slope * scale }; }

    template <class Archive>
    void serialize(Archive& store)
    {
        store.record(start, slope);
    }
};

//! value(i) = start + the integral of `rate` from 0 to i
struct sweep {
    double start = 0.0;
    line rate;
    double at(double i) const { return start + i * rate.at(0.5 * i); }
    bool is_zero() const { return start == 0 && rate.start == 0 && rate.slope == 0; }

    template <class Archive>
    void serialize(Archive& store)
    {
        store.record(start, rate);
    }
};

/*!
 * Gains are stored at knots, 2^shift samples apart, and are linear in between. When
 * shift > 0, element k + rise_offset holds knot k + 1 less knot k.
 */
struct knot_grid {
    int shift = 0;
    int offset = 0; //!< samples from knot 0 to the first one wanted
    int rise_offset = 0;
    int output_stride = 0; //!< from one output's knots to the next's
};

inline sample gain_at(const sample* knots, knot_grid grid, int i)
{
    const int knot = (grid.offset + i) >> grid.shift;
    if (grid.shift == 0)
        return knots[knot];
    const float part = float(grid.offset + i - (knot << grid.shift)) / (1 << grid.shift);
    return knots[knot] + part * knots[knot + grid.rise_offset];
}

struct tap {
    const sample* samples; //!< padded
    float weight;
    float slope = 0; //!< of the weight, for each sample that the branch has slid
};

//! A branch of the tapped delay line, one input along one path: its delay as a sum of taps, and
//! its gain to each output.
struct branch {
    const tap* taps;
    int tap_count;       //!< a single tap has weight 1
    const sample* knots; //!< padded; those for the other outputs follow
    int slide_offset =
        -1; //!< samples from the weights to the first output; -1 if the delay is fixed
};

/*!
 * Phases m and fine_phases - m mirror each other, so they share an even and an odd part:
 * phase m + 1 is the sum over k of even[m] (a + b) + odd[m] (a - b), where a and b
 * are the k-th samples after and before the gap.
 */
struct fine_filters {
    struct weights {
        float even[fine_phases / 2];
        float odd[fine_phases / 2];
    };
    const weights* at;
    int half_taps;
};

//! Floats from one spectrum to the next; the extra ones spread them over the cache's sets.
constexpr int spectrum_stride(int size) { return 2 * size + 96; }
constexpr int twiddle_floats(int size) { return 2 * size + 128; }

//! One output's block of overlap-save. All its buffers are aligned.
struct convolution {
    const float* twiddles;
    int size, inputs;
    const float* spectra;      //!< of the inputs
    const float* responses[2]; //!< at two times; each has a spectrum for each input
    float* scratch;            //!< two spectra
    line part;                 //!< of the way from the first time to the second, by output
};

struct sliding_weight {
    float start, rise;
};

struct routines {
    //! Unit-power complex Gaussian samples first, first + 1, ...; `out` is padded.
    void (*gaussian)(std::uint64_t key, std::uint64_t first, sample* out, int count);

    //! Filters in place. `rows` holds b0, b1, b2, a1, a2 of each real section.
    void (*filter)(const double* rows,
                   std::complex<double>* state,
                   int sections,
                   sample* samples,
                   int count);

    //! out[i] = amplitude(i) * cubic interpolation of `window` at position(i) >= 1.
    //! Both buffers are padded.
    void (*resample)(
        const sample* window, sweep position, line amplitude, sample* out, int count);

    //! out[i] += amplitude(i) * exp(2 pi j cycles(i)); `out` is padded.
    void (*add_tone)(sweep cycles, line amplitude, sample* out, int count);

    //! Writes, or adds, the gain at every sample; `knots` is padded.
    void (*expand)(const sample* knots, knot_grid grid, bool add, sample* out, int count);

    //! out[m - 1][i] = in at time i - half_taps + m / fine_phases; all padded.
    void (*oversample)(const fine_filters& filters,
                       const sample* in,
                       sample* const* out,
                       int count);

    //! out[r][i] = the sum over branches of the gain times the delayed input.
    void (*combine)(const branch* branches,
                    int branch_count,
                    knot_grid grid,
                    sample* const* out,
                    int out_count,
                    int count);

    //! out[i] += amplitude(offset + i) * sample first + i of gaussian()
    void (*add_noise)(std::uint64_t key,
                      std::uint64_t first,
                      line amplitude,
                      int offset,
                      sample* out,
                      int count);

    //! out[i] *= factors[i]; `factors` is padded.
    void (*multiply_by)(const sample* factors, sample* out, int count);

    //! The number of samples with I or Q beyond +-limit. They are all copied too, unless `copy`
    //! is null.
    int (*count_beyond)(const sample* in, float limit, int count, sample* copy);

    //! out[k] += gain * weights[k]
    void (*add_filter)(sample gain, const float* weights, int count, sample* out);

    //! For transforms of a power of two from 256 on.
    void (*make_twiddles)(int size, float* table);

    //! The DFT, in a layout and an order of bins that only convolve() need know.
    void (*transform)(const float* twiddles, int size, const sample* in, float* spectrum);

    //! The last `count` samples of the circular convolution with responses that are straight
    //! lines in time, multiplied by the size.
    void (*convolve)(const convolution& job, sample* out, int count);

    //! out[i] = the sum over k of (start + part(offset + i) rise) in[i + k], with weights[k].
    //! `in` has long padding.
    void (*interpolate)(const sample* in,
                        const sliding_weight* weights,
                        int taps,
                        line part,
                        int offset,
                        sample* out,
                        int count);

    //! out[i] = the sum over k of taps[k] in[i + k]; both have long padding.
    void (*filter_real)(
        const float* in, const float* taps, int tap_count, float* out, int count);

    //! Replaces (t, t) with exp(2 pi j t); `turns` is padded.
    void (*phasors)(sample* turns, int count);
};

const routines& plain_routines();

//! The set chosen by use_instruction_set(), or the best.
const routines& chosen_routines();

//! The best set among Highway's enabled targets; null if none has vectors.
const routines* vector_routines();

} // namespace gr::fading::kernel
