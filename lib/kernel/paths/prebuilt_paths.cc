// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/paths/prebuilt_paths.h"

namespace gr::fading::kernel {
namespace {

// Such a model, as an inverse DFT is, must not start on the stream's thread.
bool starts_slowly(const state& wanted)
{
    for (int p = 0; p < wanted.path_count(); ++p)
        if (wanted.model_of(p)->process_bytes() > 1 << 14)
            return true;
    return false;
}

} // namespace

prebuilt_paths::prebuilt_paths(std::shared_ptr<const state> built_for, int links)
    : d_built_for(std::move(built_for))
{
    const state& wanted = *d_built_for;
    for (int p = 0; p < wanted.path_count(); ++p) {
        paths.emplace_back(wanted.model_of(p), links).index = p;
        paths.back().newest().start({ wanted.seed, wanted.epoch, p });
    }
}

double prebuilt_paths::bytes(const state& wanted, int links)
{
    double total = 0;
    for (int p = 0; p < wanted.path_count(); ++p)
        total += double(live_path::bytes(*wanted.model_of(p), links));
    return total;
}

bool prebuilt_paths::is_needed(const state& before, const state& after, const change& wanted)
{
    return needs_new_paths(before, after) || (wanted.reset && starts_slowly(after));
}

bool prebuilt_paths::are_interchangeable(const state& one, const state& other)
{
    if (one.path_count() != other.path_count())
        return false;
    for (int p = 0; p < one.path_count(); ++p)
        if (one.model_of(p) != other.model_of(p))
            return false;
    return (one.seed == other.seed && one.epoch == other.epoch) || !starts_slowly(one);
}

} // namespace gr::fading::kernel
