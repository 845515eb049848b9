// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A cluster of rays as a model, and one realization of it on every link. Sample n depends on
// the key and on n alone, so another cluster with the same rays can take over at any sample.

#include "kernel/models/process.h"

namespace gr::fading::kernel {

class ray_cluster final : public model
{
public:
    explicit ray_cluster(ray_table given);

    double samples_per_period() const override { return 20; }
    bool is_smooth() const override { return true; }
    std::size_t process_bytes() const override { return count() * sizeof(sample); }
    std::unique_ptr<process> make_process() const override { return nullptr; }
    const ray_table* rays() const override { return &d_table; }

    int count() const { return int(d_table.doppler_ratios.size()); }
    //! A ray's unit tone, from sample `first` on.
    void tone(int ray, std::uint64_t first, int length, sample* out) const;

private:
    static constexpr int run = 64;

    ray_table d_table;
    std::vector<sample> d_turns; // [ray][sample of a run]
};

//! Only the constructor allocates.
class ray_sum
{
public:
    explicit ray_sum(const ray_cluster& cluster);

    //! Gives each part of each ray the phase that the key picks.
    void start(std::uint64_t key);
    //! Up to `max_length` samples from `first` on, in a row for each link.
    void generate(std::uint64_t first, int length, sample* rows, int stride) const;
    static constexpr int max_length = 512;

private:
    const ray_cluster& d_cluster;
    std::optional<std::uint64_t> d_key;
    std::vector<sample> d_gains; // [ray][link]
};

} // namespace gr::fading::kernel
