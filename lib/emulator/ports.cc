// SPDX-License-Identifier: GPL-3.0-or-later
#include "emulator/ports.h"

#include <cstring>

namespace gr::fading::emulator {
namespace {

constexpr sample_count level_samples = 1 << 16;
constexpr std::size_t level_pieces = 256;

struct contents {
    bool is_silent, is_finite;
};

// By their bits, in one pass that the compiler can put in vectors.
contents examine(const piece& samples)
{
    constexpr std::uint32_t sign = 0x8000'0000, exponent = 0x7f80'0000, unit = 0x0080'0000;
    const char* bytes = reinterpret_cast<const char*>(samples.data.get());
    std::uint32_t any = 0, carries = 0;
    for (sample_count i = 0, parts = 2 * samples.count; i < parts; ++i) {
        std::uint32_t bits;
        std::memcpy(&bits, bytes + i * sizeof bits, sizeof bits);
        any |= bits;
        carries |= (bits & exponent) + unit;
    }
    return { (any & ~sign) == 0, (carries & sign) == 0 };
}

} // namespace

bool port::has_lost_its_peer()
{
    const int departures = d_endpoint.departures();
    if (std::exchange(d_departures, departures) == departures)
        return false;
    is_live = false;
    return true;
}

input_port::input_port(std::shared_ptr<inlet> from, int antenna, bool starts_live, warner warn)
    : port(*from, starts_live), source(from), d_antenna(antenna), d_warn(std::move(warn))
{
}

sample_count input_port::used() const
{
    sample_count slowest = d_links.empty() ? d_end : d_links[0]->input_used();
    for (const link* each : d_links)
        slowest = std::min(slowest, each->input_used());
    return slowest;
}

void input_port::read_until(sample_count position)
{
    for (std::optional<chunk> next; d_end < position && (next = source->read());)
        push(*next);
}

void input_port::push(const chunk& next)
{
    pad_until(d_end + next.gap);
    const contents found = examine(next.samples);
    if (found.is_silent)
        return hand_on({ nullptr, next.samples.count }, next.tags);
    piece samples = found.is_finite ? next.samples : made_finite(next.samples);
    remember(samples);
    const auto listeners = std::count_if(
        d_links.begin(), d_links.end(), [](const link* each) { return each->is_listened_to; });
    if (listeners > 1)
        samples.shared =
            std::make_shared<kernel::shared_input>(samples.data.get(), samples.count);
    hand_on(samples, next.tags);
}

void input_port::pad_until(sample_count position)
{
    if (position > d_end)
        hand_on({ nullptr, position - d_end }, {});
}

void input_port::hand_on(const piece& samples, const std::vector<tag>& tags)
{
    for (link* each : d_links)
        each->push(d_antenna, samples, tags);
    d_end += samples.count;
}

// One sender's NaN would wipe out the sum at every node that hears it.
piece input_port::made_finite(const piece& samples)
{
    if (d_not_finite == 0)
        d_warn(source->description() +
               " sent samples that are not finite; they count as zeros");
    const buffer made = allocate(samples.count);
    const sample* first = samples.data.get();
    std::transform(first, first + samples.count, made.get(), [&](sample each) {
        const bool is_finite = std::isfinite(each.real()) && std::isfinite(each.imag());
        d_not_finite += !is_finite;
        return is_finite ? each : sample();
    });
    return { made, samples.count };
}

void input_port::remember(const piece& samples)
{
    d_latest_samples += samples.count;
    d_latest.push_back(samples);
    while (d_latest.size() > level_pieces ||
           d_latest_samples - d_latest.front().count >= level_samples) {
        d_latest_samples -= d_latest.front().count;
        d_latest.pop_front();
    }
}

output_port::output_port(std::shared_ptr<outlet> to, bool starts_live)
    : port(*to, starts_live), sink(to)
{
}

} // namespace gr::fading::emulator
