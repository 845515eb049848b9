// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/support/archive.h"

#include <cstring>
#include <stdexcept>

namespace gr::fading::kernel {
namespace {

const std::string signature = "gr-fading snapshot";
// Format 1 has no number. It begins with the name of its release.
const std::string format_1_signature = "gr-fading 1.1.";

} // namespace

archive::archive(snapshot& written) : d_written(&written), d_read(written)
{
    std::string text = signature;
    (*this)(text, d_format);
}

archive::archive(const snapshot& read) : d_read(read)
{
    std::string text;
    one(text);
    if (text == signature)
        one(d_format);
    else if (text.rfind(format_1_signature, 0) == 0)
        d_format = 1;
    else
        throw std::invalid_argument("this is not a saved channel");
    if (d_format > latest_format)
        throw std::invalid_argument("this channel was saved in format " +
                                    std::to_string(d_format) +
                                    " by a later gr-fading; this one reads up to format " +
                                    std::to_string(latest_format));
}

void archive::bytes(void* data, std::size_t size)
{
    if (size == 0)
        return;
    if (d_written)
        d_written->bytes.append(static_cast<const char*>(data), size);
    else if (size <= d_read.bytes.size() - d_offset)
        std::memcpy(data, &d_read.bytes[d_offset], size);
    else
        throw std::invalid_argument("the saved channel is cut off");
    d_offset += size;
}

void archive::align(std::size_t start, std::size_t alignment)
{
    char zeros[alignof(std::max_align_t)] = {};
    bytes(zeros, (start - d_offset) % alignment);
}

std::size_t archive::size(std::uint64_t size)
{
    one(size);
    if (is_reading() && size > d_read.bytes.size())
        throw std::invalid_argument("the saved channel is cut off");
    return size;
}

// A cluster is data, and is stored. The other models are the caller's to keep.
void archive::contents(model_ptr& pointer)
{
    if (d_format >= 3 && size(d_written && pointer->rays())) {
        ray_table rays = d_written ? *pointer->rays() : ray_table();
        one(rays);
        pointer = is_reading() ? ray_model(std::move(rays)) : pointer;
        return;
    }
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
    moving_matrix matrix = d_written ? pointer->matrix() : moving_matrix();
    double carrier_hz = d_written ? pointer->carrier_hz() : 0;
    if (d_format >= 3)
        (*this)(matrix, carrier_hz);
    if (is_reading())
        pointer = std::make_shared<trajectory>(
            std::move(points), repeats, start_step_s, std::move(matrix), carrier_hz);
}

void archive::one(moving_matrix& matrix) { (*this)(matrix.n_tx, matrix.n_rx, matrix.gains); }

void archive::one(ray_table& rays)
{
    (*this)(rays.n_tx, rays.n_rx, rays.parts, rays.doppler_ratios, rays.gains);
}

void archive::one(std::string& text)
{
    text.resize(size(text.size()));
    bytes(text.data(), text.size());
}

void archive::one(waypoint& point)
{
    (*this)(point.time_s, point.delay_s, point.gain_db, point.phase_rad, point.shift_hz);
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

void archive::one(layout& shape)
{
    record(shape.n_tx,
           shape.n_rx,
           shape.max_delay_s,
           shape.audio,
           shape.bandwidth_hz,
           shape.max_latency_s,
           shape.threads);
}

// Written out, so that a new row of settings.def cannot change a released format.
template <class Settings>
void archive::numbers(Settings& all)
{
    (*this)(all.samp_rate,
            all.doppler_hz,
            all.speed_kmh,
            all.carrier_hz,
            all.frequency_offset_hz,
            all.noise_db,
            all.snr_db,
            all.snr_bandwidth_hz,
            all.input_db,
            all.gain_db,
            all.backoff_db,
            all.shadowing_db,
            all.shadowing_s,
            all.block_length);
}

void archive::one(settings& all)
{
    numbers(all);
    (*this)(all.doppler_from, all.seed, all.frozen, all.profile, all.model, all.mixing);
    if (d_format >= 2)
        one(all.bypassed);
    if (d_format >= 3)
        one(all.random_los_phase);
}

void archive::one(change& wanted)
{
    numbers(wanted);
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
    if (d_format >= 2)
        one(wanted.bypassed);
    if (d_format >= 3)
        one(wanted.random_los_phase);
}

} // namespace gr::fading::kernel
