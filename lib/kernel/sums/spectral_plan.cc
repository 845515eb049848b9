// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sums/spectral_plan.h"

#include "kernel/paths/path_set.h"
#include "kernel/sums/structure.h"

namespace gr::fading::kernel {
namespace {

// A response that misses by this much, -60 dB, is replaced before the next block. It may never
// miss by more than -56 dB.
constexpr double refit_error = 1e-6, max_error = 2.5e-6;
// Those are over all links together. Each has a limit of its own too, -51 dB, so that the bound
// holds on a weak output, whichever inputs are fed.
constexpr double max_link_error = 8e-6;

int longest_filter(const path_list& paths,
                   const frame& this_frame,
                   const delay_capacity& capacity)
{
    double longest = 0;
    for (const live_path& each : paths)
        longest = std::max({ longest, each.delay.start, each.delay.at(this_frame.length - 1) });
    return filter_length_of(longest, capacity);
}

} // namespace

spectral_plan::spectral_plan(int links, int size, const delay_capacity& capacity)
    : d_links(links),
      d_size(size),
      d_capacity(capacity),
      d_delays(2 * path_set::max_active_paths),
      d_gains(d_delays.size() * links)
{
    forget();
}

void spectral_plan::forget()
{
    d_response = { { 0, 0, 0, d_delays.data(), d_gains.data() },
                   { 0, 0, 0, &d_delays[d_delays.size() / 2], &d_gains[d_gains.size() / 2] } };
    d_checked_frame = UINT64_MAX;
    d_block_end = 0;
}

spectral_plan::method spectral_plan::choose(
    const path_list& paths, const frame& this_frame, int offset, int left, int& count)
{
    const std::uint64_t position = this_frame.start + offset;
    const int filter_length = longest_filter(paths, this_frame, d_capacity);
    const double linear_samples =
        periods_per_transform / std::max(this_frame.gain_bandwidth, 1e-9);
    if (position < d_block_end && this_frame.shift > 0 &&
        filter_length <= d_block_filter_length) {
        const int within = int(std::min<std::uint64_t>(count, d_block_end - position));
        if (within <= linear_samples &&
            is_accurate({ paths, this_frame, offset, offset + within - 1 }, max_error)) {
            count = within;
            return method::same_block;
        }
    }

    d_block_end = 0;
    const int hop = int(std::min<double>(d_size - filter_length, linear_samples));
    if (this_frame.shift == 0 || hop < d_size / 4)
        return method::direct;
    const int blocks = (left + hop - 1) / hop, length = (left + blocks - 1) / blocks;
    count = std::min(count, length);
    const piece span{ paths, this_frame, offset, offset + count - 1 };
    // In the short frames of ramps and of block fading, a new response would not pay.
    if (!is_accurate(span, refit_error) &&
        (this_frame.length < d_size / 4 ||
         !refit(span, int(std::min<double>(this_frame.length - 1, offset + linear_samples)))))
        return method::direct;
    d_block_end = position + length;
    d_block_filter_length = d_size - length;
    return method::new_block;
}

bool spectral_plan::fits_at(const piece& span, int offset, double limit) const
{
    const auto found = d_response.relative_errors(span.paths, d_links, span.this_frame, offset);
    return found.overall <= limit && found.worst <= max_link_error;
}

bool spectral_plan::is_accurate(const piece& span, double limit) const
{
    const bool is_known = span.this_frame.start == d_checked_frame;
    if (is_known && span.this_frame.start + span.last <= d_checked_end)
        return true;
    return fits_at(span, span.last, limit) && (is_known || fits_at(span, span.first, limit));
}

void spectral_plan::sample_response(const piece& span, int offset)
{
    std::swap(d_response.first, d_response.second);
    d_response.second.id = ++d_responses_taken;
    d_response.second.read_from(span.paths, d_links, span.this_frame, offset);
}

// The cheapest first: on from the last response, as far as the gains may stay straight.
bool spectral_plan::refit(const piece& span, int furthest)
{
    d_checked_frame = UINT64_MAX;
    for (int attempt = 0; attempt < 3; ++attempt) {
        const int last = attempt < 2 ? furthest : span.last;
        if (attempt > 0 || d_response.second.position > span.this_frame.start + span.last)
            sample_response(span, span.first);
        sample_response(span, last);
        if (fits_at(span, (span.first + last) / 2, max_error) &&
            fits_at(span, span.first, max_error)) {
            d_checked_frame = span.this_frame.start;
            d_checked_end = span.this_frame.start + last;
            return true;
        }
    }
    return false;
}

void spectral_plan::serialize(archive& store)
{
    store(d_responses_taken, d_checked_frame, d_checked_end);
    for (impulse_response* each : { &d_response.first, &d_response.second }) {
        store(each->id, each->position, each->paths);
        store.items(each->delays, each->paths);
        store.items(each->gains, each->paths * d_links);
    }
}

} // namespace gr::fading::kernel
