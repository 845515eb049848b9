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

prebuilt_paths::prebuilt_paths(const state& wanted, int links)
    : d_draw{ wanted.seed, wanted.epoch }
{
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

bool prebuilt_paths::suits(const state& wanted) const
{
    if (int(paths.size()) != wanted.path_count())
        return false;
    int p = 0;
    for (const live_path& each : paths)
        if (each.newest().source_model() != wanted.model_of(p++))
            return false;
    return d_draw == draw{ wanted.seed, wanted.epoch } || !starts_slowly(wanted);
}

} // namespace gr::fading::kernel
