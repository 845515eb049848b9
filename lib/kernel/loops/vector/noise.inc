// SPDX-License-Identifier: GPL-3.0-or-later
// Gaussian noise: Threefry through Box and Muller's transform.

using words = hn::Vec<decltype(du)>;

// AVX-512 rotates in one step. Without it, whole bytes are quicker to shuffle than to shift.
template <int Bits>
HWY_INLINE words rotate_left(words value)
{
#if HWY_TARGET == HWY_AVX2
    if constexpr (Bits % 8 == 0) {
        constexpr auto order = [](int word) {
            const std::uint32_t bytes = 0x03020100u + 0x04040404u * word;
            return bytes << Bits | bytes >> (32 - Bits);
        };
        HWY_ALIGN static constexpr std::uint32_t orders[] = {
            order(0), order(1), order(2), order(3)
        };
        return hn::TableLookupBytes(value, hn::LoadDup128(du, orders));
    }
#endif
    return hn::RotateRight<32 - Bits>(value);
}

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
            high[v] = hn::Xor(rotate_left<threefry_rotations[Round % 8]>(high[v]), low[v]);
        }
    }
    if constexpr (Round < 20)
        threefry_rounds<Vectors, Round + 1>(keys, low, high);
}

// The steps below wait for one another too. Each is therefore a loop of its own over a run of
// vectors, short enough that the processor works on several of its turns at once.
constexpr int noise_run = 32 * lanes, together = 4;

struct noise_words {
    HWY_ALIGN std::uint32_t low[noise_run], high[noise_run];
};

HWY_INLINE void draw_words(const words* keys, std::uint64_t first, int count, noise_words& out)
{
    const auto draw = [&](int i, auto vectors) HWY_ATTR {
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
            hn::Store(low[v], du, out.low + i + v * lanes);
            hn::Store(high[v], du, out.high + i + v * lanes);
        }
    };
    int i = 0;
    for (; i + together * lanes <= count; i += together * lanes)
        draw(i, std::integral_constant<int, together>());
    for (; i < count; i += lanes)
        draw(i, std::integral_constant<int, 1>());
}

// The root of -ln(u), for u an odd number over 2^31, by a series in the distance of its
// mantissa from 1, scaled to within 0.172.
HWY_INLINE void find_radii(const std::uint32_t* drawn, int count, float* radii)
{
    HWY_ALIGN float octaves[noise_run];
    for (int i = 0; i < count; i += lanes) {
        const words odd = hn::Or(hn::ShiftRight<1>(hn::Load(du, drawn + i)), hn::Set(du, 1));
        const auto bits = hn::BitCast(di, hn::ConvertTo(df, hn::BitCast(di, odd)));
        const auto above = hn::ShiftRight<23>(bits - hn::Set(di, 0x3F3504F3)); // from root 1/2
        const vec mantissa = hn::BitCast(df, bits - hn::ShiftLeft<23>(above));
        hn::Store((mantissa - all(1)) / (mantissa + all(1)), df, radii + i);
        hn::Store(hn::ConvertTo(df, hn::Set(di, 31) - above), df, octaves + i);
    }
    for (int i = 0; i < count; i += lanes) {
        const vec x = hn::Load(df, radii + i);
        vec series = all(-2.0f / 7);
        for (const float term : { -2.0f / 5, -2.0f / 3, -2.0f })
            series = hn::MulAdd(series, x * x, all(term));
        const vec power = hn::MulAdd(hn::Load(df, octaves + i), all(0.69314718f), series * x);
        hn::Store(hn::Sqrt(hn::Abs(power)), df, radii + i);
    }
}

// The cosines and sines of bits / 2^32 turns. The top bits give the quadrant exactly, and
// within an eighth of a turn Taylor's series reach a float's precision.
HWY_INLINE void find_angles(const std::uint32_t* drawn, int count, float* cosines, float* sines)
{
    for (int i = 0; i < count; i += lanes) {
        const words bits = hn::Load(du, drawn + i);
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
        hn::Store(
            hn::Xor(hn::IfThenElse(turned, hn::Neg(odd * x), even), sign), df, cosines + i);
        hn::Store(hn::Xor(hn::IfThenElse(turned, even, odd * x), sign), df, sines + i);
    }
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
    for (int done = 0; done < count; done += noise_run) {
        const int length = std::min(noise_run, count - done);
        noise_words drawn;
        HWY_ALIGN float radii[noise_run], cosines[noise_run], sines[noise_run];
        draw_words(keys, first + done, length, drawn);
        find_radii(drawn.low, length, radii);
        find_angles(drawn.high, length, cosines, sines);
        for (int i = 0; i < length; i += lanes)
            use(done + i,
                hn::Load(df, radii + i),
                hn::Load(df, cosines + i),
                hn::Load(df, sines + i));
    }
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
        if (HWY_LIKELY(i + lanes <= count)) {
            store(hn::Load(df, parts) + load(out + i), out + i);
            return store(hn::Load(df, parts + lanes) + load(out + i + width), out + i + width);
        }
        for (int half = 0, left = count - i; half < 2 && left > 0; ++half, left -= width) {
            sample* to = out + i + half * width;
            store_up_to(hn::Load(df, parts + half * lanes) + load_up_to(to, left), to, left);
        }
    });
}
