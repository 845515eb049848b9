// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/control/replay.h"

#include "kernel/control/validation.h"

namespace gr::fading::kernel {

void replay::run(const shared_schedule::ending& start,
                 shared_schedule::queue::cursor next,
                 std::uint64_t first_new,
                 std::size_t count)
{
    for (end = start; next.find(end.last); next.pass()) {
        end.sample = std::max(end.sample, next.sample);
        try {
            step(next.due, next.event());
        } catch (const std::invalid_argument& refusal) {
            const bool is_new = next.due.number >= first_new;
            if (is_new && count == 1)
                throw;
            refuse_in((is_new
                           ? "entry " + std::to_string(next.due.number - first_new + 1) + ", "
                           : std::string("in the change ")) +
                          "scheduled for sample " + std::to_string(end.sample),
                      refusal);
        }
    }
    if (end.prebuilt_bytes > prebuilt_paths::max_bytes)
        throw std::invalid_argument(
            "the scheduled profiles need more than 1024 MiB; schedule fewer at once");
}

void replay::step(const place& due, shared_schedule::entry& each)
{
    const change& wanted = each.given->wanted;
    const state before = end.last;
    state& after = end.last;
    check_lists(before, *each.given);
    after.take(*each.given, end.sample);
    check_result(after, wanted, d_shape);
    most_paths = std::max(most_paths, after.path_count());
    if (wanted.samp_rate && d_shape.audio)
        check_audio_rate(after.samp_rate, capacity);
    if (wanted.profile || wanted.samp_rate || wanted.delays_s) {
        const bool slides = wanted.delays_s && after.ramp_length(wanted, end.sample) > 0;
        if (d_may_grow && (wanted.at_s || wanted.at_sample || wanted.delays_s)) {
            grow_to_fit(capacity, after, slides);
            check_memory(capacity, d_shape);
        }
        check_fits(after, capacity, slides);
    }

    if (!prebuilt_paths::is_needed(before, after, wanted))
        return;
    end.prebuilt_bytes += prebuilt_paths::bytes(after, d_shape.n_tx * d_shape.n_rx);
    if (!each.paths_built_for ||
        !prebuilt_paths::are_interchangeable(*each.paths_built_for, after))
        requests.push_back({ due, &each, std::make_shared<state>(after) });
}

} // namespace gr::fading::kernel
