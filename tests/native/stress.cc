// SPDX-License-Identifier: GPL-3.0-or-later
// Built under the sanitizers: random buffers and changes, on every instruction set, while
// another thread steers. The buffers are exact in size, so any overrun is caught.

#include "random_channels.h"

#include <gnuradio/fading/kernel/impairments.h>
#include <gnuradio/fading/kernel/instruction_set.h>

#include <atomic>
#include <cstdio>
#include <cstdlib>
#include <thread>

using namespace fading_test;

namespace {

bool stream(channel& kernel, random_channels& random)
{
    const int count = random.below(3) ? random.below(40) : random.below(1500);
    const int gain_count = random.below(5);
    const std::vector<sample> input(count, sample(0.5f, -0.5f));
    const std::vector<const sample*> in(kernel.n_tx(), input.data());
    std::vector<std::vector<sample>> outputs(kernel.n_rx() + gain_count, input);
    std::vector<sample*> out;
    for (auto& each : outputs)
        out.push_back(each.data());
    shared_input common(input.data(), count);
    const std::vector<shared_input*> shared(kernel.n_tx(), &common);
    if (random.below(16) == 0)
        kernel.skip(count);
    else if (random.below(4) == 0)
        kernel.process_shared(in.data(), shared.data(), out.data(), count);
    else
        kernel.process(random.below(8) ? in.data() : nullptr,
                       out.data(),
                       count,
                       out.data() + kernel.n_rx(),
                       gain_count);

    for (const auto& each : outputs)
        for (const sample value : each)
            if (!(std::abs(value) < 100))
                return false;
    return true;
}

bool survives(unsigned seed)
{
    random_channels random(seed);
    layout shape = random.shape();
    change first = random.first();
    const bool is_flat = seed % 4 == 0; // it reads the caller's buffer in place
    if (is_flat) {
        shape.max_delay_s.reset();
        first.profile = nullptr;
    }
    channel kernel(shape, first);
    const auto steer = [&](random_channels& source) {
        change wanted = source.next(shape);
        wanted.at_sample = kernel.position() + source.below(2) * source.below(2000);
        if (!is_flat || !wanted.profile)
            kernel.configure(wanted);
    };

    std::atomic<int> calls{ 0 };
    constexpr int all_calls = 60;
    std::thread steering([&] {
        random_channels other(~seed);
        for (int seen = 0; seen < all_calls; std::this_thread::yield()) {
            if (kernel.current().samp_rate > 0 && seen + 8 < calls)
                steer(other), seen = calls;
            if (calls >= all_calls)
                break;
        }
    });
    bool sound = true;
    std::shared_ptr<channel> other_way;
    for (; calls < all_calls; ++calls) {
        if (random.below(4) == 0)
            steer(random);
        sound = stream(kernel, random) && sound;
        if (calls == all_calls / 2)
            other_way = kernel.reverse();
        if (other_way)
            sound = stream(*other_way, random) && sound;
    }
    steering.join();
    return sound;
}

bool impairments_survive(unsigned seed)
{
    random_channels random(seed);
    impairment_layout shape;
    shape.samp_rate = 8000;
    shape.audio = random.below(3) == 0;
    shape.bandwidth_hz = random.below(2) * 0.9 * shape.samp_rate;
    shape.transmits = random.below(2);
    shape.is_causal = random.below(2);
    shape.phase_noise_filters.resize(random.below(12),
                                     std::vector(1 + 2 * random.below(40), 0.1f));
    impairments unit(shape, { 0, 1e5, 300, 0.01, -20, {}, {} });
    for (int call = 0; call < 12; ++call) {
        if (random.below(3) == 0)
            unit.configure(
                { 1000 * (random.below(3) - 1), {}, {}, {}, {}, random.below(2) * 0.05, {} });
        const std::vector<sample> input(random.below(2) ? random.below(40) : random.below(5000),
                                        1);
        std::vector<sample> output(impairments::most_outputs(input.size()));
        const sample* in = input.data();
        sample* out = output.data();
        output.resize(unit.process(&in, input.size(), &out));
        for (const sample value : output)
            if (!(std::abs(value) < 100))
                return false;
    }
    return true;
}

} // namespace

int main(int count, char** arguments)
{
    const unsigned rounds = count > 1 ? std::atoi(arguments[1]) : 8;
    unsigned seed = 0;
    for (const std::string& name : instruction_sets()) {
        use_instruction_set(name);
        for (unsigned round = 0; round < rounds; ++round, ++seed) {
            if (!survives(seed) || !impairments_survive(seed)) {
                std::printf("wild samples with seed %u on %s\n", seed, name.c_str());
                return 1;
            }
        }
    }
    std::printf("%u channels ran clean\n", seed);
}
