// Products and substitution in O(n^2), for matrices too small to repay an FFT.
#pragma once

#include "numbers/simd.hpp"

namespace toeplitz::solves {
namespace {

// Up to this order, a batch takes one matrix in each lane.
constexpr Index MAX_LANE_ORDER = 32;
// Up to this order, a vector may span the columns of an operand, and they stay in the cache.
constexpr Index MAX_SPREAD_ORDER = 128;
// Entries this far below the largest are dropped, since subnormal operands are slow.
constexpr double NEGLIGIBLE_ENTRY = 0x1p-500;

template <class T>
T ONE() {
    return from_real<T>(splat(1));
}

// An entry of an interleaved array, in every lane, and the reverse for the first lane.
template <class T>
T entry_at(const double *source) {
    if constexpr (IS_COMPLEX<T>) return {splat(source[0]), splat(source[1])};
    else return splat(*source);
}

template <class T>
void put_entry(double *target, T value) {
    target[0] = real(value)[0];
    if constexpr (IS_COMPLEX<T>) target[1] = value.im[0];
}

// A product keeps this many vectors of its result in registers, for LANES matrices.
template <class T, Index LANES>
constexpr Index HELD = (WIDTH == 8 && LANES == 1 ? 8 : 4) / PARTS<T>;

// Finish a maximum that a loop accumulated in a vector.
template <Index LANES>
Real highest(Real partial) {
    if constexpr (LANES > 1) return partial;
    for (Index i = 1; i < WIDTH; ++i) partial[0] = partial[i] > partial[0] ? partial[i] : partial[0];
    return splat(partial[0]);
}

// A sequence with room on both sides, which holds zeros between operations.
template <class T, Index LANES>
class Padded : private Buffer<T, LANES> {
    static constexpr Index MARGIN = (HELD<T, 1> + 1) * (WIDTH / LANES);

  public:
    explicit Padded(Index count) : Buffer<T, LANES>(count + 2 * MARGIN), at(*this + MARGIN) {}
    const Sequence<T, LANES> at;
};

struct Sizes {
    Real largest, sum, squares;
};

// The sequence must be followed by zeros.
template <class T, Index LANES>
Sizes sizes_of(Sequence<T, LANES> x, Index count) {
    Sizes sizes{};
    for (Index j = 0; j < count; j += x.STEP) {
        const T entry = x.load(j);
        sizes = {max(sizes.largest, magnitude(entry)), sizes.sum + magnitude(entry), sizes.squares + abs2(entry)};
    }
    return {highest<LANES>(sizes.largest), total<LANES>(sizes.sum), total<LANES>(sizes.squares)};
}

template <class T, Index LANES>
Real norm_of(Sequence<T, LANES> x, Index count) {
    return sqrt(sizes_of(x, count).squares);
}

// Copy entries that lie `stride` apart into one lane, backwards if `direction` is -1.
template <class T, Index LANES>
void gather(Sequence<T, LANES> x, Index lane, const double *source, Index count, Index stride = 1,
            Index direction = 1, bool conjugate = false) {
    for (Index j = 0; j < count; ++j) {
        const double *entry = source + j * stride * PARTS<T>;
        x.re[direction * j * LANES + lane] = entry[0];
        if constexpr (IS_COMPLEX<T>) x.im[direction * j * LANES + lane] = conjugate ? -entry[1] : entry[1];
    }
}

template <class T, Index LANES>
void scatter(Sequence<T, LANES> x, Index lane, double *target, Index count, Index stride) {
    for (Index j = 0; j < count; ++j) (x + j).write(target + j * stride * PARTS<T>, 1, lane);
}

// y[i] += sign * sum of t[i - j] x[j], for i < m and j < n, over the lags from `low` to `high`.
//
// Taking every STEP-th j in one pass lets the next j reuse all but one vector of t. A lone t
// serves every lane of x.
template <int SIGN, class T, Index MATRICES, Index LANES>
void add_convolution(Sequence<T, MATRICES> t, Index low, Index high, Sequence<T, LANES> x, Index n,
                     Sequence<T, LANES> y, Index m) {
    constexpr Index STEP = WIDTH / LANES, COUNT = HELD<T, MATRICES>;
    const auto term = [t](Index lag) { return LANES > 1 ? t.get(lag) : t.load(lag); };
    for (Index i = 0; i < m; i += COUNT * STEP) {
        const Index first = larger(0, i - high), stop = smaller(n, i + COUNT * STEP - low);
        for (Index start = first; start < smaller(stop, first + STEP); ++start) {
            T sums[COUNT] = {}, held[COUNT];
#pragma GCC unroll 8
            for (Index v = 1; v < COUNT; ++v) held[v - 1] = term(i + v * STEP - start);
            for (Index j = start; j < stop; j += STEP) {
                const T entry = x.get(j), next = term(i - j);
#pragma GCC unroll 8
                for (Index v = COUNT - 1; v > 0; --v) {
                    sums[v] = add_product(sums[v], held[v - 1], entry);
                    held[v - 1] = v > 1 ? held[v - 2] : next;
                }
                sums[0] = add_product(sums[0], next, entry);
            }
#pragma GCC unroll 8
            for (Index v = 0; v < COUNT; ++v)
                y.store(i + v * STEP, y.load(i + v * STEP) + (SIGN > 0 ? sums[v] : -sums[v]));
        }
    }
    (y + m).clear(COUNT * STEP);
}

// See residual.hpp.
template <class T, Index MATRICES, Index LANES>
void subtract_accurately(Sequence<T, MATRICES> t, Index low, Index high, Real size, Sequence<T, LANES> x, Index n,
                         Sequence<T, LANES> y, Index m);

inline bool has_narrow_band(const Systems &job) { return is_narrow(smaller(job.height, job.width), job.below, job.above, job.k); }

// The diagonals of LANES matrices: entry (i, j) is t[i - j].
template <class T, Index LANES>
class Diagonals {
    const Index rows_, columns_;  // how far the edges are stored
    const Padded<T, LANES> storage_;

