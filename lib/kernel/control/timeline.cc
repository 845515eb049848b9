// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/control/timeline.h"

#include "kernel/support/flush_denormals.h"

#include <utility>

namespace gr::fading::kernel {
namespace {

constexpr std::uint64_t samples_per_lock = 16384;

// A change as a snapshot holds it: its time is that of its place.
struct saved_event {
    change wanted;
    std::uint64_t number = 0;
    bool is_timed = true;

    saved_event() = default;
    saved_event(const prepared_change& given, const place& due)
        : wanted(given.whole()), number(due.number), is_timed(given.is_timed)
    {
        if (!due.by_time) {
            wanted.at_s.reset();
            wanted.at_sample = std::uint64_t(due.moment);
        }
    }

    void serialize(archive& store)
    {
        store(wanted);
        if (store.format() >= 2)
            store(number, is_timed);
    }
};

} // namespace

timeline::timeline(const layout& wanted_shape,
                   const state& first,
                   const delay_capacity& capacity,
                   sum_structure structure)
    : shape(wanted_shape), stream(shape, first, capacity, structure), d_latest(first)
{
    make_buffer();
    if (d_buffer)
        d_gains.emplace(stream.links().count(), structure);
    reserve_paths(first.path_count());
}

timeline::~timeline() { stream.wait_for_workers(); }

void timeline::make_buffer()
{
    if (stream.structure().batch > 0)
        d_buffer.emplace(stream.links(), stream.structure(), stream.history());
}

void timeline::reserve(const delay_capacity& capacity)
{
    stream.reserve(capacity);
    make_buffer();
}

void timeline::reserve_paths(int paths)
{
    if (d_gains)
        d_gains->reserve(paths);
}

void timeline::forget_batches()
{
    if (!d_buffer)
        return;
    d_buffer->clear();
    d_gains->clear();
    d_gains_lost_until = 0;
}

void timeline::run(const engine::buffers& streams)
{
    const flush_denormals guard;
    std::size_t done = 0;
    do {
        const std::scoped_lock lock(mutex);
        const std::uint64_t count =
            std::min<std::uint64_t>({ d_buffer ? d_buffer->free_samples() : samples_per_lock,
                                      streams.total - done,
                                      d_next_sample - d_position });
        if (d_buffer) {
            d_gains->read(std::int64_t(position()) - stream.structure().latency(),
                          int(count),
                          stream.links(),
                          streams.gains,
                          streams.gain_count,
                          done);
            d_buffer->exchange(streams, done, int(count));
        } else {
            stream.run(streams, done, done + count, done + count);
            stream.flush();
        }
        done += count;
        d_position += count;
        if (d_buffer && d_buffer->free_samples() == 0)
            run_batch();
        if (d_position == d_next_sample)
            catch_up();
    } while (done < streams.total);
}

void timeline::skip(std::uint64_t total)
{
    const flush_denormals guard;
    while (total > 0) {
        const std::scoped_lock lock(mutex);
        const std::uint64_t count =
            std::min<std::uint64_t>({ d_buffer ? d_buffer->free_samples() : samples_per_lock,
                                      total,
                                      d_next_sample - d_position });
        total -= count;
        d_position += count;
        if (!d_buffer || d_buffer->skip(int(count))) {
            skip_through_due_events();
            stream.skip_to(d_position);
        }
        if (d_position == d_next_sample)
            catch_up();
    }
}

bool timeline::stays_silent(std::uint64_t count) const
{
    return d_due.empty() && d_next_sample - d_position >= count && stream.is_noiseless();
}

void timeline::run_batch()
{
    engine::buffers batch = d_buffer->take();
    batch.history = &*d_gains;
    d_gains->begin_batch();
    const std::uint64_t start = stream.position();
    d_paths_before = std::exchange(d_paths_in_batch, stream.active_paths());
    for (std::uint64_t steady = start; stream.position() < d_position;) {
        if (steady == stream.position())
            steady = steady_until();
        const std::uint64_t end =
            d_due.empty() ? position() : std::uint64_t(d_due.begin()->first.first);
        stream.run(batch, stream.position() - start, end - start, steady - start);
        apply_due();
        d_paths_in_batch = std::max(d_paths_in_batch, stream.active_paths());
    }
    stream.flush();
}

// The sample of the next change in this batch that touches the gains, or else the batch's end.
std::uint64_t timeline::steady_until() const
{
    for (const auto& [when, each] : d_due)
        if (each.given->reach >= scope::gain)
            return std::uint64_t(when.first);
    return d_position;
}

void timeline::take(queue::list::node_type node, std::uint64_t at)
{
    // The engine, or an event before this one, still holds all that this replaces.
    d_latest.take(*node.mapped().given, at);
    node.key() = { double(at), ++d_taken };
    d_due.insert(d_due.end(), std::move(node));
}

void timeline::catch_up()
{
    queue::cursor next(waiting);
    while (next.find(d_latest) && next.sample <= d_position)
        take(next.extract(), d_position);
    d_next_sample = next.find(d_latest) ? next.sample : UINT64_MAX;
    apply_due();
}

void timeline::apply_first_due()
{
    const bool has_built = stream.apply(d_due.begin()->second);
    d_retired.insert(d_retired.end(), d_due.extract(d_due.begin()));
    if (has_built) { // then it may as well free, and a long backlog does not pile up
        garbage freed;
        take_garbage(freed);
    }
}

void timeline::apply_due()
{
    while (!d_due.empty() && d_due.begin()->first.first <= double(stream.position()))
        apply_first_due();
}

void timeline::take_garbage(garbage& into)
{
    into.events.swap(d_retired);
    stream.take_retired(into.parts);
}

void timeline::skip_to_next_event()
{
    const flush_denormals guard;
    d_position = d_next_sample;
    catch_up();
    skip_through_due_events();
    forget_batches();
}

void timeline::skip_through_due_events()
{
    while (!d_due.empty()) {
        stream.skip_to(std::uint64_t(d_due.begin()->first.first));
        apply_due();
    }
}

void timeline::drop_after(std::uint64_t sample, queue& dropped)
{
    std::swap(waiting, dropped);
    state ahead = d_latest;
    queue::cursor next(dropped, scope::output);
    while (next.find(ahead) && next.sample <= sample) {
        ahead.take(*next.event().given, next.sample);
        waiting.add(next.due, next.extract());
    }
    catch_up();
}

void timeline::begin_trial(std::uint64_t seed, std::uint64_t settled)
{
    state ahead = d_latest;
    for (queue::cursor next(waiting); next.find(ahead) && next.sample <= settled;) {
        ahead.take(*next.event().given, next.sample);
        take(next.extract(), d_position);
    }
    while (!d_due.empty())
        apply_first_due();
    stream.begin_trial(seed);
    d_latest = stream.current();
    d_position = stream.position();
    forget_batches();
    catch_up();
}

void timeline::reverse(int direction)
{
    stream.reverse(direction);
    make_buffer();
    if (d_buffer) // up to where the first direction has come in its batch
        d_buffer->add_silence(int(d_position - stream.position()));
}

std::uint64_t timeline::over_full_scale() const
{
    return d_buffer ? d_buffer->over_full_scale() : stream.over_full_scale();
}

int timeline::paths_within(std::uint64_t count)
{
    int most = std::max({ stream.active_paths(), d_paths_in_batch, d_paths_before });
    for (const auto& [when, each] : d_due)
        if (const profile_ptr& paths = each.given->wanted.profile)
            most = std::max(most, int(paths->paths.size()));
    state ahead = d_latest;
    queue::cursor next(waiting, scope::channel);
    for (; next.find(ahead) && next.sample < d_position + count; next.pass()) {
        ahead.take(*next.event().given, next.sample);
        most = std::max(most, ahead.path_count());
    }
    return most;
}

void timeline::serialize(archive& store)
{
    store(stream);
    serialize_events(store);
    store(d_paths_in_batch, d_paths_before);
    if (store.is_reading())
        make_buffer();
    if (d_buffer) {
        store(*d_buffer);
        if (store.format() >= 2)
            store(*d_gains, d_gains_lost_until);
        else
            read_format_1_gains(store);
    }
    if (store.is_reading())
        catch_up();
}

// It has the gain outputs that had been asked for, and NaN in those that were asked for late.
void timeline::read_format_1_gains(archive& store)
{
    batch_buffer::rows rows;
    store(rows);
    bool is_whole = !rows.empty() || stream.position() == 0;
    for (auto& row : rows)
        for (sample& gain : row)
            if (std::isnan(gain.real()))
                gain = 0, is_whole = false;
    const sum_structure structure = stream.structure();
    d_gains_lost_until = is_whole ? 0 : stream.position() + structure.latency();
    reserve_paths(std::max(d_paths_in_batch, stream.active_paths()));
    for (int age = structure.latency(); age > 0; age -= structure.batch) {
        std::vector<const sample*> ports;
        for (const auto& row : rows)
            ports.push_back(
                &row[(d_buffer->slot() + structure.latency() - age) % structure.latency()]);
        if (stream.position() >= std::uint64_t(age))
            d_gains->record_ports(stream.position() - age, stream.links(), ports);
    }
}

// Those that are due come first, in their order.
void timeline::serialize_events(archive& store)
{
    std::vector<saved_event> events;
    for (const auto& [when, each] : d_due)
        events.emplace_back(*each.given, place{ each.given->reach, false, when.first });
    waiting.for_each(
        [&](const place& due, const event& each) { events.emplace_back(*each.given, due); });
    std::uint64_t position = d_position;
    store(events, position);
    if (!store.is_reading())
        return;

    d_position = position;
    for (const saved_event& each : events) {
        const auto given = std::make_shared<prepared_change>(each.wanted);
        given->is_timed = each.is_timed;
        const auto& [at_s, at_sample] =
            std::pair(each.wanted.at_s, each.wanted.at_sample.value_or(0));
        reserve_paths(each.wanted.profile ? int(each.wanted.profile->paths.size()) : 0);
        const std::uint64_t number = store.format() >= 2 ? each.number : &each - events.data();
        if (at_s || at_sample > position) {
            waiting.add({ given->reach, bool(at_s), at_s.value_or(double(at_sample)), number },
                        event{ given });
        } else {
            d_latest.take(*given, at_sample);
            d_due.emplace(queue::key(double(at_sample), ++d_taken), event{ given });
        }
    }
}

} // namespace gr::fading::kernel
