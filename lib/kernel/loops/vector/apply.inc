// SPDX-License-Identifier: GPL-3.0-or-later
// The loops that apply gains to a signal.

// How far the samples from `first` on have come from their knot to the next.
HWY_INLINE vec part_of_interval(knot_grid grid, int first)
{
    const int past_knot = (grid.offset + first) & ((1 << grid.shift) - 1);
    return (sample_numbers() + all(float(past_knot))) * all(1.0f / float(1 << grid.shift));
}

// The end of the run of samples, from `first` on, that one loop can serve.
HWY_INLINE int end_of_interval(knot_grid grid, int first, int count)
{
    if (grid.shift == 0)
        return count;
    const int next_knot = ((grid.offset + first) >> grid.shift) + 1;
    return std::min(count, (next_knot << grid.shift) - grid.offset);
}

// Writes use(gain, i, samples left) for each vector of a run.
template <class Use>
HWY_INLINE void for_gains(const sample* knots, knot_grid grid, sample* out, int count, Use use)
{
    const auto write = [&](int first, int end, auto next_gain) HWY_ATTR {
        int i = first;
        for (; i + width <= end; i += width)
            store(use(next_gain(i), i, width), out + i);
        if (i < end)
            store_up_to(use(next_gain(i), i, end - i), out + i, end - i);
    };
    if (grid.shift == 0)
        return write(0, count, [&](int i) HWY_ATTR { return load(knots + grid.offset + i); });

    const vec advance = all(float(width) / float(1 << grid.shift));
    const vec at_knot = part_of_interval({ grid.shift }, 0);
    for (int first = 0, end = 0; first < count; first = end) {
        end = end_of_interval(grid, first, count);
        const sample* knot = knots + ((grid.offset + first) >> grid.shift);
        const vec start = repeat(knot[0]), rise = repeat(knot[grid.rise_offset]);
        vec part = first == 0 ? part_of_interval(grid, 0) : at_knot;
        write(first, end, [&](int) HWY_ATTR {
            const vec gain = hn::MulAdd(part, rise, start);
            part = part + advance;
            return gain;
        });
    }
}

void expand(const sample* knots, knot_grid grid, bool add, sample* out, int count)
{
    if (!add)
        return for_gains(
            knots, grid, out, count, [](vec gain, int, int) HWY_ATTR { return gain; });
    for_gains(knots, grid, out, count, [&](vec gain, int i, int left) HWY_ATTR {
        return gain + load_up_to(out + i, left);
    });
}

// The flat channel: what combine() does for one branch of one tap.
void multiply(const sample* in, const sample* knots, knot_grid grid, sample* out, int count)
{
    for_gains(knots, grid, out, count, [&](vec gain, int i, int) HWY_ATTR {
        const vec value = load(in + i);
        return add_times_j(hn::DupEven(gain) * value, hn::DupOdd(gain) * value);
    });
}

template <int KnownHalfTaps>
void oversample_with(const fine_filters filters,
                     const sample* in,
                     sample* const* out,
                     int count)
{
    const int half_taps = KnownHalfTaps ? KnownHalfTaps : filters.half_taps;
    constexpr int pairs = fine_phases / 2;
    constexpr int vectors = 2;
    for (int i = 0; i < count; i += vectors * width) {
        vec even[vectors][pairs], odd[vectors][pairs];
        for (int v = 0; v < vectors; ++v)
            for (int m = 0; m < pairs; ++m)
                even[v][m] = odd[v][m] = all(0);
        for (int k = 0; k < half_taps; ++k) {
            for (int v = 0; v < vectors; ++v) {
                const sample* before = in + i + v * width - half_taps;
                const vec late = load(before + k + 1), early = load(before - k);
                for (int m = 0; m < pairs; ++m) {
                    even[v][m] =
                        hn::MulAdd(all(filters.at[k].even[m]), late + early, even[v][m]);
                    odd[v][m] = hn::MulAdd(all(filters.at[k].odd[m]), late - early, odd[v][m]);
                }
            }
        }
        for (int v = 0; v < vectors; ++v) {
            for (int m = 0; m < pairs; ++m) {
                store(even[v][m] + odd[v][m], out[m] + i + v * width);
                store(even[v][m] - odd[v][m], out[fine_phases - 2 - m] + i + v * width);
            }
        }
    }
}

