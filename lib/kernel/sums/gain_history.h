// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The gains of the batches that have been made but not yet handed out. It keeps their knots,
// which cost little, so that the gains can be asked for at any time. reserve() must have been
// told of every path, and only it and serialize() allocate.

#include "kernel/paths/live_path.h"
#include "kernel/sums/structure.h"
#include "kernel/support/sparse_array.h"

namespace gr::fading::kernel {

class gain_history
{
public:
    gain_history(int links, sum_structure structure);
    void reserve(int paths);

    //! Forgets the oldest batch, which must have been handed out.
    void begin_batch();
    void clear();

    //! Whether the batch that was last begun has come past this position.
    bool has(std::uint64_t position) const;
    //! Keeps `count` samples from `offset` into a frame. `tone` is their frequency offset, or
    //! null.
    void record(const path_list& paths,
                const frame& this_frame,
                int offset,
                int count,
                const sample* tone);

    //! Writes the gain outputs, as channel::process() numbers them, from an engine's position
    //! on. Where there is no record they are 0.
    void read(std::int64_t position,
              int count,
              const link_order& links,
              sample* const* ports,
              int port_count,
              std::size_t first) const;

    //! For format 1, which kept the samples of each gain output: here, one batch of them.
    void record_ports(std::uint64_t position,
                      const link_order& links,
                      const std::vector<const sample*>& ports);

    void serialize(archive& store);

private:
    // A part of one frame. Its values are a row of knots for each path and link, then any tone.
    struct part {
        std::uint64_t position, first_value;
        int count, paths, row_length;
        int shift, offset; // as in a knot_grid
        bool has_tone;
        void serialize(archive& store)
        {
            store(position, first_value, count, paths, row_length, shift, offset, has_tone);
        }
    };

    struct batch {
        sparse_array<part> parts;
        sparse_array<sample> values;
        std::uint64_t part_count = 0, value_count = 0;
    };

    sample* add(part next);
    void expand(const batch& source,
                const part& each,
                int row,
                int skipped,
                int count,
                sample* out) const;

    const routines& d_loops = chosen_routines();
    int d_links, d_batch_length, d_paths = 0;
    std::vector<batch> d_batches; // oldest first
};

} // namespace gr::fading::kernel
