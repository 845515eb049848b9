// SPDX-License-Identifier: GPL-3.0-or-later
// Timing loops with no Python inside them: for our kernel, any block's work(), and IT++.

#include "stopwatch.h"

#include <gnuradio/fading/kernel/channel.h>
#include <gnuradio/io_signature.h>
#include <gnuradio/sync_block.h>
#include <itpp/base/random.h>
#include <itpp/comm/channel.h>
#include <pybind11/complex.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <volk/volk_alloc.hh>

#include <random>

using gr::fading::kernel::channel;
using gr::fading::kernel::sample;

namespace {

constexpr int block_length = 4096;
using buffer = volk::vector<sample>;

// Gaussian, as OFDM is, at -12 dB.
buffer noise_like(std::size_t length)
{
    std::mt19937 random;
    std::normal_distribution<float> part(0, 0.18f);
    buffer made(length);
    for (sample& each : made)
        each = { part(random), part(random) };
    return made;
}

// GNU Radio's vector source copies a sample at a time, which would cost more than a channel.
class signal_source : public gr::sync_block
{
public:
    signal_source()
        : gr::sync_block("signal_source",
                         gr::io_signature::make(0, 0, 0),
                         gr::io_signature::make(1, 1, sizeof(sample)))
    {
    }

    int work(int count, gr_vector_const_void_star&, gr_vector_void_star& outputs) override
    {
        for (int done = 0; done < count; done += block_length)
            std::copy_n(d_signal.data(),
                        std::min(block_length, count - done),
                        static_cast<sample*>(outputs[0]) + done);
        return count;
    }

private:
    const buffer d_signal = noise_like(block_length);
};

double kernel_rate(channel& kernel, bool as_source)
{
    const buffer input = noise_like(block_length);
    std::vector<buffer> outputs(kernel.n_rx(), input);
    const std::vector<const sample*> in(kernel.n_tx(), input.data());
    std::vector<sample*> out;
    for (buffer& each : outputs)
        out.push_back(each.data());
    return rate_of(block_length, [&] {
        kernel.process(as_source ? nullptr : in.data(), out.data(), block_length);
    });
}

// The block must have run in a flowgraph, which leaves it the buffers that tags need.
std::vector<double> work_seconds(gr::sync_block& block, float scale, int antennas, int calls)
{
    buffer input = noise_like(block_length);
    for (sample& each : input)
        each *= scale;
    std::vector<buffer> outputs(antennas, buffer(block_length));
    gr_vector_const_void_star in(antennas, input.data());
    gr_vector_void_star out;
    for (buffer& each : outputs)
        out.push_back(each.data());
    std::vector<double> times(calls);
    for (double& each : times)
        each = seconds_for([&] { block.work(block_length, in, out); });
    return times;
}

double itpp_flat_rate(double fm)
{
    itpp::FIR_Fading_Generator generator(fm);
    itpp::cvec gains;
    return rate_of(block_length, [&] { generator.generate(block_length, gains); });
}

double itpp_multipath_rate(const std::vector<int>& delays,
                           const std::vector<double>& powers_db,
                           double fm)
{
    itpp::TDL_Channel multipath(itpp::vec(powers_db.data(), int(powers_db.size())),
                                itpp::ivec(delays.data(), int(delays.size())));
    multipath.set_norm_doppler(fm);
    multipath.set_correlated_method(itpp::FIR);
    const itpp::cvec input = itpp::randn_c(block_length);
    itpp::cvec output;
    return rate_of(block_length, [&] { multipath.filter(input, output); });
}

} // namespace

PYBIND11_MODULE(fading_timers, module)
{
    module.def("kernel_rate", &kernel_rate);
    module.def("signal_source", [] {
        return std::shared_ptr<gr::sync_block>(gnuradio::make_block_sptr<signal_source>());
    });
    module.def("work_seconds", &work_seconds);
    module.def("itpp_flat_rate", &itpp_flat_rate);
    module.def("itpp_multipath_rate", &itpp_multipath_rate);
}
