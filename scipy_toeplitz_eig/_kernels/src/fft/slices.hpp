// Cut double-double polynomials into slices whose products an FFT gets exactly, and back.
#pragma once

#include "fft/spectra.hpp"
#include "numbers/double_double.hpp"

namespace toeplitz {
namespace {

// Call visit(j, count) on runs of WIDTH entries, and on a shorter one at the end.
template <class Visitor>
inline void in_vectors(Index length, Visitor visit) {
    Index j = 0;
    for (; j + WIDTH <= length; j += WIDTH) visit(j, WIDTH);
    if (j < length) visit(j, length - j);
}

inline Real load_some(const double *source, Index count) {
    Real value{};
    std::memcpy(&value, source, count * sizeof(double));
    return value;
}

inline void store_some(double *target, Index count, Real value) { std::memcpy(target, &value, count * sizeof(double)); }

inline WideReal load_words(const Words &x, Index row, Index j, Index count) {
    const double *at = x.data + row * x.row_stride + j;
    return {load_some(at, count), x.count > 1 ? load_some(at + x.word_stride, count) : Real{}};
}

inline void store_words(const Words &x, Index row, Index j, Index count, WideReal value) {
    double *at = x.data + row * x.row_stride + j;
    store_some(at, count, value.hi), store_some(at + x.word_stride, count, value.lo);
}

// The nearest multiple of a power of two.
inline Real round_to(Real x, double quantum) { return (x + 0x1.8p52 * quantum) - 0x1.8p52 * quantum; }

__attribute__((flatten)) inline void run_split(const SliceJob job) {
    const Words x = job.words;
    const Index height = x.rows / job.groups;
    for (Index top = 0; top < x.rows; top += height) {
        Real squares{};
        for (Index row = top; row < top + height; ++row)
            in_vectors(x.length, [&](Index j, Index count) { squares += abs2(load_words(x, row, j, count).hi); });
        // Entries whose squares underflow lie far under the least quantum, and go to the last slice.
        const Real least = max(sqrt(total<1>(squares)), splat(0x1p-400)) / job.limit;
        const double first = job.quanta[top / height] = 2 * Real(Mask(least) & Mask(splat(__builtin_inf())))[0];

        for (Index row = top; row < top + height; ++row)
            in_vectors(x.length, [&](Index j, Index count) {
                WideReal rest = load_words(x, row, j, count);
                double quantum = first, *at = job.slices + row * x.length + j;
                for (Index i = 1; i < job.count; ++i, quantum *= job.ratio, at += x.rows * x.length) {
                    const Real slice = round_to(rest.hi, quantum);
                    store_some(at, count, slice);
                    rest = exact_sum(rest.hi - slice, rest.lo);
                }
                store_some(at, count, rest.hi);
            });
    }
}

__attribute__((flatten)) inline void run_join(const SliceJob job) {
    const Words x = job.words;
    for (Index row = 0; row < x.rows; ++row) {
        const double first = job.quanta[row / (x.rows / job.groups)];
        in_vectors(x.length, [&](Index j, Index count) {
            const double *at = job.slices + row * x.length + j;
            double quantum = first;
            WideReal sum{round_to(load_some(at, count), quantum), Real{}};
            for (Index i = 1; i < job.count; ++i) {
                const Real level = load_some(at += x.rows * x.length, count);
                sum = sum + WideReal{i + 1 < job.count ? round_to(level, quantum *= job.ratio) : level, Real{}};
            }
            store_words(x, row, j, count, sum);
        });
    }
}

__attribute__((flatten)) inline void run_add_multiple(const MultipleJob job) {
    const WideReal factor{splat(job.high), splat(job.low)};
    for (Index row = 0; row < job.target.rows; ++row)
        in_vectors(job.target.length, [&](Index j, Index count) {
            const WideReal x = load_words(job.target, row, j, count), y = load_words(job.source, row, j, count);
            store_words(job.target, row, j, count, add_product(x, factor, y));
        });
}

// Only the high words count.
__attribute__((flatten)) inline Norms run_norms(const NormsJob job) {
    const Words x = job.words;
    Real sum{}, squares{}, peaks{};
    const auto add = [&](Real modulus) { sum += modulus, squares += modulus * modulus, peaks = max(peaks, modulus); };
    for (Index row = 0; row < x.rows; ++row) {
        const double *const at = x.at(0, row);
        if (job.is_complex) in_vectors(x.length / 2, [&](Index j, Index count) { add(sqrt(abs2(load_points(at + 2 * j, count)))); });
        else in_vectors(x.length, [&](Index j, Index count) { add(abs(load_some(at + j, count))); });
    }
    const double one = total<1>(sum)[0];
    // A maximum drops a NaN, so the search starts from the sum if that is one.
    double peak = __builtin_isnan(one) ? one : 0;
    for (Index i = 0; i < WIDTH; ++i) peak = peaks[i] > peak ? peaks[i] : peak;
    return {one, __builtin_sqrt(total<1>(squares)[0]), peak};
}

}  // namespace
}  // namespace toeplitz
