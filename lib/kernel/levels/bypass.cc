// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/levels/bypass.h"

namespace gr::fading::kernel {
namespace {

// The weights are straight lines over so many parts of a ramp, or over so many samples.
constexpr double parts_of_ramp = 64, max_part_length = 256;
// Where the two nearly cancel, holding the power would mostly raise the noise.
constexpr double max_boost = 2;

} // namespace

void bypass::move_to(bool bypassed, timing when)
{
    if (progress.repeats(bypassed, when))
        return;
    // One that turns back keeps its summary, or its weights would jump.
    d_needs_channel = d_needs_channel || !progress.moves(when.start);
    d_start = when.start;
    progress.move_to(bypassed, when);
}

void bypass::see_channel(const channel_summary& channel)
{
    d_channel = channel;
    d_needs_channel = false;
}

// A sine and a cosine hold the power of independent signals. A mean gain is not independent of
// the input, so it is turned into phase with it on the way, and the sum is scaled.
bypass::weights bypass::weights_at(int rx, std::uint64_t position) const
{
    const double part = std::clamp(progress.at(position), 0.0, 1.0);
    const complex_double mean = rx < max_wires ? d_channel.mean_gains[rx] : 0;
    const complex_double channel = std::polar(falling(part), -std::arg(mean) * part);
    const double direct = rising(part);
    const double wanted =
        std::norm(channel) * std::max(d_channel.power, std::norm(mean)) + direct * direct;
    const double found = wanted + 2 * direct * (channel * mean).real();
    const double scale =
        found * max_boost * max_boost > wanted ? std::sqrt(wanted / found) : max_boost;
    return { sample(part == 0 ? 1 : scale * channel), float(scale * direct) };
}

void bypass::mix(
    int rx, const input& direct, std::uint64_t position, sample* out, int count) const
{
    const auto input_at = [&](int i) {
        return float(direct.backoff.at(direct.offset + i)) *
               (direct.samples ? direct.samples[i] : direct.constant);
    };
    const auto length =
        std::uint64_t(std::clamp(progress.length() / parts_of_ramp, 1.0, max_part_length));
    const std::uint64_t end = position + progress.remaining(position);
    int i = 0;
    while (i < count && position + i < end) {
        const std::uint64_t first = position + i - (position + i - d_start) % length;
        const std::uint64_t last = std::min(first + length, end);
        const weights from = weights_at(rx, first), to = weights_at(rx, last);
        for (; i < count && position + i < last; ++i) {
            const float part = float(position + i - first) / float(last - first);
            out[i] = (from.channel + part * (to.channel - from.channel)) * out[i] +
                     (from.input + part * (to.input - from.input)) * input_at(i);
        }
    }
    for (; i < count && progress.target() == 1; ++i)
        out[i] = input_at(i);
}

void bypass::serialize(archive& store)
{
    store(progress, d_channel.power);
    store.items(d_channel.mean_gains, store.format() >= 3 ? max_wires : 8);
    store(d_start, d_needs_channel);
}

} // namespace gr::fading::kernel
