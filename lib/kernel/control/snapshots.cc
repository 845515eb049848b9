// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/control/snapshots.h"

namespace gr::fading::kernel {
namespace {

// What a timeline is built from.
struct beginning {
    layout shape;
    state latest;
    int capacity_samples = 0;
    double band = 0;
    bool fractional = false;
    sum_structure structure{};

    void serialize(archive& store)
    {
        store(shape, latest, capacity_samples, band, fractional, structure);
    }
};

} // namespace

snapshot save(timeline& line, std::uint64_t settled)
{
    snapshot saved;
    archive store(saved);
    const delay_capacity& capacity = line.stream.capacity();
    beginning first{ line.shape,    line.stream.current(),     capacity.samples,
                     capacity.band, bool(capacity.fractional), line.stream.structure() };
    store(first, line, settled);
    return saved;
}

restored restore(const snapshot& saved)
{
    archive store(saved);
    beginning first;
    store(first);
    const delay_capacity capacity{ first.capacity_samples,
                                   first.fractional ? delay_design::for_band(first.band)
                                                    : nullptr,
                                   first.band };
    restored made{ std::make_shared<timeline>(
        first.shape, first.latest, capacity, first.structure) };
    store(*made.line);
    if (store.format() >= 2)
        store(made.settled);
    return made;
}

} // namespace gr::fading::kernel
