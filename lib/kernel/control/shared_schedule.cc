// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/control/shared_schedule.h"

namespace gr::fading::kernel {

timeline_locks lock_all(const timelines& lines)
{
    timeline_locks locks;
    for (const auto& each : lines)
        locks.emplace_back(each->mutex);
    return locks;
}

std::uint64_t leading_position(const timelines& lines)
{
    std::uint64_t position = 0;
    for (const auto& each : lines)
        position = std::max(position, each->position());
    return position;
}

void shared_schedule::adopt(const std::shared_ptr<timeline>& line, std::uint64_t settled)
{
    d_directions = { line };
    d_last_number = line->stream.direction();
    d_latest = line->latest();
    d_settled = 0;
    waiting = queue();
    planned.reset();
    line->waiting.for_each([&](const place& due, const event& each) {
        next_number = std::max(next_number, due.number + 1);
        if (due.reach > scope::noise)
            waiting.add(due, entry{ each.given });
    });
    advance_to(settled);
}

void shared_schedule::add_reverse(const std::shared_ptr<timeline>& copy)
{
    copy->reverse(++d_last_number);
    const timelines others = directions();
    d_directions.assign(others.begin(), others.end());
    d_directions.push_back(copy);
    waiting.for_each([](const place&, entry& each) { each.paths_built_for = nullptr; });
    planned.reset();
}

timelines shared_schedule::directions() const
{
    timelines lines;
    for (const auto& each : d_directions)
        if (auto line = each.lock())
            lines.push_back(std::move(line));
    return lines;
}

void shared_schedule::advance_to(std::uint64_t sample)
{
    for (queue::cursor next(waiting); next.find(d_latest) && next.sample <= sample;
         next.extract()) {
        d_settled = std::max(d_settled, next.sample);
        d_latest.take(*next.event().given, d_settled);
    }
}

void shared_schedule::clear()
{
    const timelines lines = directions();
    std::vector<timeline::queue> dropped(lines.size());
    advance(); // the bulk of it, while the streams run
    timeline_locks locks = lock_all(lines);
    advance();
    for (std::size_t i = 0; i < lines.size(); ++i)
        lines[i]->drop_after(d_settled, dropped[i]);
    locks.clear();
    waiting = queue();
    planned.reset();
}

std::size_t shared_schedule::scheduled(const timeline& line) const
{
    return line.waiting.size() - backlog(line);
}

std::size_t shared_schedule::backlog(const timeline& line) const
{
    return line.waiting.size(scope::output) - waiting.size();
}

} // namespace gr::fading::kernel
