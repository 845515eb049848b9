// SPDX-License-Identifier: GPL-3.0-or-later
#include "timeline.h"

#include "flush_denormals.h"

namespace gr::fading::kernel {
namespace {

constexpr std::uint64_t samples_per_lock = 16384;

} // namespace

timeline::timeline(const layout& wanted_shape, const state& first, const delay_room& room)
    : shape(wanted_shape), stream(shape, first, room)
{
}

void timeline::run(const engine::buffers& streams)
{
    const flush_denormals guard;
    for (std::size_t done = 0; done < streams.total;) {
        const std::scoped_lock lock(mutex);
        const std::uint64_t count = std::min<std::uint64_t>(
            { samples_per_lock, streams.total - done, next_sample - stream.position() });
        stream.run(streams, done, done + count);
        done += count;
        if (stream.position() == next_sample)
            catch_up();
    }
}

void timeline::catch_up()
{
    event_queue::cursor next;
    next.include(waiting, event_queue::all_lanes);
    while (next.find(stream.current()) && next.sample <= stream.position()) {
        const auto due = next.found();
        stream.carry_out(due->second);
        version += next.lane() != event_queue::plain;
        next.pass();
        spent.insert(next.source().extract(due));
    }
    next_sample = next.find(stream.current()) ? next.sample : UINT64_MAX;
}

void timeline::drop_after(std::uint64_t sample, event_queue::events& dropped)
{
    state ahead = stream.current();
    event_queue::cursor next;
    next.include(waiting, event_queue::all_lanes);
    while (next.find(ahead)) {
        const auto each = next.found();
        next.pass();
        if (next.sample <= sample)
            ahead.take(each->second.given, next.sample);
        else
            dropped.insert(next.source().extract(each));
    }
    planned.reset();
    ++version;
    catch_up();
}

std::vector<lock_type> lock_all(const std::vector<timeline*>& lines)
{
    std::vector<lock_type> locks;
    for (timeline* each : lines)
        locks.emplace_back(each->mutex);
    return locks;
}

const engine& leader_of(const std::vector<timeline*>& lines)
{
    return (*std::max_element(lines.begin(),
                              lines.end(),
                              [](timeline* one, timeline* other) {
                                  return one->stream.position() < other->stream.position();
                              }))
        ->stream;
}

int timeline::paths_within(std::uint64_t count)
{
    int most = stream.paths_heard();
    state ahead = stream.current();
    event_queue::cursor next;
    next.include(waiting, event_queue::paths | event_queue::everything);
    for (; next.find(ahead) && next.sample < stream.position() + count; next.pass()) {
        ahead.take(next.found()->second.given, next.sample);
        most = std::max(most, ahead.path_count());
    }
    return most;
}

} // namespace gr::fading::kernel
