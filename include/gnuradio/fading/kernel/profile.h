// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// The paths of a channel, as plain data. A profile must not change once a channel has it.

#include <gnuradio/fading/kernel/model.h>
#include <gnuradio/fading/kernel/trajectory.h>

#include <optional>
#include <string>

namespace gr::fading::kernel {

constexpr int max_paths = 256;
constexpr int max_delay_samples = 1 << 26;

struct path {
    double delay_s = 0.0;
    double power_db = 0.0;
    double k_factor = 0.0;                  //!< linear; infinity is a pure line of sight
    double los_doppler_ratio = 0.7;         //!< cosine of the angle of arrival
    std::string spectrum = "jakes";         //!< a label; `model` sets the shape
    model_ptr model = nullptr;              //!< null takes the channel's model
    double phase_rad = 0.0, shift_hz = 0.0; //!< of the whole path, scatter included
    std::optional<double> doppler_hz{};     //!< empty takes the channel's
    std::vector<sample> los_matrix{};       //!< by link, tx * n_rx + rx; empty is all ones
    trajectory_ptr motion{};
};

//! A power delay profile. The default is one Rayleigh path: a flat channel.
struct profile {
    std::vector<path> paths{ 1 };
    bool normalize = true;            //!< scale the paths to unit total power
    std::optional<double> doppler_hz; //!< used when the channel is given no Doppler
    std::string name;
    bool sets_doppler =
        false;         //!< its Doppler replaces one given earlier, as that of EVA70 does
    std::string tag{}; //!< for the caller; the kernel only keeps it
};

using profile_ptr = std::shared_ptr<const profile>;

} // namespace gr::fading::kernel
