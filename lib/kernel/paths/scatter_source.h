// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Where the slow samples of a path's scatter come from, on all its links: a process for each,
// or the rays of a cluster, which all links share. Only making one allocates.

#include "kernel/models/process.h"

namespace gr::fading::kernel {

//! What picks one realization of a path's scatter.
struct draw {
    std::uint64_t seed = 0, epoch = 0;
    int path = 0;
    bool operator==(const draw& other) const
    {
        return seed == other.seed && epoch == other.epoch && path == other.path;
    }
    void serialize(archive& store) { store.record(seed, epoch, path); }
};

class scatter_source
{
public:
    virtual ~scatter_source() = default;

    virtual void start(draw which) = 0;
    //! The next samples, in a padded row for each link.
    virtual void generate(sample* rows, int stride, int count) = 0;
    //! The gains of one block of block fading, padded. The other samples go on as they would
    //! have.
    virtual void draw_block(draw which, std::uint64_t number, sample* gains) = 0;
    //! Rays only: stands where `other` stood so many samples ago.
    virtual void take_place_of(const scatter_source&, int) {}
    virtual void serialize(archive& store) = 0;
};

//! The model must outlive it.
std::unique_ptr<scatter_source> make_scatter_source(const model& source_model, int links);

} // namespace gr::fading::kernel
