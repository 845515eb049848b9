// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "delay_design.h"

#include <hwy/aligned_allocator.h>

namespace gr::fading::kernel {

//! The most samples that go through a delay line at once.
constexpr int tile_length = 512;

//! The delays that a channel can hold; fixed once it runs.
struct delay_room {
    int samples = 0;
    std::shared_ptr<const delay_design> fractional; //!< null if there are whole delays only
    int latency() const { return fractional ? fractional->half_taps() : 0; }
};

//! The taps for a delay, plus the room's latency.
delay_taps place_delay(double delay_samples, const delay_room& room);

//! The recent past of one input, and of its oversampled phases.
class delay_line
{
public:
    explicit delay_line(const delay_room& room);

    //! Takes a tile. If `padded`, the caller's buffer may be used in place of a copy.
    void push(const sample* in, int count, bool padded);

    void clear();
    void transfer(archive& store);

    //! The tile last pushed, as a tap sees it; padded.
    const sample* read(const delay_taps::entry& at) const
    {
        return d_borrowed ? d_borrowed : d_phases[at.phase].read(at.age);
    }

private:
    // A circular buffer whose start is repeated after its end, so that a tile is never
    // split.
    class ring
    {
    public:
        ring(int history, int filter_taps);
        void clear();
        void transfer(archive& store);
        sample* begin_tile(int previous_count);
        void end_tile(int count);
        const sample* read(int age) const
        {
            return &d_samples[d_head - age + (age > d_head ? d_size : 0)];
        }

    private:
        int d_size, d_mirrored;
        int d_head = 0;
        int d_dirty = 0; // samples that have been written
        hwy::AlignedFreeUniquePtr<sample[]> d_samples;
    };

    const routines& d_loops = chosen_routines();
    bool d_needs_history;
    std::shared_ptr<const delay_design> d_design;
    std::vector<ring> d_phases;
    const sample* d_borrowed = nullptr;
    int d_last_count = 0;
};

} // namespace gr::fading::kernel
