// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/control/snapshots.h"

#include "kernel/control/planner.h"

namespace gr::fading::kernel {
namespace {

// What a timeline is built from.
struct beginning {
    layout shape;
    state latest;
    int room_samples = 0;
    double band = 0;
    bool fractional = false;
    sum_structure structure{};

    void serialize(archive& store)
    {

        store(shape, latest, room_samples, band, fractional, structure);
    }
};

} // namespace

snapshot save(timeline& line)
{
    snapshot saved;
    archive store(saved);
    const std::scoped_lock lock(line.mutex);
    const delay_capacity& capacity = line.stream.capacity();
    beginning first{ line.shape,    line.stream.current(),     capacity.samples,
                     capacity.band, bool(capacity.fractional), line.stream.structure() };
    // Changes that have been said, but that the engine has yet to meet, wait once more.
    std::vector<change> waiting;
    for (const auto& [moment, each] : line.due) {
        waiting.push_back(each.given.whole());
        waiting.back().at_s.reset();
        waiting.back().at_sample = std::uint64_t(moment.first);
    }
    for (change& each : line.waiting.changes())
        waiting.push_back(std::move(each));
    store(first, line.stream, waiting, line.position, line.paths_in_batch, line.paths_before);
    if (line.buffer)
        store(*line.buffer);
    return saved;
}

std::shared_ptr<timeline> restore(const snapshot& saved)
{
    archive store(saved);
    beginning first;
    store(first);
    const delay_capacity capacity{ first.room_samples,
                                   first.fractional ? delay_design::for_band(first.band)
                                                    : nullptr,
                                   first.band };
    auto line =
        std::make_shared<timeline>(first.shape, first.latest, capacity, first.structure);
    std::vector<change> waiting;
    std::uint64_t position = 0;
    store(line->stream, waiting, position, line->paths_in_batch, line->paths_before);
    line->make_buffer();
    if (line->buffer)
        store(*line->buffer);
    line->position = line->stream.position();
    plan(*line, waiting, false);
    while (line->position < position) {
        line->position = std::min(position, line->next_sample);
        line->catch_up();
    }
    return line;
}

} // namespace gr::fading::kernel
