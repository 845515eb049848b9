// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// A large array of which little is usually written: only the pages that are touched take
// memory. It starts as zeros, so the type must be one for which those bytes are a value.

#include <sys/mman.h>

#include <memory>
#include <new>

namespace gr::fading::kernel {

struct unmapper {
    std::size_t bytes = 0;
    void operator()(void* start) const { munmap(start, bytes); }
};

template <class T>
using sparse_array = std::unique_ptr<T[], unmapper>;

template <class T>
sparse_array<T> sparse_zeros(std::size_t count)
{
    const std::size_t bytes = count * sizeof(T);
    void* start = mmap(nullptr,
                       bytes,
                       PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE,
                       -1,
                       0);
    if (start == MAP_FAILED)
        throw std::bad_alloc();
    madvise(start, bytes, MADV_NOHUGEPAGE); // or the first write would take 2 MiB
    return { static_cast<T*>(start), unmapper{ bytes } };
}

} // namespace gr::fading::kernel
