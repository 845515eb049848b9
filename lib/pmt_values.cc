// SPDX-License-Identifier: GPL-3.0-or-later
#include "pmt_values.h"

#include <algorithm>
#include <charconv>
#include <cmath>

namespace gr::fading {
namespace {

using pmt::pmt_t;

// Lower case and trimmed; empty unless the value is text.
std::string text_of(const pmt_t& value)
{
    std::string text = pmt::is_symbol(value) ? pmt::symbol_to_string(value) : "";
    text.erase(text.find_last_not_of(" \t\r\n") + 1);
    text.erase(0, text.find_first_not_of(" \t\r\n+"));
    for (char& letter : text)
        letter = letter >= 'A' && letter <= 'Z' ? char(letter - 'A' + 'a') : letter;
    return text;
}

template <class Number>
std::optional<Number> spelt(std::string_view text)
{
    Number number;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || end != text.data() + text.size())
        return std::nullopt;
    return number;
}

std::optional<double> number_in(const pmt_t& value)
{
    if (pmt::is_uint64(value)) // to_double throws on these
        return double(pmt::to_uint64(value));
    if (pmt::is_integer(value) || pmt::is_real(value))
        return pmt::to_double(value);
    return spelt<double>(text_of(value));
}

// "0, -3" or "[0, -3]"
std::vector<pmt_t> words_in(std::string text)
{
    std::vector<pmt_t> words;
    if (text.size() >= 2 && (text.front() == '[' || text.front() == '('))
        text = text.substr(1, text.size() - 2);
    for (std::size_t first = 0, end = 0; end != std::string::npos; first = end + 1) {
        end = text.find(',', first);
        words.push_back(pmt::intern(text.substr(first, end - first)));
    }
    return words;
}

template <class Element>
std::vector<pmt_t> boxed(const std::vector<Element>& elements)
{
    std::vector<pmt_t> items;
    for (const Element& each : elements) {
        if constexpr (std::is_integral_v<Element>)
            items.push_back(pmt::from_long(long(each)));
        else if constexpr (std::is_floating_point_v<Element>)
            items.push_back(pmt::from_double(each));
        else
            items.push_back(pmt::from_complex(each.real(), each.imag()));
    }
    return items;
}

} // namespace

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

void wrong_type(const std::string& name, const char* kind, const pmt_t& value)
{
    throw std::invalid_argument(name + " must be " + kind + ", got " + quoted(value));
}

bool is_none(const pmt_t& value) { return pmt::is_null(value) || text_of(value) == "none"; }

double parse_number(const std::string& name, const pmt_t& value)
{
    if (const auto number = number_in(value))
        return *number;
    wrong_type(name, "a real number", value);
}

bool parse_flag(const std::string& name, const pmt_t& value)
{
    if (pmt::is_bool(value))
        return pmt::to_bool(value);
    const std::string text = text_of(value);
    const auto number = number_in(value); // as GNU Radio's buttons send
    if (number != 0 && number != 1 && text != "false" && text != "true")
        wrong_type(name, "true or false", value);
    return number == 1 || text == "true";
}

std::uint64_t parse_whole(const std::string& name, const pmt_t& value, bool is_signed)
{
    if (pmt::is_uint64(value))
        return pmt::to_uint64(value);
    const auto exact =
        pmt::is_integer(value) ? pmt::to_long(value) : spelt<long>(text_of(value));
    if (exact && (is_signed || *exact >= 0))
        return std::uint64_t(*exact);
    const double number = parse_number(name, value);
    if (!(number >= 0 && number <= 0x1p53 && number == std::floor(number)))
        wrong_type(name, "a whole number from 0", value);
    return std::uint64_t(number);
}

std::vector<double> parse_numbers(const std::string& name, const pmt_t& value)
{
    const auto items = pmt::is_symbol(value) ? words_in(text_of(value)) : items_of(value);
    std::vector<double> numbers;
    for (const pmt_t& each : items.value_or(std::vector{ value }))
        numbers.push_back(parse_number(name, each));
    return numbers;
}

std::optional<std::vector<pmt_t>> items_of(const pmt_t& value)
{
#define UNIFORM(kind)                                                                          \
    if (pmt::is_##kind##vector(value))                                                         \
        return boxed(pmt::kind##vector_elements(value));
    UNIFORM(f64)
    UNIFORM(f32)
    UNIFORM(c64)
    UNIFORM(c32)
    UNIFORM(s64)
    UNIFORM(s32)
    UNIFORM(s16)
    UNIFORM(s8)
    UNIFORM(u64)
    UNIFORM(u32)
    UNIFORM(u16)
    UNIFORM(u8)

    std::vector<pmt_t> items;
    if (pmt::is_vector(value) || pmt::is_tuple(value)) {
        const pmt_t tuple = pmt::to_tuple(value);
        for (std::size_t i = 0; i < pmt::length(tuple); ++i)
            items.push_back(pmt::tuple_ref(tuple, i));
        return items;
    }
    pmt_t rest = value;
    for (; pmt::is_pair(rest); rest = pmt::cdr(rest))
        items.push_back(pmt::car(rest));
    if (items.empty() || !pmt::is_null(rest))
        return std::nullopt;
    return items;
}

bool is_keyed(const pmt_t& value)
{
    const auto items = pmt::is_pair(value) ? items_of(value) : std::nullopt;
    return items && std::all_of(items->begin(), items->end(), [](const pmt_t& each) {
               return pmt::is_pair(each) && pmt::is_symbol(pmt::car(each));
           });
}

std::map<std::string, pmt_t> named_values(const pmt_t& command)
{
    // A dict is a list of pairs and passes is_pair too, so the head tells them apart.
    if (pmt::is_pair(command) && pmt::is_symbol(pmt::car(command)))
        return { { pmt::symbol_to_string(pmt::car(command)), pmt::cdr(command) } };
    if (!pmt::is_null(command) && !is_keyed(command))
        wrong_type("a command", "a dict or a pair keyed by argument name", command);
    std::map<std::string, pmt_t> found;
    for (pmt_t rest = command; !pmt::is_null(rest); rest = pmt::cdr(rest))
        found.emplace(pmt::symbol_to_string(pmt::caar(rest)), pmt::cdar(rest));
    return found;
}

} // namespace gr::fading
