// SPDX-License-Identifier: GPL-3.0-or-later
#include "emulator/impaired_endpoints.h"

namespace gr::fading::emulator {
namespace {

chunk impair(kernel::impairments& unit, chunk given)
{
    std::stable_sort(
        given.tags.begin(), given.tags.end(), [](const tag& one, const tag& other) {
            return one.offset < other.offset;
        });
    std::vector<sample_count> marks;
    for (const tag& each : given.tags)
        marks.push_back(each.offset);
    const buffer made = allocate(unit.most_outputs(given.samples.count));
    const sample* in = given.samples.data.get();
    sample* out = made.get();
    given.samples = { made, unit.process(&in, given.samples.count, &out, &marks) };
    for (std::size_t index = 0; index < marks.size(); ++index)
        given.tags[index].offset = marks[index];
    return given;
}

} // namespace

std::optional<chunk> impaired_inlet::read()
{
    std::optional<chunk> next = d_peer->read();
    return next ? impair(*d_unit, std::move(*next)) : next;
}

std::vector<chunk> impaired_inlet::take_remains()
{
    std::vector<chunk> remains = d_peer->take_remains();
    for (chunk& each : remains)
        each = impair(*d_unit, std::move(each));
    restart_if_peer_has_gone();
    return remains;
}

void impaired_outlet::poll(const wait_set& waits)
{
    d_peer->poll(waits);
    if (restart_if_peer_has_gone())
        d_surplus = {};
    d_surplus.write_to(*d_peer);
}

void impaired_outlet::prepare(wait_set& waits, bool has_samples)
{
    d_peer->prepare(waits, has_samples || d_surplus.samples().size() > 0);
}

sample_count impaired_outlet::capacity()
{
    return d_surplus.samples().size() > 0 ? 0 : d_peer->capacity();
}

bool impaired_outlet::write(const chunk& samples)
{
    chunk made = impair(*d_unit, samples);
    for (tag& each : made.tags)
        each.offset += d_surplus.samples().end();
    d_surplus.push(made.samples, made.tags);
    d_surplus.write_to(*d_peer);
    return true;
}

} // namespace gr::fading::emulator
