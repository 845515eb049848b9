// SPDX-License-Identifier: GPL-3.0-or-later
#include "emulator/node.h"

namespace gr::fading::emulator {
namespace {

// Messages that wait are taken up to this, and so share one pass.
constexpr sample_count read_at_once = 1 << 16;

} // namespace

node::node(const options& given, sample_count queue_samples, warner inform, warner warn)
    : d_name(given.name),
      d_is_optional(given.is_optional),
      d_queue_samples(queue_samples),
      d_inform(std::move(inform)),
      d_has_joined(!given.is_optional)
{
    for (const auto& each : given.inlets)
        d_ports.push_back(&inputs.emplace_back(each, int(inputs.size()), d_has_joined, warn));
    for (const auto& each : given.outlets)
        d_ports.push_back(&outputs.emplace_back(each, d_has_joined));
}

void node::link_to(node& receiver, link& path)
{
    if (path.channel().n_tx() != int(inputs.size()) ||
        path.channel().n_rx() != int(receiver.outputs.size()))
        throw std::invalid_argument("a link needs an endpoint for each of its antennas");
    d_links_out.push_back(&path);
    receiver.links_in.push_back({ this, &path });
    for (input_port& each : inputs)
        each.feed(path);
}

bool node::is_present() const
{
    return std::all_of(d_ports.begin(), d_ports.end(), [](const port* each) {
        return each->socket_or_device().is_present();
    });
}

sample_count node::sent() const
{
    sample_count least = furthest_sent();
    for (const input_port& each : inputs)
        least = std::min(least, each.end());
    return least;
}

sample_count node::furthest_sent() const
{
    sample_count most = 0;
    for (const input_port& each : inputs)
        most = std::max(most, each.end());
    return most;
}

sample_count node::output_limit() const
{
    sample_count slowest = outputs[0].samples().start();
    for (const output_port& each : outputs)
        slowest = std::min(slowest, each.samples().start());
    return slowest + d_queue_samples;
}

void node::prepare(wait_set& waits)
{
    for (input_port& each : inputs)
        each.source->prepare(waits, wants(each));
    for (output_port& each : outputs)
        each.sink->prepare(waits, each.is_live && each.samples().size() > 0);
}

void node::notice_departures(const wait_set& waits)
{
    const bool was_away = is_away();
    bool has_left = false;
    for (port* each : d_ports)
        each->socket_or_device().poll(waits);
    for (input_port& input : inputs) {
        if (!input.has_lost_its_peer())
            continue;
        has_left = true;
        for (const chunk& each : input.source->take_remains())
            if (!was_away) // or silence has taken its place
                input.push(each);
        end_run();
    }
    for (output_port& output : outputs) {
        if (output.has_lost_its_peer()) {
            has_left = true;
            cut_links();
        }
    }
    for (port* each : d_ports)
        each->counted = has_left ? 0 : each->counted;
    if ((d_has_joined || d_is_hung) && (has_left || (d_is_optional && !is_present())))
        leave();
}

void node::read()
{
    if (!d_has_joined && !d_is_hung && is_present())
        join();
    for (input_port& each : inputs) {
        if (each.is_live)
            each.read_until(std::min(limit_of(each), each.end() + read_at_once));
        if (wants(each))
            each.source->ask();
    }
}

bool node::write()
{
    bool has_moved = false;
    for (output_port& each : outputs) {
        has_moved |=
            each.drop_until(is_away() ? each.samples().end() : d_origin + each.counted);
        has_moved |= each.is_live && each.write();
    }
    return has_moved;
}

void node::pad_until(sample_count position)
{
    for (input_port& each : inputs)
        each.pad_until(std::min(position, limit_of(each)));
}

void node::set_hung(bool is_hung)
{
    d_is_hung = is_hung && (d_is_hung || (d_is_optional && d_has_joined));
    if (!d_is_hung || !d_has_joined)
        return;
    d_has_joined = false;
    for (input_port& each : inputs)
        each.counted = each.end() - d_origin;
    for (output_port& each : outputs)
        each.counted = std::max(each.counted, each.samples().start() - d_origin);
    for (port* each : d_ports)
        each->is_live = false;
}

void node::end_run()
{
    d_run_start = furthest_sent();
    for (link* each : d_links_out)
        if (each->is_cut)
            each->stale_until = d_run_start;
}

void node::cut_links()
{
    for (const auto& [sender, path] : links_in) {
        path->stale_until = sender->d_run_start;
        path->is_cut = !sender->d_has_joined || sender->furthest_sent() > sender->d_run_start;
    }
}

void node::leave()
{
    d_has_joined = d_is_hung = false;
    ++d_departures;
    for (port* each : d_ports)
        each->is_live = each->is_live && !d_is_optional;
    d_inform(d_name + " has gone; " + (d_is_optional ? "it is silent" : "waiting"));
}

void node::join()
{
    for (const input_port& each : inputs)
        d_origin = std::max(d_origin, each.end() - each.counted);
    for (const output_port& each : outputs)
        d_origin = std::max(d_origin, each.samples().start() - each.counted);
    for (const incoming& each : links_in) {
        d_origin = std::max(d_origin, each.path->stale_until);
        each.path->is_cut = false;
    }
    for (link* each : d_links_out)
        each->is_cut = false;
    for (input_port& each : inputs)
        each.pad_until(d_origin + each.counted);
    for (port* each : d_ports)
        each->is_live = true;
    d_run_start = d_origin;
    d_has_joined = true;
    d_inform(d_name + " joins at sample " + std::to_string(std::max(d_origin, sent())));
}

} // namespace gr::fading::emulator
