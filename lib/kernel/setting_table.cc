// SPDX-License-Identifier: GPL-3.0-or-later
#include "check.h"

#include <gnuradio/fading/kernel/setting_table.h>

#include <algorithm>

namespace gr::fading::kernel {
namespace {

// The words that settings.def is written in.
struct vocabulary : setting {
    static constexpr std::nullopt_t never = std::nullopt;
    static bounds from(double low, double high) { return { low, high, false }; }
    static bounds of_rate(double low, double high) { return { low, high, true }; }
    static bounds any() { return from(-infinity, infinity); }

    static std::vector<setting> rows()
    {
#define FADING_NUMBER(name, type, initial, none, range, ...)                                   \
    { #name, kinds::number, lives::live, range, none, __VA_ARGS__ },
#define FADING_OTHER(name, kind, life, range, ...)                                             \
    { #name, kinds::kind, lives::life, range, never, __VA_ARGS__ },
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
    static const std::vector<setting> table = vocabulary::rows();
    return table;
}

const setting* find_setting(std::string_view name)
{
    const auto& table = setting_table();
    const auto found = std::find_if(
        table.begin(), table.end(), [&](const setting& row) { return row.name == name; });
    return found == table.end() ? nullptr : &*found;
}

std::optional<double> change::* number_member(const setting& row)
{
    static const std::pair<std::string_view, std::optional<double> change::*> members[] = {
#define FADING_NUMBER(name, ...) { #name, &change::name },
#include <gnuradio/fading/kernel/settings.def>
        { "k_factor", &change::k_factor },
        { "los_doppler_ratio", &change::los_doppler_ratio },
        { "ramp_s", &change::ramp_s },
        { "at_s", &change::at_s },
    };
    for (const auto& [name, member] : members)
        if (name == row.name)
            return member;
    return nullptr;
}

} // namespace gr::fading::kernel
