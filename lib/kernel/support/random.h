// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Counter-based random numbers: sample n of a stream depends on its key and on n alone, so
// neither the vector width nor the cutting of the stream can change it. The keys are part of
// the samples of a seed, and must never change.

#include <array>
#include <cstdint>

namespace gr::fading::kernel {

// Threefry-2x32, 20 rounds: Salmon et al., "Parallel random numbers: as easy as 1, 2, 3".
constexpr std::uint32_t threefry_parity = 0x1BD11BDA;
constexpr int threefry_rotations[8] = { 13, 15, 26, 6, 17, 29, 16, 24 };

constexpr std::array<std::uint32_t, 3> threefry_keys(std::uint64_t key)
{
    const auto low = std::uint32_t(key), high = std::uint32_t(key >> 32);
    return { low, high, low ^ high ^ threefry_parity };
}

constexpr std::uint64_t threefry(std::uint64_t key, std::uint64_t counter)
{
    const auto keys = threefry_keys(key);
    std::uint32_t low = std::uint32_t(counter) + keys[0];
    std::uint32_t high = std::uint32_t(counter >> 32) + keys[1];
    for (int round = 0; round < 20; ++round) {
        const int bits = threefry_rotations[round % 8];
        low += high;
        high = ((high << bits) | (high >> (32 - bits))) ^ low;
        if (round % 4 == 3) {
            const int injection = round / 4 + 1;
            low += keys[injection % 3];
            high += keys[(injection + 1) % 3] + injection;
        }
    }
    return std::uint64_t(high) << 32 | low;
}

// Known answers published with Random123.
static_assert(threefry(0, 0) == 0x99ba4efe6b200159);
static_assert(threefry(0x0370734413198a2e, 0x85a308d3243f6a88) == 0x483df7a0c4923a9c);

//! Keys of the independent streams that one seed gives.
constexpr std::uint64_t noise_key(std::uint64_t seed, std::int64_t stream)
{
    return threefry(threefry(seed, 0), stream);
}

//! A direction had eight antennas at the most when these numbers were fixed.
constexpr std::int64_t noise_stream(int direction, int rx)
{
    return std::int64_t(rx / 8) << 40 | (std::int64_t(direction) * 8 + rx % 8);
}

constexpr std::uint64_t shadow_key(std::uint64_t seed) { return noise_key(seed, -1); }
constexpr std::uint64_t trajectory_key(std::uint64_t seed) { return noise_key(seed, -2); }
constexpr std::uint64_t phase_noise_key(std::uint64_t seed) { return noise_key(seed, -16); }
constexpr std::uint64_t impulse_key(std::uint64_t seed) { return noise_key(seed, -17); }

//! `epoch` is 0 for the paths that a channel starts with, and new for each later path.
constexpr std::uint64_t scatter_key(std::uint64_t seed, std::uint64_t epoch, int path, int link)
{
    return threefry(threefry(seed, epoch + 1), std::uint64_t(path) << 32 | link);
}

//! Uniform on [0, 1).
constexpr double uniform(std::uint64_t key, std::uint64_t counter)
{
    return double(threefry(key, counter) >> 11) * 0x1p-53;
}

} // namespace gr::fading::kernel
