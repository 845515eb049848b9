// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The rows of settings.def as data. They last as long as the program.

#include <gnuradio/fading/kernel/settings.h>

#include <string_view>

namespace gr::fading::kernel {

struct FADING_API setting {
    enum class kinds { number, whole, flag, numbers, object };
    //! An argument that can change, a key of changes alone, or an argument that cannot change.
    enum class lives { live, command, fixed };
    //! How far a change reaches. Each scope does all that the one before it does.
    enum class scopes {
        neither, //!< a time, or something fixed
        noise,   //!< acts on one direction's output, and changes no gain
        output,  //!< acts on the reverse too
        gain,    //!< changes the gains, but no check and no choice of paths may read it
        channel, //!< can make a later change invalid, or make it need other paths
    };
    enum needs_bit { nothing = 0, input = 1, paths = 2, antennas = 4, flowgraph = 8, iq = 16 };
    struct bounds {
        double low, high;
        bool of_rate; //!< both are shares of the sample rate
    };

    const char* name;
    kinds kind;
    lives life;
    bounds range;
    std::optional<double> none; //!< what None or nil stands for, where it is taken
    int needs;
    const char* unit;
    const char* label;
    const char* help;
    scopes scope;

    //! `value`, if it is in range; otherwise throws std::invalid_argument.
    double checked(double value, double samp_rate = 1) const;
};

FADING_API const std::vector<setting>& setting_table();

//! Null if there is no such setting.
FADING_API const setting* find_setting(std::string_view name);

//! The settings that are one number, each with its member of `change`.
using number_member = std::pair<const setting*, std::optional<double> change::*>;
FADING_API const std::vector<number_member>& number_members();

} // namespace gr::fading::kernel
