// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/control/event_queue.h"

namespace gr::fading::kernel {

event_queue::lane_bit event_queue::lane_of(const change& wanted)
{
    const bool moves = wanted.doppler_hz || wanted.speed_kmh || wanted.frequency_offset_hz ||
                       (wanted.profile && wanted.profile->sets_doppler);
    const bool builds = wanted.profile || wanted.powers_db || wanted.delays_s || wanted.seed ||
                        wanted.model || wanted.mixing || wanted.reset;
    if (wanted.samp_rate || wanted.carrier_hz || wanted.shadowing_db || wanted.shadowing_s ||
        wanted.block_length || (moves && builds))
        return everything;
    return moves ? motion : builds ? paths : plain;
}

void event_queue::add(prepared_change given,
                      std::uint64_t number,
                      const state& clock,
                      std::uint64_t now)
{
    const change& wanted = given.wanted;
    const bool by_time = wanted.at_s && clock.sample_of(*wanted.at_s) > now;
    const double moment =
        by_time ? *wanted.at_s : double(std::max(now, wanted.at_sample.value_or(0)));
    const int lane = std::ilogb(int(lane_of(wanted)));
    d_lists[2 * lane + by_time].emplace(key(moment, number), event{ std::move(given) });
}

void event_queue::merge(event_queue& other)
{
    for (std::size_t i = 0; i < d_lists.size(); ++i) {
        if (d_lists[i].size() < other.d_lists[i].size())
            d_lists[i].swap(other.d_lists[i]);
        d_lists[i].merge(other.d_lists[i]);
    }
}

std::size_t event_queue::size() const
{
    std::size_t total = 0;
    for (const events& each : d_lists)
        total += each.size();
    return total;
}

std::vector<change> event_queue::changes() const
{
    std::map<std::uint64_t, change> by_number;
    for (const events& list : d_lists)
        for (const auto& [moment, each] : list)
            by_number[moment.second] = each.given.whole();
    std::vector<change> all;
    for (auto& entry : by_number)
        all.push_back(std::move(entry.second));
    return all;
}

int event_queue::lanes() const
{
    int bits = 0;
    for (std::size_t i = 0; i < d_lists.size(); ++i)
        bits |= d_lists[i].empty() ? 0 : 1 << i / 2;
    return bits;
}

void event_queue::cursor::include(event_queue& queue, int lanes)
{
    for (std::size_t i = 0; i < queue.d_lists.size(); ++i) {
        events& list = queue.d_lists[i];
        if (lanes >> i / 2 & 1 && !list.empty())
            d_strands[d_count++] = { &list, list.begin(), lane_bit(1 << i / 2), i % 2 == 1 };
    }
}

bool event_queue::cursor::find(const state& clock)
{
    d_next = nullptr;
    for (strand* each = d_strands.data(); each != d_strands.data() + d_count; ++each) {
        if (each->next == each->list->end())
            continue;
        const auto [moment, number] = each->next->first;
        const std::uint64_t at =
            each->by_time ? clock.sample_of(moment) : std::uint64_t(std::min(moment, 0x1p63));
        if (!d_next || std::pair(at, number) < std::pair(sample, found()->first.second))
            d_next = each, sample = at;
    }
    return d_next;
}

} // namespace gr::fading::kernel
