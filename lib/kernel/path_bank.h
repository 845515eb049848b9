// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include "delay_line.h"
#include "path_fader.h"

namespace gr::fading::kernel {

//! How one bank of paths takes over from another: 0 is the old alone, 1 the new.
struct cross_fade {
    ramp progress;
    bool incoming = true;
};

//! The paths of one profile: their gains and their delays. Only building it allocates.
class path_bank
{
public:
    path_bank(const settings& wanted, int links);

    static double bytes(const settings& wanted, int links);

    //! Whether this bank was built for the same number of paths and the same models.
    bool suits(const settings& wanted) const;

    //! Whether going from one to the other takes a new bank, and not just ramps.
    static bool differ(const settings& before, const settings& after);

    //! Starts every path afresh, but for those that `previous` has too: they go on.
    void
    start(const settings& wanted, delay_room room, std::uint64_t epoch, path_bank* previous);

    //! Ramps the paths' powers and K factors to those of `wanted`.
    void retune(const settings& wanted, std::uint64_t now, std::uint64_t length);

    //! Shortens a frame to what the ramps and the windows allow.
    void limit(std::uint64_t now, double doppler, int& length) const;
    //! The most slow samples in a Doppler period, over the paths.
    double samples_per_period() const { return d_samples_per_period; }

    //! The mean power of all paths together.
    double power(std::uint64_t position) const;

    void render(const frame& now, line gain, const cross_fade& fade);
    void advance(const frame& now, int count);

    int size() const { return int(d_paths.size()); }
    const sample* knots(int path, int link) const { return d_paths[path].fader.knots(link); }
    const delay_taps& delay(int path) const { return d_paths[path].taps; }

private:
    struct live_path {
        path_fader fader;
        double delay_s = 0;
        delay_taps taps{};
        ramp amplitude = ramp();
        ramp los_angle = ramp(); // its sine weights the line of sight, its cosine the scatter
        double los_doppler_ratio = 0;
        bool shared = false; // with the other bank of a cross-fade
    };

    std::vector<live_path> d_paths;
    double d_samples_per_period = 0;
    std::uint64_t d_seed = 0;
    mixing d_mixing; // a copy, so that no shared value is ever freed while streaming
};

//! The model that makes a path.
inline const model_ptr& model_of(const path& each, const settings& all)
{
    return each.model ? each.model : all.model;
}

} // namespace gr::fading::kernel
