// SPDX-License-Identifier: GPL-3.0-or-later
// The loops of a radio's own faults. Four vectors go together, so that their sums overlap.

void interpolate(const sample* in,
                 const sliding_weight* weights,
                 int taps,
                 line part,
                 int offset,
                 sample* out,
                 int count)
{
    constexpr int vectors = 4;
    static_assert(vectors * width <= long_padding);
    for (int i = 0; i < count; i += vectors * width) {
        vec start[vectors], rise[vectors];
        for (int v = 0; v < vectors; ++v)
            start[v] = rise[v] = all(0);
        for (int k = 0; k < taps; ++k) {
            for (int v = 0; v < vectors; ++v) {
                const vec value = load(in + i + v * width + k);
                start[v] = hn::MulAdd(all(weights[k].start), value, start[v]);
                rise[v] = hn::MulAdd(all(weights[k].rise), value, rise[v]);
            }
        }
        for (int v = 0; v < vectors; ++v) {
            const int first = i + v * width;
            const vec way = hn::MulAdd(sample_numbers() + all(float(offset + first)),
                                       all(float(part.slope)),
                                       all(float(part.start)));
            if (first < count)
                store_up_to(hn::MulAdd(way, rise[v], start[v]), out + first, count - first);
        }
    }
}

void filter_real(const float* in, const float* taps, int tap_count, float* out, int count)
{
    constexpr int vectors = 4;
    for (int i = 0; i < count; i += vectors * lanes) {
        vec sums[vectors];
        for (int v = 0; v < vectors; ++v)
            sums[v] = all(0);
        for (int k = 0; k < tap_count; ++k)
            for (int v = 0; v < vectors; ++v)
                sums[v] =
                    hn::MulAdd(all(taps[k]), hn::LoadU(df, in + i + v * lanes + k), sums[v]);
        for (int v = 0; v < vectors; ++v)
            hn::StoreU(sums[v], df, out + i + v * lanes);
    }
}

void phasors(sample* turns, int count)
{
    for (int i = 0; i < count; i += width)
        store(phasor_of(load(turns + i)), turns + i);
}
