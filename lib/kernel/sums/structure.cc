// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/sums/structure.h"

namespace gr::fading::kernel {
namespace {

constexpr int smallest_transform = 256, largest_transform = 16384, largest_batch = 32768;
// The input is kept for all of the delay capacity, and goes through the delay lines at each
// return to the direct sum.
constexpr int max_capacity_samples = 65536;
// A straight line through the gains holds for about so many Doppler periods.
constexpr double periods_per_response = 1.0 / 70;

struct workload {
    int n_tx, n_rx, paths;
    double gain_bandwidth = 0; // cycles a sample
    double longest_delay = 0, taps = 0;
};

workload workload_of(const layout& shape, const state& first)
{
    workload load{ shape.n_tx, shape.n_rx, first.path_count() };
    for (int p = 0; p < load.paths; ++p) {
        const path& each = first.profile->paths[p];
        const double turning_hz = each.doppler_hz.value_or(first.doppler_hz) +
                                  std::abs(each.shift_hz) +
                                  (each.motion ? each.motion->most_shift_hz() : 0);
        if (first.model_of(p)->law() && each.doppler_hz.value_or(first.doppler_hz) > 0)
            load.gain_bandwidth = whole_band;
        const double delay = first.longest_delay_s(p) * first.samp_rate;
        load.gain_bandwidth = std::max(load.gain_bandwidth, turning_hz / first.samp_rate);
        load.longest_delay = std::max(load.longest_delay, delay);
        load.taps += is_whole(delay) ? 1 : 3;
    }
    if (first.fades_in_blocks()) // each block takes a new response, and cuts a transform short
        load.gain_bandwidth = periods_per_transform / 2 / first.block_length;
    return load;
}

// Costs are in processor cycles for one sample on every antenna, as measured with AVX-512.
double direct_cost(const workload& load, const delay_capacity& capacity)
{
    return load.n_tx *
           (0.45 * capacity.latency() + 0.2 * load.taps + 0.33 * load.paths * load.n_rx);
}

double spectral_cost(const workload& load, int size, int hop)
{
    const double transform = 0.17 * size * std::log2(size), links = load.n_tx * load.n_rx;
    const double block = (load.n_tx + 2 * load.n_rx) * transform + 0.6 * links * size + 400;
    const double response = links * (transform + 40 * load.paths);
    return block / hop + response * load.gain_bandwidth / periods_per_response +
           1.2 * (load.n_tx + load.n_rx);
}

} // namespace

sum_structure
choose_structure(const layout& shape, const state& first, const delay_capacity& capacity)
{
    sum_structure best;
    if (!shape.max_latency_s || shape.audio || capacity.samples > max_capacity_samples)
        return best;
    const workload load = workload_of(shape, first);
    const double allowed = std::min<double>(
        largest_batch,
        std::floor(*shape.max_latency_s * first.samp_rate + 1e-6) - capacity.latency());
    double best_cost = 0.9 * direct_cost(load, capacity); // latency must buy something
    for (int size = smallest_transform; size <= largest_transform; size *= 2) {
        const int hop =
            int(std::min({ double(size - filter_length_of(load.longest_delay, capacity)),
                           allowed,
                           periods_per_transform / std::max(load.gain_bandwidth, 1e-9) }));
        if (hop >= size / 4 && spectral_cost(load, size, hop) < best_cost) {
            best_cost = spectral_cost(load, size, hop);
            const int hops = int(allowed) / hop, batches = hops < 6 ? 1 : 2;
            best = { size, hops / batches * hop, batches };
        }
    }
    return best;
}

} // namespace gr::fading::kernel
