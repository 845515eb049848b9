// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// One running realization of a model: unit-power complex fading at the model's own rate.
// start() or serialize() must come before generate(). No method allocates.

#include "kernel/loops/routines.h"
#include "kernel/support/archive.h"

namespace gr::fading::kernel {

class process
{
public:
    virtual ~process() = default;

    //! Begins the realization named by `key`, already stationary. The first sample only
    //! serves the resampler: a stream begins at the second.
    virtual void start(std::uint64_t key) = 0;

    virtual void serialize(archive& store) = 0;

    //! `out` is padded.
    virtual void generate(sample* out, int count) = 0;
};

//! Checks `design_doppler`, and interpolates a model too coarse for the cubic resampler.
model_ptr with_fine_sampling(model_ptr coarse, double design_doppler);

} // namespace gr::fading::kernel
