// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/impairments/interpolator.h"

#include "kernel/delays/kaiser.h"

#include <map>
#include <mutex>

namespace gr::fading::kernel {
namespace {

// At the band's edge, the ripple and the image can add up to 6 dB less than this.
constexpr kaiser_window sinc_window{ 64 };

double windowed_sinc(double distance, int half_taps)
{
    const double angle = two_pi / 2 * distance;
    return (angle == 0 ? 1 : std::sin(angle) / angle) * sinc_window.at(distance / half_taps);
}

// A design takes longer than a short trial, so each is kept.
const std::vector<sliding_weight>& sinc_weights(int half_taps)
{
    static std::mutex mutex;
    static std::map<int, std::vector<sliding_weight>> designs;
    const std::scoped_lock lock(mutex);
    std::vector<sliding_weight>& weights = designs[half_taps];
    if (!weights.empty())
        return weights;
    for (int phase = 0; phase < sample_clock::phases; ++phase) {
        for (int tap = 1 - half_taps; tap <= half_taps; ++tap) {
            const auto weight = [&](double of_phase) {
                return windowed_sinc(tap - of_phase / sample_clock::phases, half_taps);
            };
            const double start = weight(phase);
            weights.push_back({ float(start), float(weight(phase + 1) - start) });
        }
    }
    return weights;
}

} // namespace

interpolator::interpolator(int antennas, double band)
    : d_half_taps(int(std::ceil(sinc_window.length(1 - band) / 2))),
      d_weights(sinc_weights(d_half_taps)),
      d_history(antennas, std::vector<sample>(kept() + most_appended + long_padding))
{
}

void interpolator::append(int count)
{
    for (std::vector<sample>& each : d_history)
        std::copy_n(&each[d_appended], kept(), each.begin());
    d_end += d_appended = count;
}

const sample* interpolator::at(std::int64_t input, int antenna) const
{
    return &d_history[antenna][kept() + d_appended + (input - d_end)];
}

void interpolator::copy(std::int64_t input, int antenna, sample* out, int count) const
{
    std::copy_n(at(input, antenna), count, out);
}

void interpolator::read(const sample_clock::run& from,
                        int antenna,
                        sample* out,
                        int count) const
{
    d_loops.interpolate(at(from.input + 1 - d_half_taps, antenna),
                        &d_weights[from.phase * 2 * d_half_taps],
                        2 * d_half_taps,
                        from.part,
                        from.done,
                        out,
                        count);
}

} // namespace gr::fading::kernel
