// SPDX-License-Identifier: GPL-3.0-or-later
// Highway compiles this file, and the fragments it includes, once for each target.

#include "kernel/loops/routines.h"
#include "kernel/support/random.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "kernel/loops/routines_vector.cc"
#include <hwy/foreach_target.h> // must come before highway.h

#include <hwy/contrib/math/math-inl.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace gr::fading::kernel {
namespace HWY_NAMESPACE {

// The loops need two or more lanes, and a vector size known when compiling.
#if HWY_TARGET == HWY_SCALAR || HWY_HAVE_SCALABLE ||                                           \
    (HWY_ARCH_ARM && HWY_TARGET == HWY_SVE_256) ||                                             \
    (HWY_ARCH_ARM && HWY_TARGET == HWY_SVE2_128) || !HWY_HAVE_FLOAT64

const routines* table() { return nullptr; }

#else

#include "vector/lanes.inc"

#include "vector/apply.inc"
#include "vector/generate.inc"
#include "vector/impair.inc"
#include "vector/noise.inc"
#include "vector/transform.inc"

const routines* table()
{
    static const routines loops{ gaussian,    filter,       resample,    add_tone,
                                 expand,      oversample,   combine,     add_noise,
                                 multiply_by, count_beyond, add_filter,  make_twiddles,
                                 transform,   convolve,     interpolate, filter_real,
                                 phasors };
    return &loops;
}

#endif

} // namespace HWY_NAMESPACE
} // namespace gr::fading::kernel
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace gr::fading::kernel {

HWY_EXPORT(table);

const routines* vector_routines() { return HWY_DYNAMIC_DISPATCH(table)(); }

} // namespace gr::fading::kernel
#endif
