// SPDX-License-Identifier: GPL-3.0-or-later
// Gaussian noise: Threefry through Box and Muller's transform.

using words = hn::Vec<decltype(du)>;

// A round must wait for the one before, so several vectors go through them side by side.
template <int Vectors, int Round = 0>
HWY_INLINE void threefry_rounds(const words* keys, words* low, words* high)
{
    for (int v = 0; v < Vectors; ++v) {
        if constexpr (Round % 4 == 0) {
            low[v] = low[v] + keys[Round / 2];
            high[v] = high[v] + keys[Round / 2 + 1];
        }
        if constexpr (Round < 20) {
            low[v] = low[v] + high[v];
            high[v] =
                hn::Xor(hn::RotateRight<32 - threefry_rotations[Round % 8]>(high[v]), low[v]);
        }
    }
    if constexpr (Round < 20)
        threefry_rounds<Vectors, Round + 1>(keys, low, high);
}

// -ln(odd / 2^31), by a series in the mantissa's distance from 1, scaled to within 0.172.
HWY_INLINE vec minus_logarithm(hn::Vec<decltype(di)> odd)
{
    const auto bits = hn::BitCast(di, hn::ConvertTo(df, odd));
    const auto octaves = hn::ShiftRight<23>(bits - hn::Set(di, 0x3F3504F3)); // from root 1/2
    const vec mantissa = hn::BitCast(df, bits - hn::ShiftLeft<23>(octaves));
    const vec x = (mantissa - all(1)) / (mantissa + all(1));
    vec series = all(-2.0f / 7);
    for (const float term : { -2.0f / 5, -2.0f / 3, -2.0f })
        series = hn::MulAdd(series, x * x, all(term));
    return hn::MulAdd(
        hn::ConvertTo(df, hn::Set(di, 31) - octaves), all(0.69314718f), series * x);
}

// The cosine and sine of bits / 2^32 turns. The top bits give the quadrant exactly, and
// within an eighth of a turn Taylor's series reach a float's precision.
HWY_INLINE void cosine_and_sine(words bits, vec& cosine, vec& sine)
{
    const words quadrant = hn::And(bits + hn::Set(du, 1u << 29), hn::Set(du, 3u << 30));
    const vec x =
        hn::ConvertTo(df, hn::BitCast(di, bits - quadrant)) * all(float(two_pi * 0x1p-32));
    vec even = all(1.0f / 40320), odd = all(1.0f / 362880);
    for (const float term : { -1.0f / 720, 1.0f / 24, -1.0f / 2, 1.0f })
        even = hn::MulAdd(even, x * x, all(term));
    for (const float term : { -1.0f / 5040, 1.0f / 120, -1.0f / 6, 1.0f })
        odd = hn::MulAdd(odd, x * x, all(term));
    const auto turned = hn::RebindMask(df, hn::TestBit(quadrant, hn::Set(du, 1u << 30)));
    const vec sign = hn::And(hn::BitCast(df, quadrant), hn::SignBit(df));
    cosine = hn::Xor(hn::IfThenElse(turned, hn::Neg(odd * x), even), sign);
    sine = hn::Xor(hn::IfThenElse(turned, even, odd * x), sign);
}

// Calls use(i, radius, cosine, sine) for each run of `lanes` samples.
template <class Use>
HWY_INLINE void for_noise(std::uint64_t key, std::uint64_t first, int count, Use use)
{
    const auto parts = threefry_keys(key);
    words keys[12];
    for (int injection = 0; injection < 6; ++injection) {
        keys[2 * injection] = hn::Set(du, parts[injection % 3]);
        keys[2 * injection + 1] = hn::Set(du, parts[(injection + 1) % 3] + injection);
    }
    const auto make = [&](int i, auto vectors) HWY_ATTR {
        words low[vectors()], high[vectors()];
        const words base = hn::Set(du, std::uint32_t(first + i));
        for (int v = 0; v < vectors(); ++v) {
            low[v] = base + hn::Iota(du, v * lanes);
            // The mask is -1 in the lanes that carry.
            high[v] = hn::Set(du, std::uint32_t((first + i) >> 32)) -
                      hn::VecFromMask(du, hn::Lt(low[v], base));
        }
        threefry_rounds<vectors()>(keys, low, high);
        for (int v = 0; v < vectors(); ++v) {
            const auto odd = hn::BitCast(di, hn::Or(hn::ShiftRight<1>(low[v]), hn::Set(du, 1)));
            vec cosine, sine;
            cosine_and_sine(high[v], cosine, sine);
            use(i + v * lanes, hn::Sqrt(hn::Abs(minus_logarithm(odd))), cosine, sine);
        }
    };
    constexpr int together = 4;
    int i = 0;
    for (; i + together * lanes <= count; i += together * lanes)
        make(i, std::integral_constant<int, together>());
    for (; i < count; i += lanes)
        make(i, std::integral_constant<int, 1>());
}

void gaussian(std::uint64_t key, std::uint64_t first, sample* out, int count)
{
    for_noise(key, first, count, [&](int i, vec radius, vec cosine, vec sine) HWY_ATTR {
        hn::StoreInterleaved2(
            radius * cosine, radius * sine, df, reinterpret_cast<float*>(out + i));
    });
}

void add_noise(
    std::uint64_t key, std::uint64_t first, line amplitude, int offset, sample* out, int count)
{
    const vec start = all(float(amplitude.start)), slope = all(float(amplitude.slope));
    for_noise(key, first, count, [&](int i, vec radius, vec cosine, vec sine) HWY_ATTR {
        radius = radius * hn::MulAdd(hn::Iota(df, 0) + all(float(offset + i)), slope, start);
        HWY_ALIGN float parts[2 * lanes];
        hn::StoreInterleaved2(radius * cosine, radius * sine, df, parts);
        for (int half = 0, left = count - i; half < 2 && left > 0; ++half, left -= width) {
            sample* to = out + i + half * width;
            store_up_to(hn::Load(df, parts + half * lanes) + load_up_to(to, left), to, left);
        }
    });
}
