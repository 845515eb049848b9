// SPDX-License-Identifier: GPL-3.0-or-later
#include "kernel/support/check.h"

#include <gnuradio/block_detail.h>
#include <gnuradio/buffer.h>
#include <gnuradio/buffer_reader.h>
#include <gnuradio/fading/probe.h>
#include <gnuradio/io_signature.h>

#include <mutex>
#include <utility>

namespace gr::fading {
namespace {

constexpr int buffers_upstream = 4; // a channel, a throttle, and two more blocks

io_signature::sptr optional_outputs(const std::vector<int>& lengths)
{
    kernel::check_range("the number of outputs", double(lengths.size()), 1, 16);
    std::vector<int> sizes;
    for (const int length : lengths)
        sizes.push_back(
            int(kernel::check_range("an output's length", length, 1, 1 << 16) * sizeof(float)));
    return io_signature::makev(0, int(sizes.size()), sizes);
}

class probe_impl final : public probe
{
public:
    probe_impl(const std::string& name,
               const std::vector<int>& output_lengths,
               std::shared_ptr<analyser> target)
        : gr::block(name,
                    io_signature::make(1, 1, sizeof(gr_complex)),
                    optional_outputs(output_lengths)),
          d_lengths(output_lengths),
          d_target(std::move(target))
    {
        if (!d_target)
            throw std::invalid_argument("a probe needs an analyser");
        set_tag_propagation_policy(TPP_DONT);
        message_port_register_out(d_port);
    }

    void set_pace(std::uint64_t decimation, int batch) override
    {
        const std::scoped_lock lock(d_mutex);
        start_anew({ decimation, batch });
    }

    // A change reaches this block at once, but the channel's older samples are still on their
    // way.
    bool start() override
    {
        const std::scoped_lock lock(d_mutex);
        d_in_flight = buffers_upstream * std::uint64_t(detail()->input(0)->buffer()->bufsize());
        return true;
    }

    bool stop() override
    {
        const std::scoped_lock lock(d_mutex);
        d_in_flight = 0;
        return true;
    }

    void flush() override
    {
        const std::scoped_lock lock(d_mutex);
        hand_over();
    }

    void forecast(int, gr_vector_int& required) override { required[0] = 1; }

    int general_work(int room,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        const auto* in = static_cast<const gr_complex*>(inputs[0]);
        const std::scoped_lock lock(d_mutex);
        std::uint64_t next = d_skip;
        for (; next < std::uint64_t(available[0]) && d_until_report > 0; --d_until_report) {
            d_kept.push_back(in[next]);
            next += d_decimation;
        }
        const auto used = std::min<std::uint64_t>(next, available[0]);
        d_skip = next - used;
        consume_each(int(used));
        if (d_until_report > 0)
            return 0;
        d_until_report = d_batch;
        // For the QT GUI sinks: the Vector Sink draws the item after the one it is given,
        // and the Number Sink waits for up to 64 bytes.
        return publish(outputs, std::min(room, d_lengths[0] > 1 ? 2 : 16));
    }

private:
    void start_anew(analyser::pace wanted)
    {
        kernel::check_range("decimation", double(wanted.decimation), 1, 1e15);
        kernel::check_range("batch", wanted.batch, 1, 1 << 20);
        d_decimation = wanted.decimation;
        d_batch = d_until_report = wanted.batch;
        d_skip = d_in_flight;
        d_kept.clear();
        d_kept.reserve(wanted.batch);
    }

    void hand_over()
    {
        if (const auto wanted = d_target->new_pace())
            start_anew(*wanted);
        if (!d_kept.empty())
            d_target->take(d_kept);
        d_kept.clear();
    }

    int publish(gr_vector_void_star& outputs, int copies)
    {
        analyser::report latest;
        try {
            hand_over();
            if (!outputs.empty() || !pmt::is_null(message_subscribers(d_port)))
                latest = d_target->make_report();
        } catch (const std::exception& error) { // it must not end the block's thread
            d_kept.clear();
            if (!std::exchange(d_failed, true))
                d_logger->error("analysis failed: {:s}", error.what());
        }
        if (latest.message)
            message_port_pub(d_port, latest.message);
        if (latest.outputs.size() < outputs.size())
            return 0;
        for (std::size_t port = 0; port < outputs.size(); ++port) {
            auto* out = static_cast<float*>(outputs[port]);
            latest.outputs[port].resize(d_lengths[port]);
            for (int copy = 0; copy < copies; ++copy)
                out = std::copy_n(latest.outputs[port].data(), d_lengths[port], out);
        }
        return copies;
    }

    const pmt::pmt_t d_port = pmt::intern("report");
    const std::vector<int> d_lengths;
    const std::shared_ptr<analyser> d_target;
    std::mutex d_mutex;
    std::vector<gr_complex> d_kept;
    std::uint64_t d_decimation = 1, d_skip = 0, d_in_flight = 0;
    int d_batch = 1, d_until_report = 1;
    bool d_failed = false;
};

} // namespace

probe::sptr probe::make(const std::string& name,
                        const std::vector<int>& output_lengths,
                        std::shared_ptr<analyser> target)
{
    return gnuradio::make_block_sptr<probe_impl>(name, output_lengths, std::move(target));
}

} // namespace gr::fading