void oversample(const fine_filters& filters, const sample* in, sample* const* out, int count)
{
    const bool is_default = filters.half_taps == default_half_taps;
    (is_default ? oversample_with<default_half_taps>
                : oversample_with<0>)(filters, in, out, count);
}

struct combine_job {
    const branch* branches;
    const branch* branches_end;
    knot_grid grid;
    sample* const* out;
    int first_out;
};

template <int Vectors>
HWY_INLINE void slide(const branch& along, int first, vec* delayed)
{
    vec drift[Vectors];
    const auto add_tap = [&](const tap& next, bool is_first) HWY_ATTR {
        const vec weight = all(next.weight), slope = all(next.slope);
        for (int v = 0; v < Vectors; ++v) {
            const vec value = load(next.samples + first + v * width);
            delayed[v] = is_first ? value * weight : hn::MulAdd(value, weight, delayed[v]);
            drift[v] = is_first ? value * slope : hn::MulAdd(value, slope, drift[v]);
        }
    };
    add_tap(along.taps[0], true);
    add_tap(along.taps[1], false);
    add_tap(along.taps[2], false);
    for (int t = 3; HWY_UNLIKELY(t < along.tap_count); ++t)
        add_tap(along.taps[t], false);
    vec slide_offset = sample_numbers() + all(float(along.slide_offset + first));
    for (int v = 0; v < Vectors; ++v, slide_offset = slide_offset + all(width))
        delayed[v] = hn::MulAdd(slide_offset, drift[v], delayed[v]);
}

template <bool Slides, int Vectors>
HWY_INLINE void delay(const branch& along, int first, vec* delayed)
{
    if (Slides && along.slide_offset >= 0)
        return slide<Vectors>(along, first, delayed);
    const tap* taps = along.taps;
    for (int v = 0; v < Vectors; ++v)
        delayed[v] = load(taps[0].samples + first + v * width);
    if (along.tap_count == 1)
        return;
    for (int v = 0; v < Vectors; ++v)
        delayed[v] = delayed[v] * all(taps[0].weight);
    const auto add_tap = [&](const tap& next) HWY_ATTR {
        for (int v = 0; v < Vectors; ++v)
            delayed[v] = hn::MulAdd(
                load(next.samples + first + v * width), all(next.weight), delayed[v]);
    };
    add_tap(taps[1]);
    add_tap(taps[2]);
    for (int t = 3; HWY_UNLIKELY(t < along.tap_count); ++t)
        add_tap(taps[t]);
}

// The gain's real and imaginary parts, at the knot and in its rise, each have a sum of
// their own. So the loop over branches needs no shuffle and no gain for each sample.
template <bool Sparse, bool Slides, int Outputs, int Vectors>
HWY_INLINE void combine_block(const combine_job& job, int first, int end)
{
    constexpr int terms = Sparse ? 4 : 2;
    vec sums[Outputs][Vectors][terms];
    for (auto& output : sums)
        for (auto& vector : output)
            for (vec& term : vector)
                term = all(0);

    const int knot = (job.grid.offset + first) >> job.grid.shift;
    for (const branch* each = job.branches; each != job.branches_end; ++each) {
        vec delayed[Vectors];
        delay<Slides, Vectors>(*each, first, delayed);
        for (int r = 0; r < Outputs; ++r) {
            const sample* gain =
                each->knots + (job.first_out + r) * job.grid.output_stride + knot;
            for (int v = 0; v < Vectors; ++v) {
                vec factors[terms];
                if constexpr (Sparse) {
                    factors[0] = all(gain->real());
                    factors[1] = all(gain->imag());
                    factors[2] = all(gain[job.grid.rise_offset].real());
                    factors[3] = all(gain[job.grid.rise_offset].imag());
                } else {
                    factors[0] = hn::DupEven(load(gain + v * width));
                    factors[1] = hn::DupOdd(load(gain + v * width));
                }
                for (int t = 0; t < terms; ++t)
                    sums[r][v][t] = hn::MulAdd(factors[t], delayed[v], sums[r][v][t]);
            }
        }
    }

    for (int r = 0; r < Outputs; ++r) {
        for (int v = 0; v < Vectors; ++v) {
            const int i = first + v * width;
            vec real = sums[r][v][0], imag = sums[r][v][1];
            if constexpr (Sparse) {
                const vec part = part_of_interval(job.grid, i);
                real = hn::MulAdd(part, sums[r][v][2], real);
                imag = hn::MulAdd(part, sums[r][v][3], imag);
            }
            store_up_to(add_times_j(real, imag),
                        job.out[job.first_out + r] + i,
                        Vectors > 1 ? width : end - i);
        }
    }
}

