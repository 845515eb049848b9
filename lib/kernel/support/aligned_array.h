// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Arrays aligned for the widest vectors. Making one allocates, and may throw std::bad_alloc.

#include <hwy/aligned_allocator.h>

#include <algorithm>
#include <new>

namespace gr::fading::kernel {

template <class T>
using aligned_array = hwy::AlignedFreeUniquePtr<T[]>;

template <class T>
aligned_array<T> aligned_zeros(std::size_t count)
{
    aligned_array<T> made = hwy::AllocateAligned<T>(count);
    if (!made)
        throw std::bad_alloc();
    std::fill_n(made.get(), count, T());
    return made;
}

} // namespace gr::fading::kernel
