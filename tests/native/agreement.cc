// SPDX-License-Identifier: GPL-3.0-or-later
// Every vector path against the plain one, on random channels and changes. It needs no Python,
// so it can run for another processor under an emulator.

#include "random_channels.h"

#include <gnuradio/fading/kernel/instruction_set.h>

#include <cstdio>

using namespace fading_test;

namespace {

constexpr int count = 6000, seeds = 24;
constexpr double most_error_db = -90; // some hundreds of float roundings

std::vector<sample> output_of(const std::string& set, unsigned seed, int& transformed)
{
    use_instruction_set(set);
    random_channels random(seed);
    const layout shape = random.shape();
    channel kernel(shape, random.first());
    transformed += kernel.transform_size() > 0;
    for (int k = 0; k < 6; ++k) {
        change wanted = random.next(shape);
        wanted.at_sample = count / 2 + random.below(count / 2);
        kernel.configure(wanted);
    }
    std::vector<sample> input(count), output(count * shape.n_rx);
    for (sample& each : input)
        each = { float(random.uniform() - 0.5), float(random.uniform() - 0.5) };
    const std::vector<const sample*> in(shape.n_tx, input.data());
    std::vector<sample*> out;
    for (int rx = 0; rx < shape.n_rx; ++rx)
        out.push_back(&output[rx * count]);
    kernel.process(in.data(), out.data(), count);
    return output;
}

} // namespace

int main()
{
    bool agrees = instruction_sets().size() > 1;
    for (const std::string& set : instruction_sets()) {
        double worst = 0;
        int transformed = 0, unused = 0;
        for (unsigned seed = 0; set != "plain" && seed < seeds; ++seed) {
            const auto found = output_of(set, seed, transformed),
                       wanted = output_of("plain", seed, unused);
            double error = 0;
            for (std::size_t i = 0; i < found.size(); ++i)
                error += std::norm(found[i] - wanted[i]) / double(found.size());
            worst = error <= worst ? worst : error; // NaN too
            agrees = agrees && error < std::pow(10, most_error_db / 10);
        }
        if (set != "plain")
            std::printf("%s: %d channels, %d with transforms, at worst %.0f dB from plain\n",
                        set.c_str(),
                        seeds,
                        transformed,
                        10 * std::log10(worst));
    }
    return agrees ? 0 : 1;
}
