// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The recent past of one input, and of its oversampled phases. Samples go in by tiles: runs of
// up to `tile_length`, which stay in the cache. A delay must fit the capacity that the line was
// built with. Only the constructor allocates.

#include "kernel/delays/delay_design.h"

namespace gr::fading::kernel {

constexpr int tile_length = 512;

//! The delays that a channel can hold; fixed once it runs.
struct delay_capacity {
    int samples = 0;
    std::shared_ptr<const delay_design> fractional; //!< null if there are whole delays only
    double band = default_band; //!< that fractional delays have, or would have
    int latency() const { return fractional ? fractional->half_taps() : 0; }
};

//! The taps for a delay, plus the capacity's latency.
delay_taps place_delay(double delay_samples, const delay_capacity& capacity);

struct filter_extent {
    int first = 0, count = 0;
};

//! The same as weights on the input, of which there are 2 latency + 1 at most.
filter_extent
write_filter(double delay_samples, const delay_capacity& capacity, float* weights);

class delay_line
{
public:
    //! The last `tiles` that were pushed can still be read.
    explicit delay_line(const delay_capacity& capacity, int tiles = 1);

    //! The memory of one that has been filled.
    static double bytes(const delay_capacity& capacity);

    //! Takes a tile. If `padded`, the caller's buffer may be used in place of a copy.
    void push(const sample* in, int count, bool padded);

    void clear();
    void serialize(archive& store);

    //! Where a phase has the tile last pushed.
    struct view {
        const sample* newest;
        int ages_before_wrap, size;
        //! The tile as a tap of this age sees it; padded.
        const sample* at(int age) const
        {
            return newest - age + (age > ages_before_wrap ? size : 0);
        }
    };
    view read(int phase) const
    {
        return d_borrowed ? view{ d_borrowed, 0, 0 } : d_phases[phase].read();
    }
    int phases() const { return int(d_phases.size()); }

private:
    // A circular buffer whose start is repeated after its end, so that a tile is never
    // split.
    class ring
    {
    public:
        ring(int history, int filter_taps);
        ring(ring&&) = default;
        void clear();
        void serialize(archive& store);
        sample* begin_tile(int previous_count);
        void end_tile(int count);
        view read() const { return { &d_samples[d_head], d_head, d_size }; }

    private:
        int d_size, d_mirrored;
        int d_head = 0;
        int d_dirty = 0;                     // samples that have been written
        std::shared_ptr<sample[]> d_samples; // for its deleter, which depends on the size
    };

    const routines& d_loops = chosen_routines();
    bool d_needs_history;
    std::shared_ptr<const delay_design> d_design;
    std::vector<ring> d_phases;
    const sample* d_borrowed = nullptr;
    int d_last_count = 0;
};

} // namespace gr::fading::kernel
