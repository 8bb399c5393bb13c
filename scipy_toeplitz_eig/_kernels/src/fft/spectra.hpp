// The pointwise products of the superfast algorithms, on spectra that come in slices.
#pragma once

#include "numbers/simd.hpp"

namespace toeplitz {
namespace {

// Swap the odd entries of one vector with the even ones of the other. That parts WIDTH
// interleaved numbers, in an order which does not matter here, and also rejoins them.
template <Index... I>
inline Complex exchange(Real first, Real second, std::integer_sequence<Index, I...>) {
    return {shuffle<(I % 2 ? I - 1 + WIDTH : I)...>(first, second), shuffle<(I % 2 ? I + WIDTH : I + 1)...>(first, second)};
}

// The first `count` of WIDTH points, with zeros for the others.
inline Complex load_points(const double *points, Index count) {
    constexpr auto ALL = std::make_integer_sequence<Index, WIDTH>{};
    if (count == WIDTH) return exchange(vector_at(points), vector_at(points + WIDTH), ALL);
    double padded[2 * WIDTH] = {};
    std::memcpy(padded, points, 2 * count * sizeof(double));
    return exchange(vector_at(padded), vector_at(padded + WIDTH), ALL);
}

inline void store_points(double *points, Index count, Complex value) {
    const Complex raw = exchange(value.re, value.im, std::make_integer_sequence<Index, WIDTH>{});
    double padded[2 * WIDTH], *const target = count == WIDTH ? points : padded;
    put_vector(target, raw.re), put_vector(target + WIDTH, raw.im);
    if (count != WIDTH) std::memcpy(points, padded, 2 * count * sizeof(double));
}

// One slice at WIDTH points. A lone polynomial has no second member.
struct Pair {
    Complex first, second;
};

// The largest and the summed squared modulus of a slice.
struct Sizes {
    Real peak{}, sum{};

    void add(Pair x) {
        const Real square = abs2(x.first) + abs2(x.second);
        peak = max(peak, square), sum += square;
    }
    Squares over_all_lanes() const {
        Squares result{0, total<1>(sum)[0]};
        for (Index i = 0; i < WIDTH; ++i) result.peak = peak[i] > result.peak ? peak[i] : result.peak;
        return result;
    }
};

// sum + the product of x and a 2x2 matrix with the rows `top` and `bottom`. Only MATRIX has
// the second. Otherwise the matrix is [[A, B], [~B, ~A]], where ~A = z^h conj(A), and z^h is
// i times `sign`.
template <Mix MODE>
inline Pair add_product(Pair sum, Pair top, Pair bottom, Pair x, Real sign) {
    const Complex a = top.first, b = top.second;
    if constexpr (MODE == Mix::SCALAR) return {add_product(sum.first, a, x.first), Complex{}};
    if constexpr (MODE != Mix::MATRIX) bottom = {{sign * b.im, sign * b.re}, {sign * a.im, sign * a.re}};
    constexpr bool ROW = MODE == Mix::ROW;
    return {add_product(add_product(sum.first, x.first, a), x.second, ROW ? bottom.first : b),
            add_product(add_product(sum.second, x.first, ROW ? b : bottom.first), x.second, bottom.second)};
}

// Level l of the product sums the products of slices i and l - i, and the last level has
// all that remain. FIXED is the number of slices, or zero if only the job knows it.
template <Mix MODE, Index FIXED>
__attribute__((flatten)) MixSizes mix(const MixJob &job) {
    constexpr Index ROWS = operand_height(MODE), FACTOR_ROWS = factor_height(MODE), ROOM = FIXED ? FIXED : MAX_SLICES;
    const Index slices = FIXED ? FIXED : job.slices, last = slices - 1, row = 2 * job.size;
    const Index factor_stride = job.factor_rows * row, operand_stride = job.operand_rows * row;
    const double *factor;
    double *operand;
    Sizes of_factor[ROOM], of_operand[ROOM], of_product;

    const auto visit = [&](Index k, Index count, Real sign) {
        const auto load = [=](const double *spectra) {
            const double *at = spectra + 2 * k;
            return Pair{load_points(at, count), ROWS == 2 ? load_points(at + row, count) : Complex{}};
        };
        Pair top[ROOM], bottom[ROOM], x[ROOM], whole{};
        for (Index i = 0; i < slices; ++i) {
            top[i] = load(factor + i * factor_stride), x[i] = load(operand + i * operand_stride);
            if constexpr (MODE == Mix::MATRIX) bottom[i] = load(factor + i * factor_stride + 2 * row);
            of_factor[i].add(top[i]), of_operand[i].add(x[i]);
        }
        for (Index level = 0; level < slices; ++level) {
            Pair sum{}, tail{};
            for (Index i = 0; i <= level; ++i) {
                const Pair next = x[level - i];
                tail = level == last && i ? Pair{tail.first + next.first, tail.second + next.second} : next;
                sum = add_product<MODE>(sum, top[i], MODE == Mix::MATRIX ? bottom[i] : Pair{}, tail, sign);
            }
            whole = level ? Pair{whole.first + sum.first, whole.second + sum.second} : sum;
            double *at = operand + level * operand_stride + 2 * k;
            store_points(at, count, sum.first);
            if (ROWS == 2) store_points(at + row, count, sum.second);
        }
        of_product.add(whole);
    };

    double by_turns[2 * WIDTH];
    for (Index i = 0; i < 2 * WIDTH; ++i) by_turns[i] = job.run == 1 && i / 2 % 2 ? -1 : 1;
    const Real pattern = load_points(by_turns, WIDTH).re;
    for (Index item = 0; item < job.operand_rows / ROWS; ++item) {
        factor = job.factor + item * FACTOR_ROWS % job.factor_rows * row, operand = job.operand + item * ROWS * row;
        for (Index k = job.start; k < job.stop;) {
            const Real sign = k / job.run % 2 ? -pattern : pattern;
            const Index end = job.run == 1 ? job.stop : smaller(k - k % job.run + job.run, job.stop);
            for (; k + WIDTH <= end; k += WIDTH) visit(k, WIDTH, sign);
            if (k < end) visit(k, end - k, sign);
            k = end;
        }
    }

    MixSizes sizes{slices, job.stop - job.start, {}, {}, of_product.over_all_lanes()};
    for (Index i = 0; i < slices; ++i)
        sizes.factor[i] = of_factor[i].over_all_lanes(), sizes.operand[i] = of_operand[i].over_all_lanes();
    return sizes;
}

template <Mix MODE>
MixSizes mix_by_slices(const MixJob &job) {
    return job.slices == 1 ? mix<MODE, 1>(job) : job.slices == 2 ? mix<MODE, 2>(job) : mix<MODE, 0>(job);
}

inline MixSizes run_mix(const MixJob &job) {
    if (job.mode == Mix::SCALAR) return mix_by_slices<Mix::SCALAR>(job);
    if (job.mode == Mix::MATRIX) return mix_by_slices<Mix::MATRIX>(job);
    return job.mode == Mix::ROW ? mix_by_slices<Mix::ROW>(job) : mix_by_slices<Mix::COLUMN>(job);
}

}  // namespace
}  // namespace toeplitz
