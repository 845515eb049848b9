// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/paths/scatter_source.h"

#include "kernel/models/ray_model.h"
#include "kernel/support/random.h"

#include <utility>

namespace gr::fading::kernel {
namespace {

// Blocks take counters that nothing else reaches.
constexpr std::uint64_t first_block_counter = 1ull << 63;

std::uint64_t key_of(draw which, int link)
{
    return scatter_key(which.seed, which.epoch, which.path, link);
}

class independent_links final : public scatter_source
{
public:
    independent_links(const model& source_model, int links)
    {
        for (int link = 0; link < links; ++link)
            d_processes.push_back(source_model.make_process());
    }

    void start(draw which) override
    {
        for (int link = 0; link < links(); ++link)
            d_processes[link]->start(key_of(which, link));
    }

    void generate(sample* rows, int stride, int count) override
    {
        for (int link = 0; link < links(); ++link)
            d_processes[link]->generate(rows + link * stride, count);
    }

    void draw_block(draw which, std::uint64_t number, sample* gains) override
    {
        for (int link = 0; link < links(); ++link)
            d_loops.gaussian(
                key_of(which, link), first_block_counter + number, gains + link, 1);
    }

    void serialize(archive& store) override
    {
        for (const auto& each : d_processes)
            store(*each);
    }

private:
    int links() const { return int(d_processes.size()); }

    const routines& d_loops = chosen_routines();
    std::vector<std::unique_ptr<process>> d_processes;
};

class shared_rays final : public scatter_source
{
public:
    explicit shared_rays(const ray_cluster& cluster) : d_sum(cluster) {}

    void start(draw which) override
    {
        d_key = key_of(which, 0);
        d_next = 0;
    }

    void generate(sample* rows, int stride, int count) override
    {
        d_sum.start(d_key);
        d_sum.generate(std::exchange(d_next, d_next + count), count, rows, stride);
    }

    void draw_block(draw which, std::uint64_t number, sample* gains) override
    {
        d_sum.start(threefry(key_of(which, 0), first_block_counter + number));
        d_sum.generate(0, 1, gains, 1);
    }

    void take_place_of(const scatter_source& other, int samples_ago) override
    {
        const auto& earlier = static_cast<const shared_rays&>(other);
        d_key = earlier.d_key;
        d_next = earlier.d_next - samples_ago;
    }

    void serialize(archive& store) override { store(d_key, d_next); }

private:
    ray_sum d_sum;
    std::uint64_t d_key = 0, d_next = 0;
};

} // namespace

std::unique_ptr<scatter_source> make_scatter_source(const model& source_model, int links)
{
    if (source_model.rays())
        return std::make_unique<shared_rays>(static_cast<const ray_cluster&>(source_model));
    return std::make_unique<independent_links>(source_model, links);
}

} // namespace gr::fading::kernel
