// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/control/planner.h"
#include "kernel/control/snapshots.h"
#include "kernel/control/validation.h"
#include "kernel/support/check.h"

#include <gnuradio/fading/kernel/channel.h>

#include <functional>

namespace gr::fading::kernel {
namespace {

std::shared_ptr<timeline> first_timeline(const layout& shape, const change& initial)
{
    const state first = first_state(initial, shape);
    const delay_capacity capacity = initial_capacity(shape, first);
    return std::make_shared<timeline>(
        shape, first, capacity, choose_structure(shape, first, capacity));
}

} // namespace

class channel::impl
{
public:
    explicit impl(restored own)
        : line(std::move(own.line)), schedule(std::make_shared<shared_schedule>())
    {
        schedule->adopt(line, own.settled);
    }

    impl(std::shared_ptr<timeline> own, std::shared_ptr<shared_schedule> shared)
        : line(std::move(own)), schedule(std::move(shared))
    {
    }

    // What this direction has reached stays in force for the others.
    ~impl()
    {
        const std::scoped_lock lock(schedule->mutex);
        schedule->advance();
    }

    template <class Use>
    auto with_stream(Use use)
    {
        const std::scoped_lock lock(line->mutex);
        return use(*line);
    }

    template <class Use>
    auto with_schedule(Use use)
    {
        const std::scoped_lock schedule_lock(schedule->mutex);
        schedule->advance(); // the bulk of it, while the stream runs
        const std::scoped_lock stream_lock(line->mutex);
        schedule->advance();
        return use(*schedule, *line);
    }

    void build_waiting_paths() { plan(*schedule, *line, {}, false); }

    const std::shared_ptr<timeline> line;
    const std::shared_ptr<shared_schedule> schedule;
};

channel::channel(const layout& shape, const change& initial)
    : d_impl(std::make_shared<impl>(restored{ first_timeline(shape, initial) }))
{
}

channel::channel(const snapshot& saved) : d_impl(std::make_shared<impl>(restore(saved)))
{
    d_impl->build_waiting_paths();
}

channel::channel(std::shared_ptr<impl> made) : d_impl(std::move(made)) {}

channel::~channel() = default;

snapshot channel::save() const
{
    return d_impl->with_schedule([](shared_schedule& schedule, timeline& line) {
        return kernel::save(line, schedule.settled());
    });
}

std::shared_ptr<channel> channel::reverse()
{
    std::unique_lock lock(d_impl->schedule->mutex); // no change may fall between the two steps
    const auto copy =
        restore(d_impl->with_stream([](timeline& line) { return kernel::save(line, 0); })).line;
    d_impl->schedule->add_reverse(copy);
    lock.unlock();
    const auto other = std::make_shared<impl>(copy, d_impl->schedule);
    other->build_waiting_paths();
    return std::shared_ptr<channel>(new channel(other));
}

void channel::begin_trial(std::uint64_t seed)
{
    d_impl->with_schedule([&](shared_schedule& schedule, timeline& line) {
        if (schedule.directions().size() > 1)
            throw std::invalid_argument(
                "a channel that has a reverse cannot begin a trial; use a copy");
        line.begin_trial(seed, schedule.settled());
        schedule.adopt(d_impl->line, 0);
    });
}

void channel::process(const sample* const* in,
                      sample* const* out,
                      std::size_t count,
                      sample* const* gains,
                      int gain_count)
{
    d_impl->line->run({ in, out, gains, gain_count, count });
}

void channel::process_shared(const sample* const* in,
                             shared_input* const* shared,
                             sample* const* out,
                             std::size_t count)
{
    d_impl->line->run({ in, out, nullptr, 0, count, nullptr, shared });
}

void channel::skip(std::uint64_t count) { d_impl->line->skip(count); }

int channel::memory() const
{
    return d_impl->with_stream([](timeline& line) { return line.stream.history(); }) +
           2 * batch_latency();
}

bool channel::stays_silent(std::uint64_t count) const
{
    return d_impl->with_stream([&](timeline& line) { return line.stays_silent(count); });
}

void channel::configure(const change& wanted) { schedule({ wanted }, false); }

void channel::schedule(const std::vector<change>& changes, bool may_reserve)
{
    plan(*d_impl->schedule, *d_impl->line, changes, may_reserve);
}

void channel::check(const std::vector<change>& changes) const
{
    check_plan(*d_impl->schedule, *d_impl->line, changes);
}

void channel::mark_packet(std::uint64_t input_sample)
{
    d_impl->with_stream([&](timeline& line) {
        line.stream.mark_packet(std::max(input_sample, line.position()));
    });
}

void channel::clear_schedule()
{
    const std::scoped_lock lock(d_impl->schedule->mutex);
    d_impl->schedule->clear();
}

std::size_t channel::scheduled() const
{
    return d_impl->with_schedule(std::mem_fn(&shared_schedule::scheduled));
}

settings channel::current() const
{
    return d_impl
        ->with_schedule([](shared_schedule& schedule, timeline& line) {
            state both = schedule.latest();
            copy_own_settings(line.latest(), both);
            return both;
        })
        .published();
}

readings channel::read() const
{
    return d_impl->with_stream([](timeline& line) { return line.stream.read(); });
}

std::string channel::level_warning(const std::string& argument) const
{
    const readings now = d_impl->with_stream([](timeline& line) {
        return line.stream.input_has_two_levels() ? line.stream.read() : readings();
    });
    return now.input_db && now.other_input_db
               ? describe_two_levels(*now.input_db, *now.other_input_db, argument)
               : "";
}

void channel::start_watch(const watch& wanted)
{
    check_range("a watch's tx", wanted.tx, 0, n_tx() - 1);
    check_range("a watch's rx", wanted.rx, 0, n_rx() - 1);
    check_range("a watch's step", double(wanted.step), 1, 0x1p62);
    check_range("a watch's paths", wanted.paths, 1, max_paths);
    check_range("a watch's rows", wanted.rows, 0, 1 << 16);
    check_range("a watch's input_step", wanted.input_step, 0, 1 << 28);
    std::list<gain_log> made;
    if (wanted.rows > 0)
        made.emplace_back(wanted);
    d_impl->with_stream([&](timeline& line) {
        auto& logs = line.stream.logs;
        logs.remove_if([&](const gain_log& log) { return log.number() == wanted.number; });
        logs.splice(logs.end(), made);
    });
}

watched channel::read_watch(std::uint64_t number)
{
    return d_impl->with_stream([&](timeline& line) { return line.stream.read_log(number); });
}

int channel::paths_within(std::uint64_t count) const
{
    return d_impl->with_stream([&](timeline& line) { return line.paths_within(count); });
}

std::uint64_t channel::position() const { return d_impl->line->position(); }

std::uint64_t channel::over_full_scale() const
{
    return d_impl->with_stream(std::mem_fn(&timeline::over_full_scale));
}

int channel::lost_gains() const
{
    return d_impl->with_stream(std::mem_fn(&timeline::lost_gains));
}

int channel::latency() const
{
    return d_impl->with_stream([](timeline& line) { return line.stream.latency(); }) +
           batch_latency();
}

int channel::batch_latency() const { return d_impl->line->stream.structure().latency(); }

int channel::transform_size() const { return d_impl->line->stream.structure().transform_size; }

int channel::n_tx() const { return d_impl->line->stream.links().n_tx; }

int channel::n_rx() const { return d_impl->line->stream.links().n_rx; }

} // namespace gr::fading::kernel
