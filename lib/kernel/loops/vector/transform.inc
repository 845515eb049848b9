// SPDX-License-Identifier: GPL-3.0-or-later
// Fast convolution. A spectrum is a run of pairs of vectors, the real parts and then the
// imaginary, with its bins in whatever order the butterflies leave them: nothing sorts them.

struct split {
    // Written out, because an implicit constructor would lack the target's attributes.
    HWY_INLINE split() {}
    HWY_INLINE split(vec real, vec imaginary) : re(real), im(imaginary) {}
    vec re, im;
};
constexpr int pair = 2 * lanes; // floats in a split

HWY_INLINE split get(const float* from)
{
    return { hn::Load(df, from), hn::Load(df, from + lanes) };
}

HWY_INLINE split get(const sample* from)
{
    const vec low = load(from), high = load(from + width);
    return { hn::ConcatEven(df, high, low), hn::ConcatOdd(df, high, low) };
}

HWY_INLINE void put(split value, float* to)
{
    hn::Store(value.re, df, to);
    hn::Store(value.im, df, to + lanes);
}

HWY_INLINE split plus(split a, split b) { return { a.re + b.re, a.im + b.im }; }
HWY_INLINE split minus(split a, split b) { return { a.re - b.re, a.im - b.im }; }
HWY_INLINE split plus_j(split a, split b) { return { a.re - b.im, a.im + b.re }; }
HWY_INLINE split minus_j(split a, split b) { return { a.re + b.im, a.im - b.re }; }

template <bool Conjugate>
HWY_INLINE split times(split a, split b)
{
    if constexpr (Conjugate)
        return { hn::MulAdd(a.im, b.im, a.re * b.re), hn::NegMulAdd(a.re, b.im, a.im * b.re) };
    return { hn::NegMulAdd(a.im, b.im, a.re * b.re), hn::MulAdd(a.re, b.im, a.im * b.re) };
}

HWY_INLINE void add_product(split a, split b, split& sum)
{
    sum.re = hn::NegMulAdd(a.im, b.im, hn::MulAdd(a.re, b.re, sum.re));
    sum.im = hn::MulAdd(a.im, b.re, hn::MulAdd(a.re, b.im, sum.im));
}

// Decimation in frequency, and its mirror image.
template <bool Inverse, bool Turned = true>
HWY_INLINE void butterfly(split* v, const split* turns)
{
    for (int k = 1; Inverse && Turned && k < 4; ++k)
        v[k] = times<true>(v[k], turns[k - 1]);
    const split even = plus(v[0], v[2]), odd = plus(v[1], v[3]);
    const split near = minus(v[0], v[2]), far = minus(v[1], v[3]);
    v[0] = plus(even, odd);
    v[1] = Inverse ? plus_j(near, far) : minus_j(near, far);
    v[2] = minus(even, odd);
    v[3] = Inverse ? minus_j(near, far) : plus_j(near, far);
    for (int k = 1; !Inverse && Turned && k < 4; ++k)
        v[k] = times<false>(v[k], turns[k - 1]);
}

// Exchanges one bit of the lane's number with the choice between two vectors.
template <int Bit>
HWY_INLINE void exchange(vec& a, vec& b)
{
    vec low, high;
    if constexpr (2 * Bit == lanes) {
        low = hn::ConcatLowerLower(df, b, a);
        high = hn::ConcatUpperUpper(df, b, a);
    } else if constexpr (Bit == 2) {
        const hn::Repartition<double, floats> dd;
        low = hn::BitCast(df, hn::InterleaveLower(dd, hn::BitCast(dd, a), hn::BitCast(dd, b)));
        high = hn::BitCast(df, hn::InterleaveUpper(dd, hn::BitCast(dd, a), hn::BitCast(dd, b)));
    } else if constexpr (Bit == 1) {
        low = hn::OddEven(hn::DupEven(b), a);
        high = hn::OddEven(b, hn::DupOdd(a));
    } else {
        low = hn::OddEvenBlocks(hn::SwapAdjacentBlocks(b), a);
        high = hn::OddEvenBlocks(b, hn::SwapAdjacentBlocks(a));
    }
    a = low;
    b = high;
}

template <int Bit, int Apart>
HWY_INLINE void exchange_all(split* v)
{
    for (const int k : { 0, 3 - Apart }) {
        exchange<Bit>(v[k].re, v[k + Apart].re);
        exchange<Bit>(v[k].im, v[k + Apart].im);
    }
}

// Transforms of `Length` points that lie within the lanes of four vectors.
template <bool Inverse, int Length>
HWY_INLINE void within_lanes(split* v, const split* turns)
{
    const auto transpose = [&]() HWY_ATTR {
        if constexpr (Length >= 4)
            exchange_all<Length / 2, 2>(v);
        exchange_all<std::max(1, Length / 4), 1>(v);
    };
    if constexpr (Inverse && Length > 4)
        within_lanes<true, Length / 4>(v, turns);
    if constexpr (!Inverse)
        transpose();
    if constexpr (Length >= 4) {
        butterfly<Inverse, (Length > 4)>(v, turns);
    } else {
        for (const int k : { 0, 2 }) {
            const split sum = plus(v[k], v[k + 1]);
            v[k + 1] = minus(v[k], v[k + 1]);
            v[k] = sum;
        }
    }
    if constexpr (Inverse)
        transpose();
    if constexpr (!Inverse && Length > 4)
        within_lanes<false, Length / 4>(v, turns);
}

// The table begins with the turns within the lanes. Those of a pass of radix 4 over `quarter`
// vectors follow at split 3 + (quarter - 1), and those of a first pass of radix 2 come last.
HWY_INLINE bool starts_with_halves(int vectors) { return vectors & 0x2AAAAAAA; }

