// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/paths/block_clock.h"

namespace gr::fading::kernel {

void block_clock::set_latency(int samples)
{
    d_latency = samples;
    d_requests.reserve(samples + 1);
}

void block_clock::restart(const state& latest)
{
    d_start = latest.origin;
    d_draw = 0;
    d_length = latest.block_length;
    d_requests.clear();
}

void block_clock::request(const state& latest, std::uint64_t now, bool is_timed)
{
    if (is_timed || d_latency == 0 || now == latest.origin) {
        d_length = latest.block_length;
        for (delayed_request& earlier : d_requests) // the latest length wins
            earlier.length = d_length;
        begin_block(latest, now, latest.frozen);
        return;
    }
    if (d_requests.empty() || d_requests.back().due != now + d_latency)
        d_requests.push_back({ now + d_latency, 0, latest.frozen });
    d_requests.back().length = latest.block_length;
}

void block_clock::mark_packet(std::uint64_t input_sample)
{
    d_packets.insert(std::upper_bound(d_packets.begin(), d_packets.end(), input_sample),
                     input_sample);
}

std::uint64_t block_clock::next_edge() const
{
    return std::min(d_requests.empty() ? UINT64_MAX : d_requests.front().due,
                    d_packets.empty() || d_length <= 0 ? UINT64_MAX
                                                       : d_packets.front() + d_latency);
}

std::optional<std::uint64_t>
block_clock::plan(const state& latest, std::uint64_t now, int& length)
{
    if (!d_requests.empty() && d_requests.front().due == now) {
        d_length = d_requests.front().length;
        begin_block(latest, now, d_requests.front().is_frozen);
        d_requests.erase(d_requests.begin());
    }
    for (; !d_packets.empty() && d_packets.front() + d_latency <= now; d_packets.pop_front())
        if (d_length > 0 && d_packets.front() + d_latency == now)
            begin_block(latest, now, latest.frozen);
    if (d_length <= 0)
        return std::nullopt;

    const auto samples = std::uint64_t(std::min(d_length, 0x1p62));
    if (now >= first_sample(latest) + samples)
        begin_block(latest, now, latest.frozen);
    length = int(std::min<std::uint64_t>(length, first_sample(latest) + samples - now));
    return d_draw;
}

// Unless one has only just begun.
void block_clock::begin_block(const state& latest, std::uint64_t now, bool is_frozen)
{
    if (now <= first_sample(latest))
        return;
    d_start = now;
    d_draw += !is_frozen;
}

std::uint64_t block_clock::first_sample(const state& latest) const
{
    return d_start + (d_start == latest.origin ? d_latency : 0);
}

void block_clock::serialize(archive& store, const state& latest)
{
    store(d_start, d_draw);
    if (store.format() == 1) {
        d_length = latest.block_length;
        return;
    }
    std::vector<std::uint64_t> packets(d_packets.begin(), d_packets.end());
    store(d_length, d_requests, packets);
    d_packets.assign(packets.begin(), packets.end());
}

} // namespace gr::fading::kernel
