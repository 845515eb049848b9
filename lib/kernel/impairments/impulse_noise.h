// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Bursts of Gaussian noise that begin at the times of a Poisson process. Those that overlap add
// their powers. All antennas get them at the same times, each with noise of its own.

#include "kernel/loops/routines.h"
#include "kernel/support/archive.h"

namespace gr::fading::kernel {

class impulse_noise
{
public:
    explicit impulse_noise(std::uint64_t key) : d_key(key) {}

    //! From the next sample on. An impulse that has begun keeps its length.
    void set(double per_sample, std::int64_t samples, double power);
    void add(sample* const* out, int antennas, int count);
    std::int64_t begun() const { return d_begun; }

    void serialize(archive& store);

private:
    void draw_next();

    const routines& d_loops = chosen_routines();
    std::uint64_t d_key, d_draws = 0;
    double d_per_sample = 0, d_power = 0;
    std::int64_t d_samples = 1, d_position = 0, d_begun = 0;
    // The next one begins within this sample, so far through it.
    std::int64_t d_next = 0;
    double d_next_fraction = 0;
    std::vector<std::int64_t> d_ends; // of those that last; a heap, with the earliest on top
};

} // namespace gr::fading::kernel
