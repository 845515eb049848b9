// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Chooses between the direct sum and FFTs, once, when a channel is built. The choice must
// depend on neither the machine nor the threads, so that a seed gives the same samples and
// latency anywhere.

#include "kernel/delays/delay_line.h"
#include "kernel/settings/state.h"

namespace gr::fading::kernel {

//! How the paths are applied: one by one, or by transforms of batches of samples.
struct sum_structure {
    int transform_size = 0; //!< 0 for the direct sum alone
    int batch = 0;          //!< samples that are gathered first
    int batches = 1;        //!< under way at once, so that threads can work behind the caller

    int latency() const { return batch * batches; }
    void serialize(archive& store) { store.record(transform_size, batch, batches); }
};

//! The most Doppler periods that one transform may span, with gains that are straight lines.
constexpr double periods_per_transform = 1.0 / 64;

//! The samples that the longest impulse response covers.
inline int filter_length_of(double longest_delay, const delay_capacity& capacity)
{
    return int(longest_delay) + 2 * capacity.latency() + 2;
}

//! The cheapest that fits `max_latency_s`, by a count of operations.
sum_structure
choose_structure(const layout& shape, const state& first, const delay_capacity& capacity);

} // namespace gr::fading::kernel
