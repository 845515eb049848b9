// SPDX-License-Identifier: GPL-3.0-or-later
#include "emulator/samples.h"

#include <cstring>

namespace gr::fading::emulator {
namespace {

bool comes_before(const tag& each, sample_count offset) { return each.offset < offset; }

} // namespace

buffer allocate(sample_count count)
{
    constexpr std::size_t alignment = 64;
    // Not aligned_alloc, whose freed blocks glibc seldom uses again while they are in the
    // cache.
    std::size_t space = count * sizeof(sample) + alignment;
    const std::shared_ptr<char[]> block(new char[space]);
    void* first = block.get();
    return { block, static_cast<sample*>(std::align(alignment, 0, first, space)) };
}

piece piece::part(sample_count first, sample_count length) const
{
    return { data ? decltype(data)(data, data.get() + first) : nullptr, length, shared };
}

void piece::copy_to(sample* out) const
{
    if (data)
        std::copy_n(data.get(), count, out);
    else
        std::fill_n(out, count, sample());
}

piece copy_of(const void* samples, sample_count count)
{
    const buffer made = allocate(count);
    std::memcpy(static_cast<void*>(made.get()), samples, count * sizeof(sample));
    return { made, count };
}

bool add_once(std::vector<tag>& tags, const tag& added)
{
    auto place = std::lower_bound(tags.begin(), tags.end(), added.offset, comes_before);
    for (; place != tags.end() && place->offset == added.offset; ++place)
        if (pmt::equal(place->key, added.key) && pmt::equal(place->value, added.value))
            return false;
    tags.insert(place, added);
    return true;
}

std::vector<tag> take_before(std::vector<tag>& tags, sample_count end)
{
    const auto rest = std::lower_bound(tags.begin(), tags.end(), end, comes_before);
    std::vector<tag> taken(tags.begin(), rest);
    tags.erase(tags.begin(), rest);
    return taken;
}

void sample_queue::push(piece next)
{
    d_end += next.count;
    if (!next.data && !d_pieces.empty() && !d_pieces.back().data)
        d_pieces.back().count += next.count;
    else if (next.count > 0)
        d_pieces.push_back(std::move(next));
}

piece sample_queue::joined(sample_count count) const
{
    if (front().data && front().count >= count)
        return front().part(0, count);
    const buffer made = allocate(count);
    auto each = d_pieces.begin();
    for (sample_count done = 0; done < count; done += each++->count)
        each->part(0, std::min(each->count, count - done)).copy_to(made.get() + done);
    return { made, count };
}

void sample_queue::drop_until(sample_count position)
{
    while (d_start < std::min(position, d_end)) {
        piece& first = d_pieces.front();
        const sample_count count = std::min(first.count, position - d_start);
        d_start += count;
        if (first.data)
            d_dropped_signal_end = d_start;
        if (count < first.count)
            first = first.part(count, first.count - count);
        else
            d_pieces.pop_front();
    }
}

bool sample_queue::is_silent(sample_count first, sample_count end) const
{
    sample_count at = d_start;
    for (auto each = d_pieces.begin(); at < end; at += each++->count)
        if (each->data && at + each->count > first)
            return false;
    return first >= d_dropped_signal_end;
}

} // namespace gr::fading::emulator
