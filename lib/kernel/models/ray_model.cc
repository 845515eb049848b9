// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/models/ray_model.h"

#include "kernel/support/check.h"
#include "kernel/support/random.h"

#include <utility>

namespace gr::fading::kernel {
namespace {

sample turned(double cycles)
{
    return sample(std::polar(1.0, two_pi * (cycles - std::floor(cycles))));
}

void add_scaled(sample scale,
                const sample* __restrict values,
                sample* __restrict sum,
                int count)
{
    for (int i = 0; i < count; ++i)
        sum[i] += scale * values[i];
}

} // namespace

model_ptr ray_model(ray_table rays) { return std::make_shared<ray_cluster>(std::move(rays)); }

ray_cluster::ray_cluster(ray_table given) : d_table(std::move(given))
{
    check_range(
        "the number of a cluster's rays", double(d_table.doppler_ratios.size()), 1, max_rays);
    check_range("the number of a ray's parts", d_table.parts, 1, max_ray_parts);
    check_antennas(d_table.n_tx, d_table.n_rx);
    if (d_table.gains.size() != std::size_t(count()) * d_table.parts * d_table.links())
        throw std::invalid_argument(
            "a cluster needs a gain for each part of each ray, on each link");
    for (const sample gain : d_table.gains)
        check_range("the size of a ray's gain", std::abs(gain), 0, 1e6);
    for (const double ratio : d_table.doppler_ratios) {
        check_range("a ray's share of the Doppler", ratio, -1, 1);
        for (int i = 0; i < run; ++i)
            d_turns.push_back(turned(ratio * i / samples_per_period()));
    }
}

void ray_cluster::tone(int ray, std::uint64_t first, int length, sample* out) const
{
    const double step = d_table.doppler_ratios[ray] / samples_per_period();
    for (const std::uint64_t end = first + length; first < end;) {
        const sample start = turned(step * double(first - first % run));
        do
            *out++ = start * d_turns[ray * run + first % run];
        while (++first < end && first % run != 0);
    }
}

ray_sum::ray_sum(const ray_cluster& cluster)
    : d_cluster(cluster), d_gains(cluster.count() * cluster.rays()->links())
{
}

void ray_sum::start(std::uint64_t key)
{
    if (std::exchange(d_key, key) == key)
        return;
    const ray_table& table = *d_cluster.rays();
    const int links = table.links();
    std::fill(d_gains.begin(), d_gains.end(), sample());
    for (int part = 0; part < d_cluster.count() * table.parts; ++part)
        add_scaled(turned(uniform(key, part)),
                   &table.gains[part * links],
                   &d_gains[part / table.parts * links],
                   links);
}

void ray_sum::generate(std::uint64_t first, int length, sample* rows, int stride) const
{
    const int links = d_cluster.rays()->links();
    for (int link = 0; link < links; ++link)
        std::fill_n(rows + link * stride, length, sample());
    sample tone[max_length];
    for (int ray = 0; ray < d_cluster.count(); ++ray) {
        d_cluster.tone(ray, first, length, tone);
        for (int link = 0; link < links; ++link)
            add_scaled(d_gains[ray * links + link], tone, rows + link * stride, length);
    }
}

} // namespace gr::fading::kernel
