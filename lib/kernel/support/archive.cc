// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/support/archive.h"

namespace gr::fading::kernel {

void archive::bytes(void* data, std::size_t size)
{
    if (size == 0)
        return;
    if (d_written) {
        d_written->bytes.append(static_cast<const char*>(data), size);
        return;
    }
    if (size > d_read.bytes.size() - d_offset)
        throw std::invalid_argument("the saved channel is cut off");
    std::memcpy(data, &d_read.bytes[d_offset], size);
    d_offset += size;
}

void archive::contents(model_ptr& pointer)
{
    if (d_written)
        d_written->models.push_back(pointer);
    pointer = d_read.models.at(size(d_read.models.size() - 1));
}

void archive::contents(trajectory_ptr& pointer)
{
    auto points = pointer && d_written ? pointer->points() : std::vector<waypoint>();
    bool repeats = d_written && pointer->repeats();
    double start_step_s = d_written ? pointer->start_step_s() : 0;
    (*this)(points, repeats, start_step_s);
    if (is_reading())
        pointer = std::make_shared<trajectory>(std::move(points), repeats, start_step_s);
}

void archive::one(std::string& text)
{
    text.resize(size(text.size()));
    bytes(text.data(), text.size());
}

void archive::one(path& each)
{
    (*this)(each.delay_s,
            each.power_db,
            each.k_factor,
            each.los_doppler_ratio,
            each.spectrum,
            each.model,
            each.phase_rad,
            each.shift_hz,
            each.doppler_hz,
            each.los_matrix,
            each.motion);
}

void archive::one(profile& each)
{
    (*this)(
        each.paths, each.normalize, each.doppler_hz, each.name, each.sets_doppler, each.tag);
}

void archive::one(settings& all)
{
#define FADING_NUMBER(name, ...) one(all.name);
#include <gnuradio/fading/kernel/settings.def>
    (*this)(all.doppler_from, all.seed, all.frozen, all.profile, all.model, all.mixing);
}

void archive::one(change& wanted)
{
#define FADING_NUMBER(name, ...) one(wanted.name);
#include <gnuradio/fading/kernel/settings.def>
    (*this)(wanted.k_factor,
            wanted.los_doppler_ratio,
            wanted.powers_db,
            wanted.delays_s,
            wanted.seed,
            wanted.frozen,
            wanted.profile,
            wanted.model,
            wanted.mixing,
            wanted.reset,
            wanted.measure_input,
            wanted.redraw,
            wanted.ramp_s,
            wanted.at_sample,
            wanted.at_s);
}

} // namespace gr::fading::kernel
