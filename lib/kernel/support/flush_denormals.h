// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Treats denormals as zero while the guard lives: on many processors they are a hundred times
// slower, and a decaying input is full of them. Every thread that makes samples must hold one,
// or the bits would depend on the thread.

#include <cstdint>
#if defined(__SSE2__)
#include <xmmintrin.h>
#endif

namespace gr::fading::kernel {

class flush_denormals
{
public:
    flush_denormals() : d_saved(read()) { write(d_saved | flush_bits); }
    ~flush_denormals() { write(d_saved); }
    flush_denormals(const flush_denormals&) = delete;

private:
#if defined(__SSE2__)
    static constexpr std::uint64_t flush_bits = 0x8040; // FTZ and DAZ
    static std::uint64_t read() { return _mm_getcsr(); }
    static void write(std::uint64_t bits) { _mm_setcsr(unsigned(bits)); }
#elif defined(__aarch64__)
    static constexpr std::uint64_t flush_bits = 1 << 24; // FZ
    static std::uint64_t read()
    {
        std::uint64_t bits;
        asm volatile("mrs %0, fpcr" : "=r"(bits));
        return bits;
    }
    static void write(std::uint64_t bits) { asm volatile("msr fpcr, %0" : : "r"(bits)); }
#else
    static constexpr std::uint64_t flush_bits = 0;
    static std::uint64_t read() { return 0; }
    static void write(std::uint64_t) {}
#endif
    std::uint64_t d_saved;
};

} // namespace gr::fading::kernel
