// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/support/check.h"

#include <gnuradio/fading/kernel/setting_table.h>

#include <algorithm>

namespace gr::fading::kernel {
namespace {

// The names that the rows of settings.def use.
struct row_syntax : setting {
    static constexpr std::nullopt_t never = std::nullopt;
    static bounds from(double low, double high) { return { low, high, false }; }
    static bounds of_rate(double low, double high) { return { low, high, true }; }
    static bounds any() { return from(-infinity, infinity); }

    static std::vector<setting> rows()
    {
#define FADING_NUMBER(name, type, initial, none, range, scope, ...)                            \
    { #name, kinds::number, lives::live, range, none, __VA_ARGS__, scopes::scope },
#define FADING_OTHER(name, kind, life, range, scope, ...)                                      \
    { #name, kinds::kind, lives::life, range, never, __VA_ARGS__, scopes::scope },
        return {
#include <gnuradio/fading/kernel/settings.def>
        };
    }
};

} // namespace

double setting::checked(double value, double samp_rate) const
{
    if (none == value)
        return value;
    const double scale = range.of_rate ? samp_rate : 1;
    const char* why = range.of_rate && range.high == 0.5 ? " (half of samp_rate)" : "";
    return check_range(name, value, range.low * scale, range.high * scale, why);
}

const std::vector<setting>& setting_table()
{
    static const std::vector<setting> table = row_syntax::rows();
    return table;
}

const setting* find_setting(std::string_view name)
{
    const auto& table = setting_table();
    const auto found = std::find_if(
        table.begin(), table.end(), [&](const setting& row) { return row.name == name; });
    return found == table.end() ? nullptr : &*found;
}

const std::vector<number_member>& number_members()
{
#define MEMBER(name) { find_setting(#name), &change::name },
#define FADING_NUMBER(name, ...) MEMBER(name)
    static const std::vector<number_member> members = {
#include <gnuradio/fading/kernel/settings.def>
        MEMBER(k_factor) MEMBER(los_doppler_ratio) MEMBER(ramp_s) MEMBER(at_s)
    };
    return members;
}

} // namespace gr::fading::kernel
