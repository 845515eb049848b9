// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/delays/delay_line.h"

#include "kernel/support/aligned_array.h"
#include "kernel/support/sparse_array.h"

#include <algorithm>
#include <cmath>

namespace gr::fading::kernel {
namespace {

// A long ring takes its memory as it fills. A short one is spared the page faults.
std::shared_ptr<sample[]> ring_zeros(int count)
{
    if (count > 1 << 20)
        return sparse_zeros<sample>(count);
    return aligned_zeros<sample>(count);
}

int fine_samples(const delay_capacity& capacity)
{
    return capacity.fractional ? std::min(capacity.samples, capacity.fractional->fine_history())
                               : 0;
}

} // namespace

delay_taps place_delay(double delay_samples, const delay_capacity& capacity)
{
    if (capacity.fractional && !is_whole(delay_samples))
        return capacity.fractional->place({ delay_samples, 0 });
    delay_taps taps;
    taps.entries[taps.count++] = { 0, int(std::lround(delay_samples)) + capacity.latency(), 1 };
    return taps;
}

filter_extent write_filter(double delay_samples, const delay_capacity& capacity, float* weights)
{
    if (capacity.fractional && !is_whole(delay_samples))
        return { capacity.fractional->write_filter(delay_samples, weights),
                 2 * capacity.latency() + 1 };
    weights[0] = 1;
    return { int(std::lround(delay_samples)) + capacity.latency(), 1 };
}

delay_line::ring::ring(int history, int filter_taps)
    : d_size(((history + filter_taps) / tile_length + 3) * tile_length),
      d_mirrored(tile_length + filter_taps + padding),
      d_samples(ring_zeros(d_size + d_mirrored))
{
}

void delay_line::ring::clear()
{
    if (d_dirty == 0)
        return;
    std::fill_n(d_samples.get(), std::min(d_size, d_dirty + padding), sample());
    std::fill_n(d_samples.get() + d_size, d_mirrored, sample());
    d_head = d_dirty = 0;
}

void delay_line::ring::serialize(archive& store)
{
    store(d_head, d_dirty);
    store.items(d_samples.get(), store.format() >= 3 ? std::clamp(d_dirty, 0, d_size) : d_size);
    store.items(d_samples.get() + d_size, d_mirrored);
}

sample* delay_line::ring::begin_tile(int previous_count)
{
    d_head += previous_count;
    if (d_head >= d_size)
        d_head -= d_size;
    return &d_samples[d_head];
}

void delay_line::ring::end_tile(int count)
{
    const int end = d_head + count;
    d_dirty = std::max(d_dirty, end);
    sample* const base = d_samples.get();
    if (end > d_size)
        std::copy(base + d_size, base + end, base);
    if (d_head < d_mirrored)
        std::copy(base + d_head, base + std::min(end, d_mirrored), base + d_size + d_head);
}

delay_line::delay_line(const delay_capacity& capacity, int tiles)
    : d_needs_history(capacity.samples > 0 || capacity.fractional),
      d_design(capacity.fractional)
{
    const int kept = (tiles - 1) * tile_length;
    d_phases.emplace_back(capacity.samples + kept, 2 * capacity.latency());
    for (int m = 1; d_design && m < fine_phases; ++m)
        d_phases.emplace_back(fine_samples(capacity) + kept, 0);
}

double delay_line::bytes(const delay_capacity& capacity)
{
    return sizeof(sample) * (capacity.samples + (fine_phases - 1.0) * fine_samples(capacity));
}

void delay_line::clear()
{
    for (ring& each : d_phases)
        each.clear();
    d_last_count = 0;
}

void delay_line::serialize(archive& store)
{
    store(d_last_count);
    for (ring& each : d_phases)
        store(each);
}

void delay_line::push(const sample* in, int count, bool padded)
{
    d_borrowed = padded && !d_needs_history ? in : nullptr;
    if (d_borrowed)
        return;
    std::copy_n(in, count, d_phases[0].begin_tile(d_last_count));
    d_phases[0].end_tile(count);
    if (d_phases.size() > 1) {
        sample* out[fine_phases - 1];
        for (int m = 1; m < fine_phases; ++m)
            out[m - 1] = d_phases[m].begin_tile(d_last_count);
        const int taps = 2 * d_design->half_taps();
        d_loops.oversample(d_design->filters(), d_phases[0].read().at(taps) + taps, out, count);
        for (int m = 1; m < fine_phases; ++m)
            d_phases[m].end_tile(count);
    }
    d_last_count = count;
}

} // namespace gr::fading::kernel
