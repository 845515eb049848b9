// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/fading/kernel/channel.h>

#include <cstring>
#include <stdexcept>

namespace gr::fading::kernel {

/*!
 * \brief Writes a snapshot, or reads one: a class lists its members once, in serialize().
 *
 * An object that several pointers share is stored once, and is shared again when read.
 */
class archive
{
public:
    explicit archive(snapshot& written) : d_written(&written), d_read(written) {}
    explicit archive(const snapshot& read) : d_read(read) {}

    bool is_reading() const { return !d_written; }

    template <class... Values>
    void operator()(Values&... values)
    {
        (one(values), ...);
    }

    void bytes(void* data, std::size_t size);

    //! The size of a container: `size` when writing, and the stored one when reading.
    std::size_t size(std::size_t size)
    {
        one(size);
        return size;
    }

private:
    template <class T>
    void one(T& value)
    {
        if constexpr (std::is_trivially_copyable_v<T>)
            bytes(&value, sizeof value);
        else
            value.serialize(*this);
    }

    template <class T>
    void one(std::vector<T>& values)
    {
        values.resize(size(values.size()));
        if constexpr (std::is_trivially_copyable_v<T>)
            bytes(values.data(), values.size() * sizeof(T));
        else
            for (T& each : values)
                one(each);
    }

    template <class T>
    void one(std::optional<std::vector<T>>& values)
    {
        if (size(values.has_value()))
            one(values ? *values : values.emplace());
    }

    template <class T>
    void one(std::shared_ptr<const T>& pointer)
    {
        std::size_t index = 0;
        while (!is_reading() && index < d_shared.size() && d_shared[index] != pointer)
            ++index;
        if ((index = size(index)) == d_shared.size()) {
            d_shared.push_back(pointer);
            contents(pointer);
            d_shared[index] = pointer;
        }
        if (is_reading())
            pointer = std::static_pointer_cast<const T>(d_shared.at(index));
    }

    template <class T>
    void contents(std::shared_ptr<const T>& pointer)
    {
        auto copy = is_reading() ? std::make_shared<T>() : std::make_shared<T>(*pointer);
        one(*copy);
        pointer = is_reading() ? copy : pointer;
    }

    void contents(model_ptr& pointer);
    void contents(trajectory_ptr& pointer);
    void one(std::string& text);
    void one(path& each);
    void one(profile& each);
    void one(settings& all);
    void one(change& wanted);

    snapshot* d_written = nullptr;
    const snapshot& d_read;
    std::size_t d_offset = 0;
    std::vector<std::shared_ptr<const void>> d_shared{ nullptr };
};

} // namespace gr::fading::kernel
