// SPDX-License-Identifier: GPL-3.0-or-later
// Vectors of interleaved I and Q.

namespace hn = hwy::HWY_NAMESPACE;

using floats = hn::CappedTag<float, 16>;
using vec = hn::Vec<floats>;
constexpr floats df;
constexpr hn::RebindToSigned<floats> di;
constexpr hn::RebindToUnsigned<floats> du;

constexpr int lanes = int(hn::MaxLanes(floats()));
constexpr int width = lanes / 2; // complex samples in a vector

HWY_INLINE vec all(float value) { return hn::Set(df, value); }

HWY_INLINE vec load(const sample* from)
{
    return hn::LoadU(df, reinterpret_cast<const float*>(from));
}

HWY_INLINE void store(vec value, sample* to)
{
    hn::StoreU(value, df, reinterpret_cast<float*>(to));
}

// The end of a caller's buffer goes through the same arithmetic as the rest, by way of
// the stack: that keeps the samples identical however the stream is cut.
HWY_INLINE vec load_up_to(const sample* from, int count)
{
    if (HWY_LIKELY(count >= width))
        return load(from);
    sample part[width];
    std::copy_n(from, count, part);
    return load(part);
}

HWY_INLINE void store_up_to(vec value, sample* to, int count)
{
    if (HWY_LIKELY(count >= width))
        return store(value, to);
    sample part[width];
    store(value, part);
    std::copy_n(part, count, to);
}

// 0, 0, 1, 1, ...
HWY_INLINE vec sample_numbers() { return hn::Floor(hn::Iota(df, 0) * all(0.5f)); }

HWY_INLINE vec repeat(const sample& value)
{
    double both;
    std::memcpy(&both, &value, sizeof both);
    return hn::BitCast(df, hn::Set(hn::Repartition<double, floats>(), both));
}

// a + j b
HWY_INLINE vec add_times_j(vec a, vec b)
{
    return hn::MulAdd(hn::Reverse2(df, b), repeat({ -1, 1 }), a);
}

HWY_INLINE vec line_at(line values, int first)
{
    return hn::MulAdd(sample_numbers(), all(float(values.slope)), all(float(values.at(first))));
}

// The rise of a sweep over the samples of one vector: small, so floats hold it well.
HWY_INLINE vec rise_from(sweep values, int first)
{
    const line mean_rate{ values.rate.at(first), 0.5 * values.rate.slope };
    return sample_numbers() * line_at(mean_rate, 0);
}
