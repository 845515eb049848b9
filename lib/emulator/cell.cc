// SPDX-License-Identifier: GPL-3.0-or-later
#include "emulator/cell.h"

#include <chrono>

namespace gr::fading::emulator {
namespace {

// Below this load, waking a thread costs more than it saves.
constexpr sample_count min_load_to_share = 40'000;

double now_s()
{
    return std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch())
        .count();
}

} // namespace

cell::cell(const options& given)
    : d_queue_samples(given.queue_samples), d_obey(given.obey), d_workers(given.threads)
{
    for (const node_options& each : given.nodes)
        d_nodes.emplace_back(each, given.queue_samples, given.inform, given.warn);
    for (const link_options& each : given.links)
        d_nodes.at(each.sender)
            .link_to(d_nodes.at(each.receiver),
                     d_links.emplace_back(each.channel, each.radios_latency));
    for (std::size_t index = 0; index < d_nodes.size(); ++index)
        if (!d_nodes[index].outputs.empty())
            d_mixers.emplace_back(d_nodes[index], given.nodes[index], given);
}

void cell::run(double duration_s)
{
    const double end_s = now_s() + duration_s;
    do {
        d_waits.clear();
        for (node& each : d_nodes)
            each.prepare(d_waits);
        d_waits.sleep(d_is_busy ? 0 : std::min(pause_s(), end_s - now_s()));
        read();
        obey_commands();
        d_is_busy = mix_and_write();
    } while (now_s() < end_s);
}

// Until the first mixer that real time holds back may go on.
double cell::pause_s() const
{
    const double from_s = now_s();
    double shortest_s = std::numeric_limits<double>::infinity();
    for (const mixer& each : d_mixers)
        if (const auto due_s = each.held_until_s())
            shortest_s = std::min(shortest_s, *due_s - from_s);
    return shortest_s;
}

void cell::read()
{
    const std::scoped_lock lock(d_mutex);
    for (node& each : d_nodes) // all first: where one joins depends on who has gone
        each.notice_departures(d_waits);
    for (node& each : d_nodes)
        each.read();
}

void cell::obey_commands()
{
    for (std::size_t index = 0; index < d_links.size(); ++index)
        for (const tag& each : d_links[index].take_commands())
            d_obey(index, each.value, each.offset);
}

// Returns whether there may be more to do at once.
bool cell::mix_and_write()
{
    const std::scoped_lock lock(d_mutex);
    const double start_s = now_s();
    bool has_moved = false;
    for (mixer& each : d_mixers) {
        has_moved |= each.receiver().write();
        if (!each.plan(start_s))
            continue;
        has_moved = true;
        d_planned.push_back(&each);
        if (d_workers.size() == 1) // so that its samples go out while they are in the cache
            finish_pass();
    }
    finish_pass();
    return has_moved &&
           std::any_of(d_mixers.begin(), d_mixers.end(), std::mem_fn(&mixer::may_go_on));
}

void cell::finish_pass()
{
    sample_count load = 0;
    d_jobs.clear();
    for (mixer* each : d_planned) {
        load += each->load();
        for (int job = 0; job < each->jobs(); ++job)
            d_jobs.emplace_back(each, job);
    }
    if (load >= min_load_to_share && d_jobs.size() > 1) {
        d_workers.submit(*this, int(d_jobs.size()));
        d_workers.finish(*this);
    } else {
        for (std::size_t job = 0; job < d_jobs.size(); ++job)
            work(int(job), 0);
    }
    if (d_failure)
        std::rethrow_exception(d_failure);
    for (mixer* each : d_planned) {
        each->deliver();
        each->receiver().write();
    }
    d_planned.clear();
}

void cell::work(int job, int)
try {
    d_jobs[job].first->work(d_jobs[job].second);
} catch (...) {
    const std::scoped_lock lock(d_failing);
    d_failure = std::current_exception();
}

std::vector<node_status> cell::status()
{
    const std::scoped_lock lock(d_mutex);
    std::vector<node_status> found;
    auto own_mixer = d_mixers.begin();
    for (const node& each : d_nodes) {
        node_status& now = found.emplace_back();
        now.is_present = each.is_present();
        now.is_away = each.is_away();
        now.is_hung = each.is_hung();
        now.departures = each.departures();
        now.origin = each.origin();
        now.sent = each.sent();
        for (const input_port& input : each.inputs)
            now.not_finite += input.not_finite();
        for (const output_port& output : each.outputs)
            now.queued = std::max(now.queued, output.samples().size());
        if (each.outputs.empty())
            continue;
        now.position = own_mixer->position();
        now.latency = own_mixer->latency();
        now.over_full_scale = own_mixer++->over_full_scale();
    }
    return found;
}

std::vector<std::vector<piece>> cell::latest_sent(std::size_t index)
{
    const std::scoped_lock lock(d_mutex);
    std::vector<std::vector<piece>> found;
    for (const input_port& each : d_nodes.at(index).inputs)
        found.emplace_back(each.latest().begin(), each.latest().end());
    return found;
}

std::vector<std::vector<port_status>> cell::ports()
{
    const std::scoped_lock lock(d_mutex); // to look at a socket can change who is present
    std::vector<std::vector<port_status>> found;
    d_is_busy = true; // and can take a request that would have ended the next sleep
    for (const node& owner : d_nodes) {
        auto& own = found.emplace_back();
        for (const input_port& each : owner.inputs) {
            const auto waits = [&](const mixer& other) { return other.waits_for(owner, each); };
            own.push_back(
                { true,
                  each.source->is_present(),
                  each.source->has_samples(),
                  owner.wants(each) && std::any_of(d_mixers.begin(), d_mixers.end(), waits),
                  each.is_live && !owner.wants(each),
                  each.end() - owner.origin(),
                  0 });
        }
        for (const output_port& each : owner.outputs)
            own.push_back({ false,
                            each.sink->is_present(),
                            each.sink->is_asked(),
                            each.samples().start() + d_queue_samples <= each.samples().end(),
                            false,
                            std::max<sample_count>(0, each.samples().start() - owner.origin()),
                            each.samples().size() });
    }
    return found;
}

void cell::set_hung(std::size_t index, bool is_hung)
{
    const std::scoped_lock lock(d_mutex);
    d_nodes.at(index).set_hung(is_hung);
    d_is_busy = true;
}

void cell::excuse_silent_senders()
{
    for (mixer& each : d_mixers)
        each.excuse_silent_senders();
    d_is_busy = true;
}

} // namespace gr::fading::emulator