  public:
    const Index height, width;
    const Sequence<T, LANES> t;
    Sizes sizes;
    Index below = 0, above = 0;  // the bandwidths, which cover every lane

    // Entries past the job's bandwidths exist only if the band is not narrow.
    explicit Diagonals(const Systems &job)
        : rows_(has_narrow_band(job) ? job.below + 1 : job.height), columns_(has_narrow_band(job) ? job.above + 1 : job.width),
          storage_(rows_ + columns_), height(job.height), width(job.width), t(storage_.at + (columns_ - 1)) {}

    // Spare lanes repeat the last matrix.
    void read(const Systems &job, Index first) {
        for (Index lane = 0; lane < LANES; ++lane) {
            const Index index = smaller(first + lane, job.count - 1);
            const double *column = job.columns.data + index * job.columns.stride;
            const double *row = job.rows.data ? job.rows.data + index * job.rows.stride : column;
            gather(t, lane, row, columns_, 1, -1, !job.rows.data);
            gather(t, lane, column, rows_);
        }
        const auto all = storage_.at;
        sizes = sizes_of(all, rows_ + columns_ - 1);
        // An infinite entry must not make the others negligible.
        const Real floor = sizes.largest < __builtin_inf() ? sizes.largest * NEGLIGIBLE_ENTRY : Real{};
        for (Index j = 0; j < rows_ + columns_ - 1; j += t.STEP)
            all.store(j, choose(magnitude(all.load(j)) < floor, T{}, all.load(j)));
        for (below = rows_ - 1; below > 0 && !any(magnitude(t.get(below)) != 0);) --below;
        for (above = columns_ - 1; above > 0 && !any(magnitude(t.get(-above)) != 0);) --above;
    }

    // y += sign * T x
    template <int SIGN, class View>
    void add_product(View x, View y) const {
        add_convolution<SIGN>(t, -above, below, x, width, y, height);
    }

    // b -= T x in twice the working precision, with zeros for T's further columns if x is longer.
    template <class View>
    void subtract_product(View x, Index length, View b) const {
        subtract_accurately(t, -above, below, sizes.sum, x, length, b, height);
    }

    // A lower bound on a lone matrix's norm.
    double row_norm() const { return __builtin_sqrt(sizes.squares[0] / 2); }
};

template <class T, Index LANES>
void read_operand(const Systems &job, Index first, Index column, Sequence<T, LANES> x) {
    for (Index lane = 0; lane < LANES; ++lane) {
        const double *block = job.operands.data + smaller(first + lane, job.count - 1) * job.operands.stride;
        gather(x, lane, block + column * PARTS<T>, job.width, job.k);
    }
}

template <class T, Index LANES>
void write_result(const Systems &job, Index first, Index column, Sequence<T, LANES> y) {
    for (Index lane = 0; lane < smaller(LANES, job.count - first); ++lane)
        scatter(y, lane, job.results + ((first + lane) * job.height * job.k + column) * PARTS<T>, job.height, job.k);
}

// Give each lane one column of a system's operand, from `first` on. Spare lanes get zeros.
template <class T, Index LANES>
void read_columns(const Systems &job, Index index, Index first, Sequence<T, LANES> x) {
    const double *source = job.operands.data + index * job.operands.stride + first * PARTS<T>;
    const Index count = job.k - first, stride = job.k * PARTS<T>;
    if (LANES == 1 && stride == PARTS<T>) return x.read(source, job.width);
    for (Index j = 0; j < job.width; ++j, source += stride) {
        if (LANES > 1 && count >= LANES) {
            x.store(j, split_parts<T>(source));
            continue;
        }
        x.set(j, T{});
        for (Index lane = 0; lane < smaller(LANES, count); ++lane) (x + j).read(source + lane * PARTS<T>, 1, lane);
    }
}

template <class T, Index LANES>
void write_columns(const Systems &job, Index index, Index first, Sequence<T, LANES> y) {
    double *target = job.results + (index * job.height * job.k + first) * PARTS<T>;
    const Index count = job.k - first, stride = job.k * PARTS<T>;
    if (LANES == 1 && stride == PARTS<T>) return y.write(target, job.height);
    for (Index j = 0; j < job.height; ++j, target += stride) {
        if (LANES > 1 && count >= LANES) join_parts(y.load(j), target);
        else for (Index lane = 0; lane < smaller(LANES, count); ++lane) (y + j).write(target + lane * PARTS<T>, 1, lane);
    }
}

// Solves with a triangular matrix. An upper one is a lower one read backwards.
template <class T>
class Substitution {
    const Padded<T, 1> edge_, work_;
    const Index order_, band_, direction_;
    const T diagonal_;

