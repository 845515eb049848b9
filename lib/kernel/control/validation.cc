// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/control/validation.h"

#include "kernel/delays/analytic_filter.h"
#include "kernel/models/envelope_law.h"
#include "kernel/paths/prebuilt_paths.h"
#include "kernel/paths/shadowing.h"
#include "kernel/support/check.h"
#include "kernel/support/setting_rows.h"

#include <unistd.h>

namespace gr::fading::kernel {
namespace {

constexpr double max_audio_rate = 768e3;
// A channel with any delay can hold the usual terrestrial profiles, up to 128 MS/s.
constexpr int min_capacity_samples = 2560;

void check_power(double power_db)
{
    if (power_db != -infinity) // a path that is switched off
        row::powers_db().checked(power_db);
}

bool is_usable(const std::vector<sample>& matrix, int size)
{
    return matrix.empty() || (int(matrix.size()) == size &&
                              std::all_of(matrix.begin(), matrix.end(), [](sample value) {
                                  return std::abs(value) <= 1e6f;
                              }));
}

template <class Matrices>
void check_shape(const char* what, const Matrices& given, const layout& shape)
{
    if (given.n_tx != shape.n_tx || given.n_rx != shape.n_rx)
        throw std::invalid_argument(std::string("the profile's ") + what +
                                    " are for n_tx=" + std::to_string(given.n_tx) +
                                    " and n_rx=" + std::to_string(given.n_rx) +
                                    ", but the channel has n_tx=" + std::to_string(shape.n_tx) +
                                    " and n_rx=" + std::to_string(shape.n_rx));
}

void check_profile(const profile& candidate, const layout& shape)
{
    const int links = shape.n_tx * shape.n_rx;
    check_range("the number of paths", double(candidate.paths.size()), 1, max_paths);
    for (const path& each : candidate.paths) {
        row::delays_s().checked(each.delay_s);
        check_power(each.power_db);
        row::k_factor().checked(each.k_factor);
        row::los_doppler_ratio().checked(each.los_doppler_ratio);
        check_range("phases_rad", each.phase_rad, -1e9, 1e9);
        if (each.model && each.model->rays())
            check_shape("antenna arrays", *each.model->rays(), shape);
        if (each.motion && !each.motion->matrix().gains.empty())
            check_shape("moving matrices", each.motion->matrix(), shape);
        if (!is_usable(each.los_matrix, links))
            throw std::invalid_argument("los_matrix must hold a finite value for each of the " +
                                        std::to_string(links) + " pairs of antennas");
    }
}

void check_mixing(const mixing& root, int links)
{
    if (!is_usable(root, links * links))
        throw std::invalid_argument("correlation must be a finite matrix of size " +
                                    std::to_string(links));
}

void check_count(const char* name,
                 const shared_numbers& values,
                 int paths,
                 const char* hint = "")
{
    if (values && int(values->size()) != paths)
        throw std::invalid_argument(
            std::string(name) + " must hold one value for each of the " +
            std::to_string(paths) + " paths, got " + std::to_string(values->size()) + hint);
}

void check_paths(const state& after)
{
    const double half_hz = after.samp_rate / 2;
    const char* why = " (half of samp_rate)";
    bool is_heard = false;
    for (int p = 0; p < after.path_count(); ++p) {
        const path& each = after.profile->paths[p];
        check_range("dopplers_hz", each.doppler_hz.value_or(0), 0, half_hz, why);
        check_range("shifts_hz", each.shift_hz, -half_hz, half_hz, why);
        if (each.motion) {
            check_range("a trajectory's shift", each.motion->most_shift_hz(), 0, half_hz, why);
            check_range("a delay along its trajectory",
                        after.delay_s(p) + each.motion->least_delay_s() + 1e-18,
                        0,
                        1e12);
        }
        is_heard = is_heard || after.power_db(p) > -infinity;
    }
    if (!is_heard && after.profile->normalize)
        throw std::invalid_argument("powers_db must not all be -inf");
}

// An envelope law is made from independent Gaussian scatter, and must reach all that fades.
void check_law(const state& after)
{
    const envelope_law* law = after.model->law();
    if (!law)
        return;
    const auto refuse = [&](const std::string& cause) {
        throw std::invalid_argument("model " + law->name() + " cannot keep its law " + cause);
    };
    if (!after.mixing->empty())
        refuse(
            "with a correlation between the antennas; use correlation low, or another model");
    bool fades = false;
    for (int p = 0; p < after.path_count(); ++p) {
        const path& each = after.profile->paths[p];
        const double k_factor = after.k_factor_of(p);
        if (std::isinf(k_factor))
            continue;
        fades = true;
        if (each.model)
            refuse("on path " + std::to_string(p) + ", which " +
                   (each.model->rays() ? "is a cluster of rays"
                                       : "has the " + each.spectrum + " spectrum") +
                   "; a model makes only the paths with Jakes' spectrum");
        if (k_factor > 0)
            refuse("beside a line of sight: path " + std::to_string(p) + " has a k_factor of " +
                   to_text(k_factor) + "; make it 0, or use another model");
    }
    if (!fades)
        refuse("where nothing fades: the k_factor of every path is infinite");
}

// The longest delay that a path takes, and whether it is ever between samples.
std::pair<double, bool> longest_delay_of(const state& wanted, int p, bool slides)
{
    const trajectory_ptr& motion = wanted.profile->paths[p].motion;
    const double longest_s = wanted.longest_delay_s(p);
    return { longest_s,
             slides || !is_whole(longest_s * wanted.samp_rate) ||
                 (motion && motion->least_delay_s() != motion->most_delay_s()) };
}

void check_not_both(bool both, const char* names)
{
    if (both)
        throw std::invalid_argument(std::string("give ") + names + ", not both");
}

double checked_delay_s(const char* name, double delay_s, double least_s, double samp_rate)
{
    static_assert(max_delay_samples == 1 << 26);
    return check_range(
        name, delay_s, least_s, (max_delay_samples + 1e-7) / samp_rate, " (2^26 samples)");
}

void grow(delay_capacity& capacity, double samples, bool fractional)
{
    if (samples > 0)
        capacity.samples =
            std::max({ capacity.samples, min_capacity_samples, int(std::ceil(samples)) });
    if (fractional && !capacity.fractional)
        capacity.fractional = delay_design::for_band(capacity.band);
}

// What can be told from the change alone.
void check_alone(const change& wanted, const layout& shape)
{
    for (const auto& [row, member] : number_members())
        if (wanted.*member && !row->range.of_rate)
            row->checked(*(wanted.*member));
    for (std::size_t p = 0; wanted.powers_db && p < wanted.powers_db->size(); ++p)
        check_power((*wanted.powers_db)[p]);
    for (std::size_t p = 0; wanted.delays_s && p < wanted.delays_s->size(); ++p)
        row::delays_s().checked((*wanted.delays_s)[p]);
    if (wanted.block_length && *wanted.block_length != std::floor(*wanted.block_length))
        throw std::invalid_argument("block_length must be a whole number, got " +
                                    to_text(*wanted.block_length));
    if (wanted.profile)
        check_profile(*wanted.profile, shape);
    if (wanted.model && wanted.model->rays())
        throw std::invalid_argument(
            "a cluster of rays is the model of one path, not of a channel");
    if (wanted.mixing)
        check_mixing(*wanted.mixing, shape.n_tx * shape.n_rx);
    if (wanted.samp_rate && shape.audio)
        check_range("samp_rate", *wanted.samp_rate, 1e-9, max_audio_rate, " for audio");
    check_not_both(wanted.doppler_hz && wanted.speed_kmh, "doppler_hz or speed_kmh");
    check_not_both(wanted.profile && wanted.delays_s, "profile or delays_s");
    check_not_both(wanted.at_s && wanted.at_sample, "at_s or at_sample");
    check_not_both(wanted.noise_db > no_noise_db && wanted.snr_db.value_or(infinity) < infinity,
                   "noise_db or snr_db");
    check_not_both(wanted.measure_input && wanted.input_db > -infinity,
                   "input_db or measure_input");
}

} // namespace

void refuse_in(const std::string& place, const std::exception& refusal)
{
    throw std::invalid_argument(place + ": " + refusal.what());
}

void check_each(const std::vector<change>& changes, const layout& shape)
{
    for (const change& wanted : changes) {
        try {
            check_alone(wanted, shape);
        } catch (const std::invalid_argument& refusal) {
            if (changes.size() == 1)
                throw;
            refuse_in("entry " + std::to_string(&wanted - changes.data() + 1), refusal);
        }
    }
}

void check_lists(const state& before, const prepared_change& next)
{
    const int paths =
        int((next.wanted.profile ? next.wanted.profile : before.profile)->paths.size());
    check_count("powers_db", next.powers_db, paths);
    check_count("delays_s", next.delays_s, paths, "; for new paths give powers_db too");
}

void check_result(const state& after, const change& wanted, const layout& shape)
{
    if (after.doppler_from == doppler_source::speed) {
        if (!after.carrier_hz)
            throw std::invalid_argument("speed_kmh needs carrier_hz");
        check_range("doppler_hz (from speed_kmh and carrier_hz)",
                    after.doppler_hz,
                    0,
                    after.samp_rate / 2,
                    " (half of samp_rate)");
    }
#define FADING_NUMBER(name, ...)                                                               \
    if (row::name().range.of_rate)                                                             \
        row::name().checked(*std::optional<double>(after.name), after.samp_rate);
#include <gnuradio/fading/kernel/settings.def>

    const auto& paths = after.profile->paths;
    if (!after.has_doppler && !after.fades_in_blocks() &&
        std::any_of(
            paths.begin(), paths.end(), [](const path& each) { return !each.doppler_hz; }))
        throw std::invalid_argument("doppler_hz is needed, or speed_kmh with carrier_hz, "
                                    "unless the profile has a Doppler of its own");
    check_law(after);
    if (after.shadowing_db > 0 && std::isinf(after.shadowing_s))
        throw std::invalid_argument("shadowing_db needs shadowing_s");
    check_range("shadowing_s",
                after.shadowing_s,
                shadowing::steps / after.samp_rate,
                infinity,
                " (64 samples or more)");
    if (wanted.profile || wanted.samp_rate || wanted.powers_db || wanted.delays_s)
        check_paths(after);
    if (!wanted.profile && !wanted.model)
        return;
    const double bytes = prebuilt_paths::bytes(after, shape.n_tx * shape.n_rx);
    if (bytes > prebuilt_paths::max_bytes)
        throw std::invalid_argument("model needs " + to_text(std::ceil(bytes / (1 << 20))) +
                                    " MiB for these paths and antennas; the limit is 1024");
}

state first_state(const change& initial, const layout& shape)
{
    check_range("n_tx", shape.n_tx, 1, shape.audio ? 1 : max_antennas);
    check_range("n_rx", shape.n_rx, 1, shape.audio ? 1 : max_antennas);
    check_antennas(shape.n_tx, shape.n_rx);
    row::threads().checked(shape.threads);
    row::max_latency_s().checked(shape.max_latency_s.value_or(0));
    if (!initial.samp_rate)
        throw std::invalid_argument("samp_rate is needed");
    if (!initial.model)
        throw std::invalid_argument("model is needed");
    check_alone(initial, shape);
    state first;
    first.profile = std::make_shared<profile>();
    first.mixing = std::make_shared<mixing>();
    prepared_change given(initial);
    given.wanted.reset = true;
    check_lists(first, given);
    first.take(given, 0);
    check_result(first, initial, shape);
    return first;
}

delay_capacity initial_capacity(const layout& shape, const state& first)
{
    delay_capacity capacity;
    if (shape.bandwidth_hz) // with room for rounding, as in 0.98 * samp_rate
        capacity.band =
            row::bandwidth_hz().checked(*shape.bandwidth_hz, first.samp_rate * (1 + 1e-13)) /
            first.samp_rate;
    if (shape.audio)
        capacity.band = 1 - 2 * audio_edge(first.samp_rate);
    grow_to_fit(capacity, first, false);
    if (shape.max_delay_s) {
        double longest_s = 0;
        for (int p = 0; p < first.path_count(); ++p)
            longest_s = std::max(longest_s, first.longest_delay_s(p));
        longest_s =
            checked_delay_s("max_delay_s", *shape.max_delay_s, longest_s, first.samp_rate);
        grow(capacity, longest_s * first.samp_rate, longest_s > 0);
    }
    check_memory(capacity, shape);
    return capacity;
}

void grow_to_fit(delay_capacity& capacity, const state& wanted, bool slides)
{
    for (int p = 0; p < wanted.path_count(); ++p) {
        const auto [longest_s, fractional] = longest_delay_of(wanted, p, slides);
        checked_delay_s("delays_s", longest_s, 0, wanted.samp_rate);
        grow(capacity, longest_s * wanted.samp_rate, fractional);
    }
}

void check_memory(const delay_capacity& capacity, const layout& shape)
{
    static const double installed =
        double(sysconf(_SC_PHYS_PAGES)) * double(sysconf(_SC_PAGESIZE));
    const double bytes = shape.n_tx * delay_line::bytes(capacity);
    if (installed > 0 && bytes > installed)
        throw std::invalid_argument("delays of " + std::to_string(capacity.samples) +
                                    " samples on " + std::to_string(shape.n_tx) +
                                    " inputs need " + to_text(std::ceil(bytes / (1 << 20))) +
                                    " MiB, but this machine has " +
                                    to_text(std::floor(installed / (1 << 20))));
}

void check_audio_rate(double samp_rate, const delay_capacity& capacity)
{
    if (1 - 2 * audio_edge(samp_rate) > capacity.band)
        throw std::invalid_argument("the audio filters were made for a lower samp_rate than " +
                                    to_text(samp_rate) +
                                    "; build the channel at its highest rate");
}

void check_fits(const state& wanted, const delay_capacity& capacity, bool slides)
{
    for (int p = 0; p < wanted.path_count(); ++p) {
        const auto [longest_s, fractional] = longest_delay_of(wanted, p, slides);
        const double samples = longest_s * wanted.samp_rate;
        const bool too_long = samples > capacity.samples + 1e-6;
        if (too_long || (fractional && !capacity.fractional))
            throw std::invalid_argument(
                std::string(slides ? "a path slides to" : "profile has") + " a delay of " +
                to_text(longest_s) + " s (" + to_text(samples) +
                " samples), but the channel has room for " +
                (too_long ? std::to_string(capacity.samples) + " samples"
                          : "whole samples only") +
                "; reserve more with max_delay_s when you build it");
    }
}

} // namespace gr::fading::kernel
