// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/control/timeline.h"

#include "kernel/support/flush_denormals.h"

#include <utility>

namespace gr::fading::kernel {
namespace {

constexpr std::uint64_t samples_per_lock = 16384;

} // namespace

timeline::timeline(const layout& wanted_shape,
                   const state& first,
                   const delay_capacity& capacity,
                   sum_structure structure)
    : shape(wanted_shape), stream(shape, first, capacity, structure), latest(first)
{
    make_buffer();
}

timeline::~timeline() { stream.wait_for_workers(); }

void timeline::make_buffer()
{
    if (stream.structure().batch > 0)
        buffer.emplace(stream.links(), stream.structure(), stream.history());
}

void timeline::run(const engine::buffers& streams)
{
    const flush_denormals guard;
    std::size_t done = 0;
    do {
        const std::scoped_lock lock(mutex);
        const std::uint64_t count =
            std::min<std::uint64_t>({ buffer ? buffer->free_samples() : samples_per_lock,
                                      streams.total - done,
                                      next_sample - position });
        if (buffer) {
            buffer->reserve_gains(streams.gain_count, stream.position() > 0);
            buffer->exchange(streams, done, int(count));
        } else {
            stream.run(streams, done, done + count);
            stream.flush();
        }
        done += count;
        position += count;
        if (buffer && buffer->free_samples() == 0)
            run_batch();
        if (position == next_sample)
            catch_up();
    } while (done < streams.total);
}

void timeline::run_batch()
{
    const engine::buffers batch = buffer->take();
    const std::uint64_t start = stream.position();
    paths_before = std::exchange(paths_in_batch, stream.active_paths());
    while (stream.position() < position) {
        const std::uint64_t end =
            due.empty() ? position : std::uint64_t(due.begin()->first.first);
        stream.run(batch, stream.position() - start, end - start);
        apply_due();
        paths_in_batch = std::max(paths_in_batch, stream.active_paths());
    }
    stream.flush();
}

void timeline::catch_up()
{
    event_queue::cursor next;
    next.include(waiting, event_queue::all_lanes);
    while (next.find(latest) && next.sample <= position) {
        const auto found = next.found();
        next.pass();
        auto node = next.source().extract(found);
        node.mapped().before_latest = latest;
        latest.take(node.mapped().given, position);
        version += next.lane() != event_queue::plain;
        node.key() = { double(position), ++departures };
        due.insert(due.end(), std::move(node));
    }
    next_sample = next.find(latest) ? next.sample : UINT64_MAX;
    apply_due();
}

void timeline::apply_due()
{
    while (!due.empty() && due.begin()->first.first <= double(stream.position())) {
        stream.apply(due.begin()->second);
        retired.insert(retired.end(), due.extract(due.begin()));
    }
}

void timeline::begin_trial(std::uint64_t seed)
{
    for (; !due.empty(); retired.insert(due.extract(due.begin())))
        stream.apply(due.begin()->second);
    stream.begin_trial(seed);
    latest = stream.current();
    position = stream.position();
    if (buffer)
        buffer->clear();
}

void timeline::reverse(int direction)
{
    stream.reverse(direction);
    make_buffer();
    if (buffer) { // silence, up to where the first direction has come in its batch
        std::vector<sample> unused(position - stream.position());
        const std::vector<sample*> out(max_antennas, unused.data());
        buffer->exchange(
            { nullptr, out.data(), nullptr, 0, unused.size() }, 0, int(unused.size()));
    }
}

void timeline::drop_after(std::uint64_t sample, event_queue::events& dropped)
{
    state ahead = latest;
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

int timeline::paths_within(std::uint64_t count)
{
    int most = std::max({ stream.active_paths(), paths_in_batch, paths_before });
    for (const auto& [moment, each] : due)
        most = std::max({ most, each.before_latest.path_count(), latest.path_count() });
    state ahead = latest;
    event_queue::cursor next;
    next.include(waiting, event_queue::paths | event_queue::everything);
    for (; next.find(ahead) && next.sample < position + count; next.pass()) {
        ahead.take(next.found()->second.given, next.sample);
        most = std::max(most, ahead.path_count());
    }
    return most;
}

std::vector<lock_type> lock_all(const std::vector<timeline*>& lines)
{
    std::vector<lock_type> locks;
    for (timeline* each : lines)
        locks.emplace_back(each->mutex);
    return locks;
}

const timeline& leader_of(const std::vector<timeline*>& lines)
{
    const auto is_behind = [](timeline* one, timeline* other) {
        return one->position < other->position;
    };
    return **std::max_element(lines.begin(), lines.end(), is_behind);
}

} // namespace gr::fading::kernel
