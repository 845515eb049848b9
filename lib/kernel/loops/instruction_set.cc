// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/loops/routines.h"

#include <gnuradio/fading/kernel/instruction_set.h>
#include <hwy/targets.h>

#include <atomic>
#include <stdexcept>

namespace gr::fading::kernel {
namespace {

struct named_routines {
    std::string name;
    const routines* table;
};

std::vector<named_routines> find_available()
{
    std::vector<named_routines> found;
    for (const auto target : hwy::SupportedAndGeneratedTargets()) {
        // Highway dispatches to the best target that it is told the processor has.
        hwy::SetSupportedTargetsForTest(target);
        if (const routines* table = vector_routines())
            found.push_back({ hwy::TargetName(target), table });
    }
    hwy::SetSupportedTargetsForTest(0);
    found.push_back({ "plain", &plain_routines() });
    return found;
}

const std::vector<named_routines>& available()
{
    static const std::vector<named_routines> sets = find_available();
    return sets;
}

std::atomic<std::size_t> chosen{ 0 };

} // namespace

const routines& chosen_routines() { return *available()[chosen].table; }

std::string instruction_set() { return available()[chosen].name; }

std::vector<std::string> instruction_sets()
{
    std::vector<std::string> names;
    for (const auto& set : available())
        names.push_back(set.name);
    return names;
}

void use_instruction_set(const std::string& name)
{
    std::string choices;
    for (std::size_t i = 0; i < available().size(); ++i) {
        if (available()[i].name == name) {
            chosen = i;
            return;
        }
        choices += (i ? ", " : "") + available()[i].name;
    }
    throw std::invalid_argument("instruction set must be one of " + choices + ", got '" + name +
                                "'");
}

} // namespace gr::fading::kernel
