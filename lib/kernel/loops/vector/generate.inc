// SPDX-License-Identifier: GPL-3.0-or-later
// The loops that make gains.

// Samples by which the second half of a wide vector runs behind the first.
constexpr int filter_skew = 8;

// Several sections advance together so that their feedback delays overlap. With two
// halves, the upper lanes run the next `Sections` sections on earlier samples.
template <int Sections, int Halves>
void filter_group(const double* rows, double* state, double* values, int count)
{
    const hn::Full128<double> half;
    const hn::CappedTag<double, 2 * Halves> dd;
    const auto join = [&](auto lower, auto upper) HWY_ATTR {
        if constexpr (Halves == 2)
            return hn::Combine(dd, upper(), lower);
        else
            return lower;
    };
    const auto get = [&](const double* from, int apart) HWY_ATTR {
        return join(hn::LoadU(half, from),
                    [&]() HWY_ATTR { return hn::LoadU(half, from + apart); });
    };
    const auto put = [&](auto value, double* to, [[maybe_unused]] int apart) HWY_ATTR {
        if constexpr (Halves == 2) {
            hn::StoreU(hn::LowerHalf(half, value), half, to);
            hn::StoreU(hn::UpperHalf(half, value), half, to + apart);
        } else {
            hn::StoreU(value, dd, to);
        }
    };

    hn::Vec<decltype(dd)> held[2 * Sections], weights[5 * Sections];
    for (int k = 0; k < 2 * Sections; ++k)
        held[k] = get(state + 2 * k, 4 * Sections);
    for (int k = 0; k < 5 * Sections; ++k)
        weights[k] = join(hn::Set(half, rows[k]),
                          [&]() HWY_ATTR { return hn::Set(half, rows[k + 5 * Sections]); });
    for (int i = 0; i < count; ++i) {
        auto value = get(values + 2 * i, -2 * filter_skew);
        for (int s = 0; s < Sections; ++s) {
            const auto* row = weights + 5 * s;
            const auto out = hn::MulAdd(row[0], value, held[2 * s]);
            held[2 * s] =
                hn::NegMulAdd(row[3], out, hn::MulAdd(row[1], value, held[2 * s + 1]));
            held[2 * s + 1] = hn::NegMulAdd(row[4], out, row[2] * value);
            value = out;
        }
        put(value, values + 2 * i, -2 * filter_skew);
    }
    for (int k = 0; k < 2 * Sections; ++k)
        put(held[k], state + 2 * k, 4 * Sections);
}

template <int Half>
void filter_in_halves(const double* rows, double* state, double* values, int count)
{
    const int lead = lanes >= 8 ? std::min(count, filter_skew) : count;
    filter_group<Half, 1>(rows, state, values, lead);
    if constexpr (lanes >= 8)
        if (count > lead)
            filter_group<Half, 2>(rows, state, values + 2 * lead, count - lead);
    filter_group<Half, 1>(rows + 5 * Half, state + 4 * Half, values + 2 * (count - lead), lead);
}

void filter(
    const double* rows, std::complex<double>* state, int sections, sample* samples, int count)
{
    constexpr int chunk = 256;
    constexpr decltype(&filter_group<1, 1>) groups[] = {
        filter_group<1, 1>, filter_group<2, 1>, filter_group<3, 1>,
        filter_group<4, 1>, filter_group<5, 1>, filter_in_halves<3>
    };
    constexpr int most = int(std::size(groups));
    double values[2 * chunk];
    for (int done = 0; done < count; done += chunk) {
        const int length = std::min(chunk, count - done);
        float* parts = reinterpret_cast<float*>(samples + done);
        std::copy_n(parts, 2 * length, values);
        for (int s = 0; s < sections; s += most)
            groups[std::min(most, sections - s) - 1](
                rows + 5 * s, reinterpret_cast<double*>(state + 2 * s), values, length);
        std::copy_n(values, 2 * length, parts);
    }
}

