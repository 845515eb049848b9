// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The rows of settings.def by name, so that a misspelling does not compile: row::gain_db().

#include <gnuradio/fading/kernel/setting_table.h>

namespace gr::fading::kernel::row {

#define FADING_NUMBER(name, ...)                                                               \
    inline const setting& name()                                                               \
    {                                                                                          \
        static const setting& found = *find_setting(#name);                                    \
        return found;                                                                          \
    }
#define FADING_OTHER FADING_NUMBER
#include <gnuradio/fading/kernel/settings.def>

} // namespace gr::fading::kernel::row
