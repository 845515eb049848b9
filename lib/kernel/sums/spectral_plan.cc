// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sums/spectral_plan.h"

#include "kernel/paths/path_set.h"
#include "kernel/sums/structure.h"
#include "kernel/support/archive.h"

namespace gr::fading::kernel {
namespace {

// A response that misses by this much, -60 dB, is replaced before the next block. It may never
// miss by more than -56 dB.
constexpr double worn = 1e-6, worn_out = 2.5e-6;

int reach_in(const path_list& paths, const frame& now, const delay_room& room)
{
    double longest = 0;
    for (const live_path& each : paths)
        longest = std::max({ longest, each.delay.start, each.delay.at(now.length - 1) });
    return reach_of(longest, room);
}

} // namespace

spectral_plan::spectral_plan(int links, int size, const delay_room& room)
    : d_links(links),
      d_size(size),
      d_room(room),
      d_delays(2 * path_set::most_paths),
      d_gains(d_delays.size() * links)
{
    forget();
}

void spectral_plan::forget()
{
    d_lines = { { 0, 0, 0, d_delays.data(), d_gains.data() },
                { 0, 0, 0, &d_delays[d_delays.size() / 2], &d_gains[d_gains.size() / 2] } };
    d_trusted_frame = UINT64_MAX;
    d_block_end = 0;
}

spectral_plan::verdict
spectral_plan::judge(const path_list& paths, const frame& now, int offset, int left, int& count)
{
    const std::uint64_t position = now.start + offset;
    const int reach = reach_in(paths, now, d_room);
    const double straight = periods_per_transform / std::max(now.pace, 1e-9);
    if (position < d_block_end && now.shift > 0 && reach <= d_block_reach) {
        const int within = int(std::min<std::uint64_t>(count, d_block_end - position));
        if (within <= straight &&
            holds({ paths, now, offset, offset + within - 1 }, worn_out)) {
            count = within;
            return verdict::same_block;
        }
    }

    d_block_end = 0;
    const int hop = int(std::min<double>(d_size - reach, straight));
    if (now.shift == 0 || hop < d_size / 4)
        return verdict::direct;
    const int blocks = (left + hop - 1) / hop, length = (left + blocks - 1) / blocks;
    count = std::min(count, length);
    const piece over{ paths, now, offset, offset + count - 1 };
    // In the short frames of ramps and of block fading, a new response would not pay.
    if (!holds(over, worn) &&
        (now.length < d_size / 4 ||
         !refit(over, int(std::min<double>(now.length - 1, offset + straight)))))
        return verdict::direct;
    d_block_end = position + length;
    d_block_reach = d_size - length;
    return verdict::new_block;
}

bool spectral_plan::holds(const piece& over, double limit) const
{
    const bool is_known = over.now.start == d_trusted_frame;
    if (is_known && over.now.start + over.last <= d_trusted_end)
        return true;
    return d_lines.misfit(over.paths, d_links, over.now, over.last) <= limit &&
           (is_known || d_lines.misfit(over.paths, d_links, over.now, over.first) <= limit);
}

void spectral_plan::take_still(const piece& over, int offset)
{
    std::swap(d_lines.first, d_lines.second);
    d_lines.second.number = ++d_stills;
    d_lines.second.take(over.paths, d_links, over.now, offset);
}

// The cheapest first: on from the last still, as far as the gains may stay straight.
bool spectral_plan::refit(const piece& over, int furthest)
{
    d_trusted_frame = UINT64_MAX;
    for (int attempt = 0; attempt < 3; ++attempt) {
        const int last = attempt < 2 ? furthest : over.last;
        if (attempt > 0 || d_lines.second.position > over.now.start + over.last)
            take_still(over, over.first);
        take_still(over, last);
        const auto fits = [&](int offset) {
            return d_lines.misfit(over.paths, d_links, over.now, offset) <= worn_out;
        };
        if (fits((over.first + last) / 2) && fits(over.first)) {
            d_trusted_frame = over.now.start;
            d_trusted_end = over.now.start + last;
            return true;
        }
    }
    return false;
}

void spectral_plan::transfer(archive& store)
{
    store(d_stills, d_trusted_frame, d_trusted_end);
    for (still* each : { &d_lines.first, &d_lines.second }) {
        store(each->number, each->position, each->paths);
        store.bytes(each->delays, each->paths * sizeof(double));
        store.bytes(each->gains, each->paths * d_links * sizeof(sample));
    }
}

} // namespace gr::fading::kernel
