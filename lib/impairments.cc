// SPDX-License-Identifier: GPL-3.0-or-later
#include "pmt_values.h"

#include <gnuradio/fading/impairments.h>
#include <gnuradio/io_signature.h>

namespace gr::fading {
namespace {

kernel::impairment_change parse_impairments(const pmt::pmt_t& command)
{
    using change = kernel::impairment_change;
    static const std::map<std::string, std::optional<double> change::*> numbers{
        { "clock_offset_ppm", &change::clock_offset_ppm },
        { "carrier_hz", &change::carrier_hz },
        { "impulses_per_s", &change::impulses_per_s },
        { "impulse_s", &change::impulse_s },
        { "impulse_db", &change::impulse_db },
        { "ramp_s", &change::ramp_s },
    };
    change wanted;
    for (const auto& [key, value] : named_values(command)) {
        const bool can_be_none = key == "carrier_hz" || key == "impulse_s";
        if (key == "at_sample") {
            wanted.at_sample = std::int64_t(parse_whole(key, value, false));
        } else if (numbers.count(key)) {
            wanted.*numbers.at(key) =
                can_be_none && is_none(value) ? 0 : parse_number(key, value);
        } else {
            std::string known = "at_sample";
            for (const auto& each : numbers)
                known += ", " + each.first;
            throw std::invalid_argument("unknown key " + quoted(pmt::intern(key)) +
                                        "; a command takes " + known);
        }
    }
    return wanted;
}

io_signature::sptr ports_of(const kernel::impairment_layout& shape)
{
    return io_signature::make(
        shape.antennas, shape.antennas, shape.audio ? sizeof(float) : sizeof(gr_complex));
}

class impairments_impl final : public impairments
{
public:
    impairments_impl(std::shared_ptr<kernel::impairments> unit,
                     const kernel::impairment_layout& shape)
        : gr::block("impairments", ports_of(shape), ports_of(shape)),
          d_unit(std::move(unit)),
          d_refused(d_logger),
          d_audio(shape.audio ? 2 * shape.antennas * audio_capacity : 0)
    {
        set_tag_propagation_policy(TPP_DONT);
        set_min_noutput_items(int(kernel::impairments::most_outputs(1)) + 1);
        const pmt::pmt_t port = pmt::intern("cmd");
        message_port_register_in(port);
        set_msg_handler(port, [this](const pmt::pmt_t& command) {
            try {
                d_unit->configure(parse_impairments(command));
            } catch (const std::exception& error) { // it must not end the block's thread
                d_refused.add(error.what());
            }
        });
    }

    refusal_log& refused() override { return d_refused; }

    void forecast(int, gr_vector_int& needed) override { needed.assign(needed.size(), 1); }

    int general_work(int capacity,
                     gr_vector_int& available,
                     gr_vector_const_void_star& inputs,
                     gr_vector_void_star& outputs) override
    {
        capacity = d_audio.empty() ? capacity : std::min(capacity, audio_capacity);
        const int surplus = int(kernel::impairments::most_outputs(capacity)) - capacity;
        const int count = std::clamp(
            capacity - surplus, 0, *std::min_element(available.begin(), available.end()));
        read_tags(count);
        const int made =
            int(d_audio.empty()
                    ? d_unit->process(reinterpret_cast<const gr_complex* const*>(inputs.data()),
                                      count,
                                      reinterpret_cast<gr_complex* const*>(outputs.data()),
                                      &d_marks)
                    : work_on_audio(count, inputs, outputs));
        write_tags(made);
        consume_each(count);
        return made;
    }

private:
    static constexpr int audio_capacity = 2048;

    struct port_tag : tag_t {
        int port;
    };

    std::int64_t
    work_on_audio(int count, gr_vector_const_void_star& inputs, gr_vector_void_star& outputs)
    {
        gr_complex *sent[kernel::max_antennas], *heard[kernel::max_antennas];
        for (std::size_t port = 0; port < inputs.size(); ++port) {
            sent[port] = &d_audio[2 * port * audio_capacity];
            heard[port] = sent[port] + audio_capacity;
            std::copy_n(static_cast<const float*>(inputs[port]), count, sent[port]);
        }
        const std::int64_t made = d_unit->process(sent, count, heard, &d_marks);
        for (std::size_t port = 0; port < outputs.size(); ++port)
            std::transform(heard[port],
                           heard[port] + made,
                           static_cast<float*>(outputs[port]),
                           [](gr_complex value) { return value.real(); });
        return made;
    }

    void read_tags(int count)
    {
        d_new_tags.clear();
        for (int port = 0; port < input_signature()->max_streams(); ++port) {
            get_tags_in_window(d_port_tags, port, 0, count);
            for (const tag_t& tag : d_port_tags)
                d_new_tags.push_back({ tag, port });
        }
        std::stable_sort(d_new_tags.begin(), d_new_tags.end(), tag_t::offset_compare);
        d_marks.clear();
        for (const tag_t& tag : d_new_tags)
            d_marks.push_back(tag.offset - nitems_read(0));
    }

    void write_tags(int made)
    {
        for (std::size_t index = 0; index < d_marks.size(); ++index)
            d_waiting_tags.emplace_back(d_new_tags[index]).offset = d_made + d_marks[index];
        for (; !d_waiting_tags.empty() && d_waiting_tags.front().offset < d_made + made;
             d_waiting_tags.pop_front()) {
            port_tag& tag = d_waiting_tags.front();
            tag.offset = nitems_written(tag.port) + tag.offset - std::min(tag.offset, d_made);
            add_item_tag(tag.port, tag);
        }
        d_made += made;
    }

    const std::shared_ptr<kernel::impairments> d_unit;
    refusal_log d_refused;
    std::vector<gr_complex> d_audio; // empty unless the ports are real
    std::vector<tag_t> d_port_tags;
    std::vector<port_tag> d_new_tags;
    std::vector<std::int64_t> d_marks;
    // By our own count of outputs: at a restart GNU Radio drops its tags, and counts from 0.
    std::deque<port_tag> d_waiting_tags;
    std::uint64_t d_made = 0;
};

} // namespace

impairments::sptr impairments::make(std::shared_ptr<kernel::impairments> unit)
{
    return gnuradio::make_block_sptr<impairments_impl>(unit, unit->layout());
}

} // namespace gr::fading
