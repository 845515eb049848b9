// SPDX-License-Identifier: GPL-3.0-or-later
#include "command.h"

#include "kernel/check.h"

#include <gnuradio/fading/kernel/setting_table.h>

#include <cmath>

namespace gr::fading {
namespace {

using kernel::change;
using pmt::pmt_t;

// Short, and on one line, whatever the sender put in it.
std::string quoted(const pmt_t& value)
{
    const bool simple = pmt::is_symbol(value) || pmt::is_number(value) || pmt::is_bool(value) ||
                        pmt::is_null(value);
    if (!simple)
        return "a container";
    std::string text = pmt::write_string(value).substr(0, 60);
    for (char& letter : text)
        letter = letter >= ' ' && letter <= '~' ? letter : '?';
    return "'" + text + "'";
}

[[noreturn]] void wrong_type(const std::string& name, const char* kind, const pmt_t& value)
{
    throw std::invalid_argument(name + " must be " + kind + ", got " + quoted(value));
}

bool parse_flag(const std::string& name, const pmt_t& value)
{
    if (pmt::is_bool(value))
        return pmt::to_bool(value);
    if (pmt::is_integer(value) && (pmt::to_long(value) == 0 || pmt::to_long(value) == 1))
        return pmt::to_long(value) == 1; // as GNU Radio's buttons send
    wrong_type(name, "true or false", value);
}

std::uint64_t parse_whole(const std::string& name, const pmt_t& value, bool is_signed)
{
    if (pmt::is_uint64(value))
        return pmt::to_uint64(value);
    if (pmt::is_integer(value) && (is_signed || pmt::to_long(value) >= 0))
        return std::uint64_t(pmt::to_long(value));
    const double number = parse_number(name, value);
    if (!(number >= 0 && number <= 0x1p53 && number == std::floor(number)))
        wrong_type(name, "a whole number from 0", value);
    return std::uint64_t(number);
}

std::vector<double> parse_numbers(const std::string& name, const pmt_t& value)
{
    const auto widened = [](const auto& values) {
        return std::vector<double>(values.begin(), values.end());
    };
    if (pmt::is_f64vector(value))
        return pmt::f64vector_elements(value);
    if (pmt::is_f32vector(value))
        return widened(pmt::f32vector_elements(value));
    if (pmt::is_s32vector(value))
        return widened(pmt::s32vector_elements(value));
    if (!pmt::is_vector(value) && !pmt::is_tuple(value))
        wrong_type(name, "a vector of real numbers", value);
    const pmt_t items = pmt::to_tuple(value);
    std::vector<double> numbers;
    for (std::size_t i = 0; i < pmt::length(items); ++i)
        numbers.push_back(parse_number(name, pmt::tuple_ref(items, i)));
    return numbers;
}

std::string parse_name(const std::string& name, const pmt_t& value)
{
    if (!pmt::is_symbol(value))
        wrong_type(name, "a name", value);
    std::string key;
    for (const unsigned char letter : pmt::symbol_to_string(value))
        if (letter < 128 && std::isalnum(letter))
            key += char(std::tolower(letter));
    return key;
}

kernel::profile_ptr
find_profile(const pmt_t& name, std::optional<double> spread_s, const presets& named)
{
    const std::string key = parse_name("profile", name);
    const auto& kind = spread_s ? named.scalable_profiles : named.profiles;
    if (!kind.count(key)) {
        const char* cause = named.scalable_profiles.count(key) ? " needs delay_spread_s"
                            : named.profiles.count(key) ? " takes no delay_spread_s"
                                                        : " is not one that this block knows";
        throw std::invalid_argument("profile " + quoted(name) + cause);
    }
    if (!spread_s)
        return kind.at(key);
    kernel::check_range("delay_spread_s", *spread_s, 0, 1);
    auto scaled = std::make_shared<kernel::profile>(*kind.at(key));
    for (kernel::path& each : scaled->paths)
        each.delay_s *= *spread_s;
    return scaled;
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

std::map<std::string, pmt_t> entries_of(const pmt_t& command)
{
    if (pmt::is_symbol(command)) {
        const std::string word = pmt::symbol_to_string(command);
        if (word == "freeze" || word == "resume")
            return { { "frozen", pmt::from_bool(word == "freeze") } };
        if (word == "reset" || word == "measure_input")
            return { { word, pmt::PMT_T } };
    }
    // A dict is a list of pairs and passes is_pair too, so the head tells them apart.
    if (pmt::is_pair(command) && pmt::is_symbol(pmt::car(command)))
        return { { pmt::symbol_to_string(pmt::car(command)), pmt::cdr(command) } };
    std::map<std::string, pmt_t> entries;
    for (pmt_t rest = command; !pmt::is_null(rest); rest = pmt::cdr(rest)) {
        if (!pmt::is_pair(rest) || !pmt::is_pair(pmt::car(rest)) ||
            !pmt::is_symbol(pmt::caar(rest)))
            wrong_type("a command", "a dict or a pair keyed by argument name", command);
        entries.emplace(pmt::symbol_to_string(pmt::caar(rest)), pmt::cdar(rest));
    }
    return entries;
}

[[noreturn]] void unknown_key(const std::string& key)
{
    std::string known;
    for (const kernel::setting& row : kernel::setting_table())
        if (row.life != kernel::setting::lives::fixed)
            known += (known.empty() ? "" : ", ") + std::string(row.name);
    throw std::invalid_argument("unknown key " + quoted(pmt::intern(key)) +
                                "; a command takes " + known);
}

} // namespace

double parse_number(const std::string& name, const pmt_t& value)
{
    if (pmt::is_uint64(value)) // to_double throws on these
        return double(pmt::to_uint64(value));
    if (pmt::is_integer(value) || pmt::is_real(value))
        return pmt::to_double(value);
    wrong_type(name, "a real number", value);
}

change parse_command(const pmt_t& command, const presets& named)
{
    if (!command)
        throw std::invalid_argument("a command must not be empty");
    change wanted;
    pmt_t profile_name;
    std::optional<double> spread_s;
    for (const auto& [key, value] : entries_of(command)) {
        const kernel::setting* row = kernel::find_setting(key);
        if (const auto member = row ? kernel::number_member(*row) : nullptr)
            wanted.*member =
                row->none && pmt::is_null(value) ? *row->none : parse_number(key, value);
        else if (key == "at_sample")
            wanted.at_sample = parse_whole(key, value, false);
        else if (key == "seed")
            wanted.seed = parse_whole(key, value, true);
        else if (key == "frozen")
            wanted.frozen = parse_flag(key, value);
        else if (key == "reset")
            wanted.reset = pmt::is_null(value) || parse_flag(key, value);
        else if (key == "measure_input")
            wanted.measure_input = pmt::is_null(value) || parse_flag(key, value);
        else if (key == "powers_db")
            wanted.powers_db = parse_numbers(key, value);
        else if (key == "delays_s")
            wanted.profile = rayleigh_paths(parse_numbers(key, value));
        else if (key == "profile")
            profile_name = value;
        else if (key == "delay_spread_s")
            spread_s = parse_number(key, value);
        else if (key == "correlation" && named.correlations.count(parse_name(key, value)))
            wanted.mixing = named.correlations.at(parse_name(key, value));
        else if (key == "correlation")
            wrong_type(key, "a level that this block knows", value);
        else
            unknown_key(key);
    }
    if (wanted.profile && (profile_name || !wanted.powers_db))
        throw std::invalid_argument("delays_s goes with powers_db, and without profile");
    if (spread_s && !profile_name)
        throw std::invalid_argument("delay_spread_s goes with profile");
    if (profile_name)
        wanted.profile = find_profile(profile_name, spread_s, named);
    return wanted;
}

} // namespace gr::fading
