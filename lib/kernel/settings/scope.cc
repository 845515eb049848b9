// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/settings/scope.h"

#include <algorithm>

namespace gr::fading::kernel {
namespace {

// A change with a member for every row that is not fixed, under the row's name.
struct change_by_name : change {
    explicit change_by_name(const change& wanted) : change(wanted) {}
    mixing_ptr& correlation = mixing;
    std::optional<double> delay_spread_s; // it is in the profile by now
};

// Calls visit(scope, member). A row that has no member does not compile.
template <class Change, class Visit>
void for_settings(Change& all, Visit visit)
{
#define FADING_NUMBER(name, type, initial, none, range, reach, ...)                            \
    visit(scope::reach, all.name);
#define FADING_OTHER(name, kind, life, range, reach, ...)                                      \
    if constexpr (setting::lives::life != setting::lives::fixed)                               \
        visit(scope::reach, all.name);
#include <gnuradio/fading/kernel/settings.def>
}

template <class Predicate>
change without(const change& wanted, Predicate is_dropped)
{
    change_by_name all(wanted);
    for_settings(all, [&](scope reach, auto& member) {
        if (is_dropped(reach))
            member = {};
    });
    return all;
}

} // namespace

scope scope_of(const change& wanted)
{
    const change_by_name all(wanted);
    scope widest = scope::noise;
    for_settings(all, [&](scope reach, const auto& member) {
        if (member)
            widest = std::max(widest, reach);
    });
    return widest;
}

change shared_part(const change& wanted)
{
    return without(wanted, [](scope reach) { return reach == scope::noise; });
}

change own_part(const change& wanted)
{
    return without(wanted, [](scope reach) { return reach > scope::noise; });
}

bool has_own_part(const change& wanted)
{
    const change_by_name all(wanted);
    bool found = false;
    for_settings(all, [&](scope reach, const auto& member) {
        found = found || (member && reach == scope::noise);
    });
    return found;
}

void copy_own_settings(const settings& from, settings& to)
{
#define FADING_NUMBER(name, type, initial, none, range, reach, ...)                            \
    if (scope::reach == scope::noise)                                                          \
        to.name = from.name;
#include <gnuradio/fading/kernel/settings.def>
}

} // namespace gr::fading::kernel
