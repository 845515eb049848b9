// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Seeded channels and changes that reach every corner of the kernel.

#include <gnuradio/fading/kernel/channel.h>

#include <cmath>
#include <random>

namespace fading_test {

using namespace gr::fading::kernel;

class random_channels
{
public:
    static constexpr double samp_rate = 1e6;

    explicit random_channels(unsigned seed) : d_random(seed) {}

    int below(int limit) { return int(d_random() % limit); }
    double uniform() { return double(d_random()) / 0x1p32; }

    layout shape()
    {
        layout made{ 1 + below(3), 1 + below(3), 0.01 };
        made.threads = 1 + below(3);
        if (below(4) == 0)
            made.bandwidth_hz = 0.9 * samp_rate;
        d_is_dense = below(2); // many short paths that fade slowly, for which transforms pay
        if (d_is_dense)
            made.max_latency_s = 300e-6 + 1e-3 * uniform();
        return made;
    }

    change first()
    {
        change wanted;
        wanted.samp_rate = samp_rate;
        wanted.doppler_hz = doppler_hz();
        wanted.model = model();
        wanted.profile = paths();
        if (d_is_dense) {
            auto dense = std::make_shared<profile>();
            dense->paths.resize(16);
            for (path& each : dense->paths)
                each.delay_s = 30 * uniform() / samp_rate;
            wanted.profile = dense;
            wanted.doppler_hz = 10 * uniform();
        }
        return wanted;
    }

    change next(const layout& shape)
    {
        change wanted;
        if (below(2))
            wanted.doppler_hz = doppler_hz();
        if (below(2))
            wanted.ramp_s = below(4) ? std::pow(10.0, -6 + 4 * uniform()) : 0;
        const int links = shape.n_tx * shape.n_rx;
        if (below(6) == 0)
            wanted.bypassed = below(2);
        switch (below(17)) {
        case 0:
            wanted.profile = paths();
            break;
        case 1:
            wanted.model = model();
            break;
        case 2:
            wanted.seed = d_random();
            break;
        case 3:
            wanted.reset = true;
            break;
        case 4:
            wanted.k_factor = below(3) ? 10 * uniform() : INFINITY;
            break;
        case 5:
            wanted.noise_db = below(3) ? -20 : no_noise_db;
            break;
        case 6:
            wanted.gain_db = -30 * uniform();
            break;
        case 7:
            wanted.frozen = below(4) == 0;
            break;
        case 8:
            wanted.samp_rate = samp_rate * (1 + 0.1 * uniform());
            break;
        case 9:
            wanted.snr_db = 10 + 20 * uniform();
            wanted.measure_input = below(2);
            break;
        case 10:
            wanted.frequency_offset_hz = samp_rate * (uniform() - 0.5);
            break;
        case 11:
            wanted.speed_kmh = 500 * uniform();
            wanted.carrier_hz = 1e12 * uniform() + 1;
            wanted.doppler_hz.reset();
            break;
        case 12:
            wanted.profile = paths();
            wanted.seed = below(3);
            wanted.model = model();
            break;
        case 13:
            wanted.block_length = below(2) ? 1 + below(300) : -infinity;
            wanted.redraw = true;
            break;
        case 14:
            wanted.shadowing_db = below(2) * 2;
            wanted.shadowing_s = std::pow(10.0, -4 + 3 * uniform());
            break;
        case 15:
            wanted.profile = paths();
            wanted.powers_db = std::vector<double>(wanted.profile->paths.size(), -3);
            break;
        default:
            wanted.mixing = std::make_shared<mixing>(links * links, 0.3f);
        }
        return wanted;
    }

private:
    double doppler_hz()
    {
        const int kind = below(8);
        return samp_rate / 2 * (kind < 2 ? kind : std::pow(10.0, -6 * uniform()));
    }

    model_ptr model() { return d_models[below(int(d_models.size()))]; }

    // Often the last one again, or nearly: only then does a change keep some paths and not
    // others.
    profile_ptr paths()
    {
        if (d_last_paths && below(2)) {
            auto again = std::make_shared<profile>(*d_last_paths);
            again->paths.back().power_db -= below(2);
            return d_last_paths = again;
        }
        auto made = std::make_shared<profile>();
        made->paths.resize(1 + below(4));
        for (path& each : made->paths) {
            const double samples = uniform() * (below(4) ? 30 : 9000);
            each.delay_s = (below(3) ? samples : std::floor(samples)) / samp_rate;
            each.k_factor = below(2) ? 0 : 5;
            each.shift_hz = below(4) ? 0 : doppler_hz();
            if (below(4) == 0)
                each.doppler_hz = doppler_hz();
            if (below(3) == 0)
                each.motion = motion();
        }
        return d_last_paths = made;
    }

    trajectory_ptr motion()
    {
        std::vector<waypoint> points(2 + below(5));
        for (std::size_t i = 1; i < points.size(); ++i) {
            const double span_s =
                i > 1 && below(3) == 0 ? 0 : std::pow(10.0, -7 + 5 * uniform());
            points[i] = { points[i - 1].time_s + span_s,
                          points[i - 1].delay_s + span_s * max_delay_rate * uniform(),
                          below(4) ? -20 * uniform() : -infinity,
                          0,
                          doppler_hz() };
        }
        return std::make_shared<trajectory>(points, below(2));
    }

    static model_ptr one_pole(std::complex<double> pole, double design_doppler)
    {
        const section row{ std::sqrt(1 - std::norm(pole)), 0, 0, 1, -pole, 0 };
        return filter_model({ row }, { pole, 0, 0, 0 }, design_doppler);
    }

    bool d_is_dense = false;
    profile_ptr d_last_paths;
    std::mt19937 d_random;
    std::vector<model_ptr> d_models{ one_pole(0.9, 0.05),
                                     one_pole({ 0.6, 0.6 }, 0.3),
                                     one_pole(0.99, 0.008),
                                     sinusoid_model(3, 0.05),
                                     idft_model({ 0.4f, 0.4f, 0.4f }, 64, 0.05) };
};

} // namespace fading_test