template <bool Sparse, bool Slides, int Outputs>
void combine_outputs(const combine_job job, int count)
{
    // As many sums as the registers hold: 32 of them with 512-bit vectors, else 16.
    constexpr int vectors = (lanes == 16 ? 4 : 2) / Outputs;
    for (int first = 0, end = 0; first < count; first = end) {
        end = end_of_interval(job.grid, first, count);
        int i = first;
        for (; i + vectors * width <= end; i += vectors * width)
            combine_block<Sparse, Slides, Outputs, vectors>(job, i, end);
        if constexpr (vectors > 2)
            for (; i + 2 * width <= end; i += 2 * width)
                combine_block<Sparse, Slides, Outputs, 2>(job, i, end);
        for (; i < end; i += width)
            combine_block<Sparse, Slides, Outputs, 1>(job, i, end);
    }
}

template <bool Sparse, bool Slides>
void combine_all(combine_job job, int out_count, int count)
{
    for (; job.first_out + 2 <= out_count; job.first_out += 2)
        combine_outputs<Sparse, Slides, 2>(job, count);
    if (job.first_out < out_count)
        combine_outputs<Sparse, Slides, 1>(job, count);
}

void combine(const branch* branches,
             int branch_count,
             knot_grid grid,
             sample* const* out,
             int out_count,
             int count)
{
    if (branch_count == 1 && branches->tap_count == 1 && out_count == 1)
        return multiply(branches->taps->samples, branches->knots, grid, out[0], count);
    const bool slides = std::any_of(branches, branches + branch_count, [](const branch& each) {
        return each.slide_offset >= 0;
    });
    (grid.shift > 0 ? slides ? combine_all<true, true> : combine_all<true, false>
     : slides ? combine_all<false, true>
              : combine_all<false, false>)({ branches, branches + branch_count, grid, out, 0 },
                                           out_count,
                                           count);
}

void add_filter(sample gain,
                const float* HWY_RESTRICT weights,
                int count,
                sample* HWY_RESTRICT out)
{
    for (int k = 0; k < count; ++k) // which the compiler turns into this target's vectors
        out[k] += gain * weights[k];
}

void multiply_by(const sample* factors, sample* out, int count)
{
    for_gains(factors, {}, out, count, [&](vec factor, int i, int left) HWY_ATTR {
        const vec value = load_up_to(out + i, left);
        return add_times_j(hn::DupEven(factor) * value, hn::DupOdd(factor) * value);
    });
}

template <bool Copies>
int count_and_copy(const sample* in, float limit, int count, sample* copy)
{
    auto found = hn::Zero(di); // a mask is -1
    const auto tally = [&](vec low, vec high) HWY_ATTR {
        const vec one = hn::Abs(low), other = hn::Abs(high);
        const auto over = hn::Or(hn::Gt(hn::OddEven(one, other), all(limit)),
                                 hn::Gt(hn::Reverse2(df, hn::OddEven(other, one)), all(limit)));
        found = found - hn::VecFromMask(di, hn::RebindMask(di, over));
    };
    int i = 0;
    for (; i + 2 * width <= count; i += 2 * width) {
        const vec low = load(in + i), high = load(in + i + width);
        tally(low, high);
        if constexpr (Copies)
            store(low, copy + i), store(high, copy + i + width);
    }
    for (; i < count; i += width) {
        const vec rest = load_up_to(in + i, count - i);
        tally(rest, all(0));
        if constexpr (Copies)
            store_up_to(rest, copy + i, count - i);
    }
    return hn::GetLane(hn::SumOfLanes(di, found));
}

int count_beyond(const sample* in, float limit, int count, sample* copy)
{
    return (copy ? count_and_copy<true> : count_and_copy<false>)(in, limit, count, copy);
}