  public:
    explicit Substitution(const Diagonals<T, 1> &matrix)
        : edge_(matrix.height), work_(matrix.height), order_(matrix.height),
          band_(larger(matrix.below, matrix.above)), direction_(matrix.above ? -1 : 1), diagonal_(matrix.t.get(0)) {
        for (Index lag = 1; lag <= band_; ++lag) edge_.at.set(lag, matrix.t.get(direction_ * lag));
    }

    void solve(Sequence<T, 1> b, Sequence<T, 1> x, Pacer &pacer) const {
        const auto rest = work_.at, edge = edge_.at;
        const Index origin = direction_ > 0 ? 0 : order_ - 1;
        for (Index j = 0; j < order_; ++j) rest.set(j, b.get(origin + direction_ * j));
        for (Index j = 0; j < order_; ++j) {
            const T entry = quotient(rest.get(j), diagonal_);
            x.set(origin + direction_ * j, entry);
            for (Index i = (j + 1) / WIDTH * WIDTH; i < smaller(order_, j + band_ + 1); i += WIDTH)
                rest.store(i, add_product(rest.load(i), -entry, edge.load(i - j)));
            pacer.spend(band_);
        }
    }
};

template <class T, Index LANES>
void multiply_columns(const Systems &job, Poll poll) {
    Diagonals<T, 1> matrix(job);
    const Padded<T, LANES> x(job.width), y(job.height);
    Pacer pacer(poll);
    for (Index index = 0; index < job.count; ++index) {
        matrix.read(job, index);
        for (Index column = 0; column < job.k; column += LANES) {
            read_columns(job, index, column, x.at);
            y.at.clear(job.height);
            matrix.template add_product<1>(x.at, y.at);
            write_columns(job, index, column, y.at);
            pacer.spend(job.height * (matrix.below + matrix.above + 1) * LANES / 4);
        }
    }
}

template <class T>
void run_multiply(const Systems &job, Poll poll) {
    const bool spread = job.k >= WIDTH && (has_narrow_band(job) || larger(job.height, job.width) <= 4 * MAX_SPREAD_ORDER);
    spread ? multiply_columns<T, WIDTH>(job, poll) : multiply_columns<T, 1>(job, poll);
}

template <class T>
void run_traces(const TracesJob &job, Poll) {
    const Index n = job.order;
    const Padded<T, 1> u(2 * n + 1), v(2 * n + 1), weighted(n + 1), traces(2 * n + 1);
    u.at.read(job.pair, n + 1), v.at.read(job.pair + (n + 1) * PARTS<T>, n + 1);
    for (Index j = 0; j <= n; ++j) weighted.at.set(j, v.at.get(j) * splat(j - n / 2.0));
    add_convolution<1>(u.at, 0, n, weighted.at, n + 1, traces.at, 2 * n + 1);
    for (Index j = 0; j <= n; ++j) weighted.at.set(j, u.at.get(j) * splat(j - n / 2.0));
    add_convolution<-1>(v.at, 0, n, weighted.at, n + 1, traces.at, 2 * n + 1);
    traces.at.write(job.traces, 2 * n + 1);
}

template <class T>
void run_substitute(const Systems &job, Poll poll) {
    Diagonals<T, 1> matrix(job);
    matrix.read(job, 0);
    const Substitution<T> substitution(matrix);
    const Padded<T, 1> x(job.height);
    Pacer pacer(poll);
    for (Index column = 0; column < job.k; ++column) {
        read_operand(job, 0, column, x.at);
        substitution.solve(x.at, x.at, pacer);
        write_result(job, 0, column, x.at);
    }
}

}  // namespace
}  // namespace toeplitz::solves
