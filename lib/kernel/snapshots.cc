// SPDX-License-Identifier: GPL-3.0-or-later
#include "snapshots.h"

#include "archive.h"
#include "planner.h"

namespace gr::fading::kernel {
namespace {

// What a timeline is built from.
struct beginning {
    layout shape;
    state said;
    int room_samples = 0;
    double band = 0; // 0 if delays are whole

    void transfer(archive& store)
    {
        // Members are stored as they lie in memory, which another build may arrange otherwise.
        const std::string own = "gr-fading " FADING_VERSION " " +
                                std::to_string(sizeof(engine)) + " " +
                                std::to_string(sizeof(live_path));
        std::string written = own;
        store(written);
        if (written != own)
            throw std::invalid_argument(
                "this channel was saved by another version of gr-fading");
        store(shape, said, room_samples, band);
    }
};

} // namespace

snapshot save(timeline& line)
{
    snapshot saved;
    archive store(saved);
    const std::scoped_lock lock(line.mutex);
    const delay_room& room = line.stream.room();
    beginning first{ line.shape,
                     line.stream.current(),
                     room.samples,
                     room.fractional ? room.fractional->band() : 0 };
    std::vector<change> waiting = line.waiting.changes();
    store(first, line.stream, waiting);
    return saved;
}

std::shared_ptr<timeline> restore(const snapshot& saved)
{
    archive store(saved);
    beginning first;
    store(first);
    const delay_room room{ first.room_samples,
                           first.band > 0 ? delay_design::for_band(first.band) : nullptr };
    auto line = std::make_shared<timeline>(first.shape, first.said, room);
    std::vector<change> waiting;
    store(line->stream, waiting);
    plan(*line, waiting, false);
    return line;
}

} // namespace gr::fading::kernel