// The cubic through the four samples around each position, in Newton's form: it is exact
// at a whole position. `whole` counts from `window`.
template <bool Gather>
HWY_INLINE vec cubic(const sample* window, vec whole, vec u)
{
    const auto parity = hn::And(hn::Iota(di, 0), hn::Set(di, 1));
    const auto index = hn::ShiftLeft<1>(hn::ConvertTo(di, whole)) + parity;
    vec near[4];
    for (int k = 0; k < 4; ++k) {
        const sample* from = window + k - 1;
        if constexpr (Gather)
            near[k] = hn::GatherIndex(df, reinterpret_cast<const float*>(from), index);
        else
            near[k] = hn::TableLookupLanes(load(from), hn::IndicesFromVec(df, index));
    }
    const vec first = near[2] - near[1];
    const vec second = first - (near[1] - near[0]);
    const vec third = (near[3] - near[2]) - first - second;
    vec value = hn::MulAdd(hn::MulAdd(u, all(1.0f / 3), all(1.0f / 3)), third, second);
    value = hn::MulAdd(hn::MulSub(u, all(0.5f), all(0.5f)), value, first);
    return hn::MulAdd(u, value, near[1]);
}

template <bool Gather>
void resample_by(const sample* window, sweep position, line amplitude, sample* out, int count)
{
    // Positions are doubles at the start of each run, and small floats within it.
    constexpr int run = Gather ? width : 32;
    const int last = int(position.at(count - 1));
    const vec bend = all(float(0.5 * position.rate.slope)), tilt = all(float(amplitude.slope));
    for (int first = 0; first < count; first += run) {
        const int base = int(position.at(first));
        const vec start = all(float(position.at(first) - base));
        const vec step = all(float(position.rate.at(first)));
        const vec level = all(float(amplitude.at(first)));
        vec n = sample_numbers();
        for (int i = first; i < std::min(count, first + run); i += width, n = n + all(width)) {
            const vec offset = hn::MulAdd(n, hn::MulAdd(n, bend, step), start);
            // The bounds hold spare lanes, and rounding, inside the padded window.
            const vec whole =
                hn::Min(hn::Max(hn::Floor(offset), all(0)), all(float(last - base)));
            const float lead = Gather ? 0 : hn::GetLane(whole);
            vec ahead = whole - all(lead);
            if constexpr (!Gather)
                ahead = hn::Min(hn::Max(ahead, all(0)), all(width - 1));
            const vec value =
                cubic<Gather>(window + base + int(lead), ahead, offset - all(lead) - ahead);
            store(value * hn::MulAdd(n, tilt, level), out + i);
        }
    }
}

void resample(const sample* window, sweep position, line amplitude, sample* out, int count)
{
    if (position.rate.start == 1 && position.rate.slope == 0 && position.start == 1) {
        for (int i = 0; i < count; i += width) // the model's own samples
            store(load(window + 1 + i) * line_at(amplitude, i), out + i);
        return;
    }
    // Up to step 1, the neighbours of a whole vector lie within one load.
    if (std::max(position.rate.at(0), position.rate.at(count)) <= 1)
        resample_by<false>(window, position, amplitude, out, count);
    else
        resample_by<true>(window, position, amplitude, out, count);
}

// Both parts of each sample hold its turns.
HWY_INLINE vec phasor_of(vec turns)
{
    // The sine is the cosine a quarter turn earlier.
    turns = turns - repeat({ 0, 0.25f });
    const vec angle = (turns - hn::Round(turns)) * all(float(two_pi));
    return hn::Sin(df, all(float(two_pi / 4)) - hn::Abs(angle));
}

void add_tone(sweep cycles, line amplitude, sample* out, int count)
{
    for (int i = 0; i < count; i += width) {
        const double base = cycles.at(i) - std::floor(cycles.at(i));
        const vec tone = phasor_of(all(float(base)) + rise_from(cycles, i));
        store(hn::MulAdd(tone, line_at(amplitude, i), load(out + i)), out + i);
    }
}
