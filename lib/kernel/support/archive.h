// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

// Writes a snapshot, or reads one: a class lists its members once, in serialize(), for both.
// Users keep snapshots, so a list may change only along with `latest_format`, and must still
// read the earlier ones: see format().

#include <gnuradio/fading/kernel/settings.h>
#include <gnuradio/fading/kernel/snapshot.h>

#include <algorithm>
#include <unordered_map>

namespace gr::fading::kernel {

class archive
{
public:
    static constexpr std::uint32_t latest_format = 3;

    explicit archive(snapshot& written);
    //! Throws std::invalid_argument if the format is unknown.
    explicit archive(const snapshot& read);

    bool is_reading() const { return !d_written; }
    std::uint32_t format() const { return d_format; }

    template <class... Values>
    void operator()(Values&... values)
    {
        (one(values), ...);
    }

    //! The same, spaced as the members of a C struct are. Format 1 stored its structs so.
    template <class... Values>
    void record(Values&... values)
    {
        const std::size_t start = d_offset;
        ((align(start, alignof(Values)), one(values)), ...);
        align(start, std::max({ alignof(Values)... }));
    }

    template <class T>
    void items(T* values, std::size_t count)
    {
        if constexpr (is_number<T>)
            bytes(values, count * sizeof(T));
        else
            std::for_each(values, values + count, [&](T& each) { one(each); });
    }

    //! The size of a container: `size` when writing, and the stored one when reading.
    std::size_t size(std::uint64_t size);

private:
    template <class T>
    static constexpr bool is_number =
        std::is_arithmetic_v<T> || std::is_enum_v<T> || std::is_same_v<T, sample> ||
        std::is_same_v<T, std::complex<double>>;

    void bytes(void* data, std::size_t size);
    void align(std::size_t start, std::size_t alignment);

    template <class T>
    void one(T& value)
    {
        if constexpr (is_number<T>)
            bytes(&value, sizeof value);
        else if constexpr (std::is_array_v<T>)
            items(value, std::size(value));
        else
            value.serialize(*this);
    }

    template <class T, std::size_t Size>
    void one(std::array<T, Size>& values)
    {
        items(values.data(), Size);
    }

    template <class T>
    void one(std::vector<T>& values)
    {
        values.resize(size(values.size()));
        items(values.data(), values.size());
    }

    template <class T>
    void one(std::optional<T>& optional)
    {
        T value = optional.value_or(T());
        bool has_value = optional.has_value();
        record(value, has_value);
        if (is_reading())
            optional = has_value ? std::optional(value) : std::nullopt;
    }

    template <class T>
    void one(std::optional<std::vector<T>>& values)
    {
        if (size(values.has_value()))
            one(values ? *values : values.emplace());
    }

    // An object that several pointers share is stored once, and is shared again when read.
    template <class T>
    void one(std::shared_ptr<const T>& pointer)
    {
        const std::size_t index = size(
            is_reading() ? 0 : d_indices.emplace(pointer.get(), d_shared.size()).first->second);
        if (index == d_shared.size()) {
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

    // The public types, which know nothing of archives.
    void contents(model_ptr& pointer);
    void contents(trajectory_ptr& pointer);
    void one(std::string& text);
    void one(waypoint& point);
    void one(moving_matrix& matrix);
    void one(ray_table& rays);
    void one(path& each);
    void one(profile& each);
    void one(layout& shape);
    void one(settings& all);
    void one(change& wanted);
    template <class Settings>
    void numbers(Settings& all);

    snapshot* d_written = nullptr;
    const snapshot& d_read;
    std::uint32_t d_format = latest_format;
    std::size_t d_offset = 0;
    std::vector<std::shared_ptr<const void>> d_shared{ nullptr };
    std::unordered_map<const void*, std::size_t> d_indices{ { nullptr, 0 } }; // when writing
};

} // namespace gr::fading::kernel
