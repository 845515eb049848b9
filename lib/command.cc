// SPDX-License-Identifier: GPL-3.0-or-later
#include "command.h"

#include "kernel/support/check.h"
#include "kernel/support/setting_rows.h"
#include "pmt_values.h"

#include <utility>

namespace gr::fading {
namespace {

using kernel::change;
using kernel::setting;
using pmt::pmt_t;
using entries = std::map<std::string, pmt_t>;

// Lower-case letters and digits; empty unless the value is text.
std::string key_of(const pmt_t& value)
{
    std::string key;
    for (const unsigned char letter : pmt::is_symbol(value) ? pmt::symbol_to_string(value) : "")
        if (letter < 128 && std::isalnum(letter))
            key += char(std::tolower(letter));
    return key;
}

kernel::profile_ptr scaled(const kernel::profile& unit, double spread_s)
{
    auto made = std::make_shared<kernel::profile>(unit);
    for (kernel::path& each : made->paths)
        each.delay_s *= kernel::row::delay_spread_s().checked(spread_s);
    return made;
}

kernel::profile_ptr rayleigh_paths(const std::vector<double>& delays_s)
{
    kernel::check_range("the number of paths", double(delays_s.size()), 1, kernel::max_paths);
    auto made = std::make_shared<kernel::profile>();
    made->paths.resize(delays_s.size());
    for (std::size_t p = 0; p < delays_s.size(); ++p)
        made->paths[p].delay_s = delays_s[p];
    return made;
}

// What is not among the presets has to be designed.
change design(const entries& wanted, const presets& named)
{
    if (!named.design)
        throw std::invalid_argument(wanted.begin()->first + " " +
                                    quoted(wanted.begin()->second) +
                                    " is not one that this block knows");
    pmt_t dict = pmt::make_dict();
    for (const auto& [key, value] : wanted)
        dict = pmt::dict_add(dict, pmt::intern(key), value);
    return named.design(dict);
}

kernel::profile_ptr
find_profile(const pmt_t& value, std::optional<double> spread_s, const presets& named)
{
    const std::string key = key_of(value);
    const bool is_scalable = named.scalable_profiles.count(key);
    if (!is_scalable && !named.profiles.count(key)) {
        entries wanted{ { "profile", value } };
        if (spread_s)
            wanted["delay_spread_s"] = pmt::from_double(*spread_s);
        try {
            return design(wanted, named).profile;
        } catch (const std::runtime_error& error) {
            const std::string cause = error.what();
            if (cause.rfind("unknown profile", 0) != 0)
                throw;
            throw std::invalid_argument("profile " + quoted(value) +
                                        " is not one that this block knows" +
                                        cause.substr(std::min(cause.size(), cause.rfind(';'))));
        }
    }
    if (is_scalable != bool(spread_s))
        throw std::invalid_argument("profile " + quoted(value) +
                                    (is_scalable ? " needs" : " takes no") + " delay_spread_s");
    return is_scalable ? scaled(*named.scalable_profiles.at(key), *spread_s)
                       : named.profiles.at(key);
}

entries entries_of(const pmt_t& command)
{
    if (pmt::is_symbol(command)) {
        const std::string word = pmt::symbol_to_string(command);
        if (word == "freeze" || word == "resume")
            return { { "frozen", pmt::from_bool(word == "freeze") } };
        if (word == "reset" || word == "redraw" || word == "measure_input")
            return { { word, pmt::PMT_T } };
    }
    return named_values(command);
}

void check_key(const std::string& key)
{
    const setting* found = kernel::find_setting(key);
    if (found && found->life != setting::lives::fixed)
        return;
    if (found)
        throw std::invalid_argument(key + " is fixed when a block is built");
    std::string known;
    for (const setting& row : kernel::setting_table())
        if (row.life != setting::lives::fixed)
            known += (known.empty() ? "" : ", ") + std::string(row.name);
    throw std::invalid_argument("unknown key " + quoted(pmt::intern(key)) +
                                "; a command takes " + known);
}

change parse_change(const pmt_t& command, const presets& named)
{
    const entries given = entries_of(command);
    for (const auto& entry : given)
        check_key(entry.first);
    const auto value_of = [&](const char* key) {
        return given.count(key) ? given.at(key) : pmt_t();
    };

    change wanted;
    for (const auto& [row, member] : kernel::number_members())
        if (const pmt_t value = value_of(row->name))
            wanted.*member =
                row->none && is_none(value) ? *row->none : parse_number(row->name, value);
    for (const auto& [key, flag] : { std::pair("reset", &wanted.reset),
                                     std::pair("redraw", &wanted.redraw),
                                     std::pair("measure_input", &wanted.measure_input) })
        if (const pmt_t value = value_of(key))
            *flag = pmt::is_null(value) || parse_flag(key, value);
    if (const pmt_t value = value_of("at_sample"))
        wanted.at_sample = parse_whole("at_sample", value, false);
    if (const pmt_t value = value_of("seed"))
        wanted.seed = is_none(value) ? design({ { "seed", pmt::PMT_NIL } }, named).seed
                                     : parse_whole("seed", value, true);
    for (const auto& [key, flag] : { std::pair("frozen", &wanted.frozen),
                                     std::pair("bypassed", &wanted.bypassed),
                                     std::pair("random_los_phase", &wanted.random_los_phase) })
        if (const pmt_t value = value_of(key))
            *flag = parse_flag(key, value);
    if (const pmt_t value = value_of("powers_db"))
        wanted.powers_db = parse_numbers("powers_db", value);
    if (const pmt_t value = value_of("model"))
        wanted.model = design({ { "model", value } }, named).model;
    if (const pmt_t value = value_of("correlation"))
        wanted.mixing = named.correlations.count(key_of(value))
                            ? named.correlations.at(key_of(value))
                            : design({ { "correlation", value } }, named).mixing;

    std::optional<double> spread_s;
    if (const pmt_t value = value_of("delay_spread_s"); value && !is_none(value))
        spread_s = parse_number("delay_spread_s", value);
    if (const pmt_t value = value_of("profile"))
        wanted.profile = find_profile(value, spread_s, named);
    else if (spread_s)
        throw std::invalid_argument("delay_spread_s goes with profile");
    if (const pmt_t value = value_of("delays_s")) {
        wanted.delays_s = parse_numbers("delays_s", value);
        if (wanted.powers_db && !wanted.profile)
            wanted.profile = rayleigh_paths(*std::exchange(wanted.delays_s, std::nullopt));
    }
    return wanted;
}

} // namespace

std::vector<change> parse_command(const pmt_t& command, const presets& named)
{
    if (!command)
        throw std::invalid_argument("a command must not be empty");
    auto items = is_keyed(command) ? std::nullopt : items_of(command);
    // A key and its value, unless that is a dict of one entry, which looks the same.
    if (items && items->size() == 2 && pmt::is_symbol(items->front()) &&
        !(pmt::is_pair(command) && is_keyed(pmt::cdr(command))))
        return { parse_change(pmt::cons(items->front(), items->back()), named) };
    if (!items || items->empty() || !pmt::is_pair(items->front()))
        items = { command };
    std::vector<change> changes;
    for (const pmt_t& each : *items)
        changes.push_back(parse_change(each, named));
    return changes;
}

void obey_command(kernel::channel& channel,
                  const pmt::pmt_t& command,
                  const presets& named,
                  std::optional<tag_place> tag)
{
    std::vector<kernel::change> changes = parse_command(command, named);
    for (kernel::change& wanted : changes) {
        if (!tag || wanted.at_sample || wanted.at_s)
            continue;
        // The kernel makes every change later by the batches' part of the latency.
        wanted.at_sample =
            tag->input_sample +
            (tag->moves_with_signal ? channel.latency() - channel.batch_latency() : 0);
    }
    channel.schedule(changes, false);
}

} // namespace gr::fading