void make_twiddles(int size, float* table)
{
    const auto write = [&](int first, int mask, int k, int length) {
        for (int lane = 0; lane < lanes; ++lane) {
            const double angle = -two_pi * k * (first + (lane & mask)) / length;
            table[lane] = float(std::cos(angle));
            table[lanes + lane] = float(std::sin(angle));
        }
        table += pair;
    };
    for (int k = 1; k < 4; ++k)
        write(0, lanes / 4 - 1, k, lanes);
    for (int quarter = lanes; 4 * quarter <= size; quarter *= 4)
        for (int first = 0; first < quarter; first += lanes)
            for (int k = 1; k < 4; ++k)
                write(first, -1, k, 4 * quarter);
    for (int first = 0; starts_with_halves(size / lanes) && first < size / 2; first += lanes)
        write(first, -1, 1, size);
}

template <bool Inverse, class Source>
HWY_INLINE void
quarters_pass(const float* table, int vectors, int quarter, const Source* in, float* out)
{
    constexpr int step = pair * sizeof(float) / sizeof(Source);
    table += (2 + quarter) * pair;
    for (int j = 0; j < quarter; ++j, table += 3 * pair) {
        const split turns[3] = { get(table), get(table + pair), get(table + 2 * pair) };
        for (int first = j; first < vectors; first += 4 * quarter) {
            split v[4];
            for (int k = 0; k < 4; ++k)
                v[k] = get(in + (first + k * quarter) * step);
            butterfly<Inverse>(v, turns);
            for (int k = 0; k < 4; ++k)
                put(v[k], out + (first + k * quarter) * pair);
        }
    }
}

template <bool Inverse>
HWY_INLINE void last_pass(const float* table, int vectors, float* data)
{
    split turns[6];
    for (int k = 0; k < 6; ++k)
        turns[k] = get(table + k * pair);
    for (const float* end = data + vectors * pair; data != end; data += 4 * pair) {
        split v[4] = {
            get(data), get(data + pair), get(data + 2 * pair), get(data + 3 * pair)
        };
        if constexpr (!Inverse)
            butterfly<false>(v, turns + 3);
        within_lanes<Inverse, lanes>(v, turns);
        if constexpr (Inverse)
            butterfly<true>(v, turns + 3);
        for (int k = 0; k < 4; ++k)
            put(v[k], data + k * pair);
    }
}

void transform(const float* table, int size, const sample* in, float* spectrum)
{
    const int vectors = size / lanes, half = vectors / 2;
    int quarter = vectors / 4;
    if (starts_with_halves(vectors)) {
        const float* turns = table + (2 + half) * pair;
        for (int j = 0; j < half; ++j) {
            const split a = get(in + j * lanes), b = get(in + (half + j) * lanes);
            put(plus(a, b), spectrum + j * pair);
            put(times<false>(minus(a, b), get(turns + j * pair)), spectrum + (half + j) * pair);
        }
        quarter /= 2;
    } else {
        quarters_pass<false>(table, vectors, quarter, in, spectrum);
        quarter /= 4;
    }
    for (; quarter > 1; quarter /= 4)
        quarters_pass<false>(table, vectors, quarter, spectrum, spectrum);
    last_pass<false>(table, vectors, spectrum);
}

void transform_back(const float* table, int size, float* data)
{
    const int vectors = size / lanes, half = vectors / 2;
    last_pass<true>(table, vectors, data);
    for (int quarter = 4; 4 * quarter <= vectors; quarter *= 4)
        quarters_pass<true>(table, vectors, quarter, data, data);
    const float* turns = table + (2 + half) * pair;
    for (int j = 0; starts_with_halves(vectors) && j < half; ++j) {
        const split a = get(data + j * pair);
        const split b = times<true>(get(data + (half + j) * pair), get(turns + j * pair));
        put(plus(a, b), data + j * pair);
        put(minus(a, b), data + (half + j) * pair);
    }
}

void convolve(const convolution& job, sample* out, int count)
{
    const int size = job.size, stride = spectrum_stride(size), inputs = job.inputs;
    float *const level = job.scratch, *const drift = level + stride;
    const float *const spectra = job.spectra, *const early = job.responses[0],
                       *const late = job.responses[1];
    for (int i = 0; i < 2 * size; i += pair) {
        split value = get(spectra + i);
        split sums[2] = { times<false>(value, get(early + i)),
                          times<false>(value, get(late + i)) };
        for (int tx = 1; tx < inputs; ++tx) {
            value = get(spectra + tx * stride + i);
            add_product(value, get(early + tx * stride + i), sums[0]);
            add_product(value, get(late + tx * stride + i), sums[1]);
        }
        put(sums[0], level + i);
        put(minus(sums[1], sums[0]), drift + i);
    }
    transform_back(job.twiddles, size, level);
    transform_back(job.twiddles, size, drift);

    const int skipped = size - count, first = skipped / lanes * lanes;
    const vec origin = all(float(job.part.start)), step = all(float(job.part.slope));
    vec number = hn::Iota(df, float(first - skipped));
    for (int i = first; i < size; i += lanes, number = number + all(lanes)) {
        const vec time = hn::MulAdd(number, step, origin);
        const split start = get(level + 2 * i), slope = get(drift + 2 * i);
        sample part[lanes];
        sample* to = i < skipped ? part : out + i - skipped;
        hn::StoreInterleaved2(hn::MulAdd(time, slope.re, start.re),
                              hn::MulAdd(time, slope.im, start.im),
                              df,
                              reinterpret_cast<float*>(to));
        if (HWY_UNLIKELY(i < skipped))
            std::copy(part + skipped - i, part + lanes, out);
    }
}
