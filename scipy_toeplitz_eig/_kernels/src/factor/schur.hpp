// The Schur recurrence on a whole generator, and the transfer that its steps multiply out to.
//
// Both apply (x, y) <- (x + kappa y, z (y + conj(kappa) x)) once for each step, so an entry
// depends on lower ones alone. A chunk of entries therefore stays in registers through all
// its steps, and takes from the chunk below only the entry of y that each step carries over.
#pragma once

#include "factor/recurrences.hpp"

namespace toeplitz {
namespace {

inline bool is_zero(Sequence<Real, 1> x, Index j) { return x.re[j] == 0; }
inline bool is_zero(Sequence<Complex, 1> x, Index j) { return x.re[j] == 0 && x.im[j] == 0; }

// A pair of polynomials, in working precision or in double-double.
template <class T, bool WIDE>
struct Polynomials {
    using View = std::conditional_t<WIDE, WideSequence<T>, Sequence<T, 1>>;
    using Value = std::conditional_t<WIDE, Wide<T>, T>;
    const Buffer<T, 1> high[2], low[2];

    explicit Polynomials(Index count)
        : high{Buffer<T, 1>(count), Buffer<T, 1>(count)}, low{Buffer<T, 1>(WIDE * count), Buffer<T, 1>(WIDE * count)} {}

    View operator[](Index row) const {
        if constexpr (WIDE) return {high[row], low[row]};
        else return high[row];
    }
};

// The first entry of one vector, and the other entries of another.
template <Index... I>
Real with_first(Real first, Real rest, std::integer_sequence<Index, I...>) {
    return shuffle<(I ? I + WIDTH : 0)...>(first, rest);
}
inline Real with_first(Real first, Real rest) { return with_first(first, rest, std::make_integer_sequence<Index, WIDTH>{}); }
inline Complex with_first(Complex first, Complex rest) { return {with_first(first.re, rest.re), with_first(first.im, rest.im)}; }

template <class T>
Wide<T> with_first(Wide<T> first, Wide<T> rest) { return {with_first(first.hi, rest.hi), with_first(first.lo, rest.lo)}; }

// SIZE consecutive entries of x and y. They are dealt to the vectors in turn, so that a
// multiplication by z shifts just one of those, and renames the others.
template <class T, bool WIDE>
class Chunk {
  public:
    using View = typename Polynomials<T, WIDE>::View;
    using V = typename Polynomials<T, WIDE>::Value;
    // Enough to hide the latency of a step, and few enough for the registers.
    static constexpr Index ROWS = WIDE ? 4 : (WIDTH == 8 ? 8 : 6) / PARTS<T>, SIZE = ROWS * WIDTH;

    void read(const Polynomials<T, WIDE> &pair, Index start) {
        each_entry([&](Index row, Index j, Index place) { dealt_[row].set(place, pair[row].get(start + j)); });
    }

    void write(const Polynomials<T, WIDE> &pair, Index start) const {
        each_entry([&](Index row, Index j, Index place) { pair[row].set(start + j, dealt_[row].get(place)); });
    }

    // Take steps first ... last - 1. What each carries out replaces what it carried in.
    __attribute__((flatten, noinline)) void rotate(View kappas, View carries, Index first, Index last) {
        V x[ROWS], y[ROWS];
#pragma GCC unroll 8
        for (Index r = 0; r < ROWS; ++r) x[r] = dealt_[0].load(r * WIDTH), y[r] = dealt_[1].load(r * WIDTH);
        for (Index k = first; k < last; ++k) {
            const Rotation<V> turn{kappas.get(k)};
            const V top = turn.second(x[ROWS - 1], y[ROWS - 1]), wrapped = window<WIDTH - 1>(top, top);
            x[ROWS - 1] = turn.first(x[ROWS - 1], y[ROWS - 1]);
#pragma GCC unroll 8
            for (Index r = ROWS - 2; r >= 0; --r) y[r + 1] = turn.second(x[r], y[r]), x[r] = turn.first(x[r], y[r]);
            y[0] = with_first(carries.get(k), wrapped);
            carries.set(k, wrapped);
        }
#pragma GCC unroll 8
        for (Index r = 0; r < ROWS; ++r) dealt_[0].store(r * WIDTH, x[r]), dealt_[1].store(r * WIDTH, y[r]);
    }

    // The lanes sum to a bound on |x| + |y| on the unit circle.
    Real size() const {
        Real sum{};
        for (Index j = 0; j < SIZE; j += WIDTH) sum += magnitude(dealt_.high[0].load(j)) + magnitude(dealt_.high[1].load(j));
        return sum;
    }

  private:
    template <class Visitor>
    static void each_entry(Visitor visit) {
        for (Index row = 0; row < 2; ++row)
            for (Index lane = 0; lane < WIDTH; ++lane)
                for (Index r = 0; r < ROWS; ++r) visit(row, lane * ROWS + r, r * WIDTH + lane);
    }

    const Polynomials<T, WIDE> dealt_{SIZE};
};

// The transfer's size is bounded by its growth, and measured again when that reaches this.
constexpr double MAX_GROWTH = 3;

template <class T, bool WIDE>
class SchurSteps {
  public:
    SchurSteps(const SchurJob &job, Poll poll) : job_(job), pacer_(poll), pair_(job.steps + SIZE), steps_(job.steps) {}

    SchurResult run() {
        const Words &given = job_.generator;
        for (Index row = 0; row < 2; ++row)
            for (Index word = 0; word < (WIDE ? given.count : 1); ++word)
                (word ? pair_.low : pair_.high)[row].read(given.at(word, row), job_.steps);
        const double first_pivot = pair_.high[1].re[0];
        const Index done = eliminate();
        const double determinant = (done ? job_.pivots[done - 1] : first_pivot) / first_pivot;
        const double defect = job_.transfer.data ? multiply_out(done) : 0, scale = job_.pivot / first_pivot;
        steps_.high[0].write(job_.reflections, done);
        for (Index k = 0; k < done; ++k) job_.pivots[k] *= scale;
        return {done, determinant, 5 * ROUNDING<V> * __builtin_fabs(first_pivot) * defect};
    }

  private:
    using V = typename Polynomials<T, WIDE>::Value;
    static constexpr Index SIZE = Chunk<T, WIDE>::SIZE, COST = WIDE ? 4 * SIZE : SIZE;

    auto kappas() const { return steps_[0]; }
    auto carries() const { return steps_[1]; }
    double growth(Index k) const { return 1 + magnitude(steps_.high[0].get(k))[0]; }

    // Find the reflection coefficients and the unscaled pivots, and return their number.
    // A chunk catches up with the steps so far, and then yields a step for each entry.
    Index eliminate() {
        // The generator of a banded matrix never grows, so its zero tail can be skipped.
        Index band = job_.steps;
        while (band > 1 && is_zero(pair_.high[0], band - 1) && is_zero(pair_.high[1], band - 1)) --band;

        const auto kappas = this->kappas(), carries = this->carries();
        double pivot = pair_.high[1].re[0];
        // A band that is narrower than a chunk gains nothing from one.
        const Index stride = band <= SIZE ? job_.steps : SIZE;
        for (Index start = 0; start < job_.steps; start += stride) {
            if (start) {
                chunk_.read(pair_, start);
                chunk_.rotate(kappas, carries, larger(0, start - band), start);
                chunk_.write(pair_, start);
                pacer_.spend(COST * smaller(band, start));
            }
            const auto alpha = pair_[0] + start, beta = pair_[1] + start;
            beta.store(0, with_real_start<1>(beta.load(0)));
            const Index end = smaller(start + stride, job_.steps);
            for (Index k = start; k < end; ++k) {
                if (!usable(pivot, job_.definite)) return k;
                kappas.set(k, schur_step<1>(alpha, beta, smaller(band, end - k)).kappa);
                carries.set(k, beta.get(end - k - 1));
                job_.pivots[k] = pivot = pair_.high[1].re[start];
                pacer_.spend(COST);
            }
        }
        return job_.steps;
    }

    // Write the transfer of this many steps, and return its defect in units of a rounding.
    double multiply_out(Index done) {
        // The size is measured after these numbers of steps, of which the last is `done`.
        const Buffer<Real, 1> stops(done + 1);
        Index count = 0;
        double grown = 1;
        for (Index k = 0; k + 1 < done; ++k)
            if ((grown *= growth(k)) > MAX_GROWTH) stops.re[count++] = k + 1, grown = 1;
        stops.re[count++] = done;
        const Buffer<Real, WIDTH> sizes(count);

        // The first column of the matrix [[A, B], [~B, ~A]], which starts as the identity.
        for (Index j = 0; j < job_.steps + SIZE; j += WIDTH) pair_[0].store(j, V{}), pair_[1].store(j, V{});
        for (Index k = 0; k < done; k += WIDTH) carries().store(k, V{});
        pair_.high[0].re[0] = 1;
        for (Index start = 0; start <= done; start += SIZE) {
            chunk_.read(pair_, start);
            for (Index i = 0, k = larger(0, start - 1); i < count; ++i) {
                const Index stop = Index(stops.re[i]);
                if (stop <= k) continue;
                chunk_.rotate(kappas(), carries(), k, stop);
                sizes.store(i, sizes.load(i) + chunk_.size());
                k = stop;
            }
            chunk_.write(pair_, start);
            pacer_.spend(COST * (done - start));
        }
        write_transfer(done);

        // A step's rounding moves |A|^2 - |B|^2 by at most twice its size times the
        // transfer's, and the pivot, which stands for that determinant, by as much again.
        double size = 1, defect = 0;
        for (Index i = 0, k = 0; i < count; size = total<1>(sizes.load(i++))[0])
            for (; k < Index(stops.re[i]); ++k) size *= growth(k), defect += size * size / __builtin_fabs(job_.pivots[k]);
        return defect;
    }

    void write_transfer(Index done) const {
        for (Index word = 0; word < job_.transfer.count; ++word) {
            const Buffer<T, 1> *const part = word ? pair_.low : pair_.high;
            part[0].write(job_.transfer.at(word, 0), done);
            double *const b = job_.transfer.at(word, 1);
            for (Index j = 0; j < done; ++j) {
                b[j * PARTS<T>] = part[1].re[done - j];
                if constexpr (IS_COMPLEX<T>) b[2 * j + 1] = -part[1].im[done - j];
            }
        }
    }

    const SchurJob &job_;
    Pacer pacer_;
    Chunk<T, WIDE> chunk_;
    // The generator and later the transfer; and each step's kappa and carry.
    const Polynomials<T, WIDE> pair_, steps_;
};

template <class T>
SchurResult run_schur(const SchurJob &job, Poll poll) {
    return job.wide ? SchurSteps<T, true>(job, poll).run() : SchurSteps<T, false>(job, poll).run();
}

template <class T>
void run_step_up(const StepUpJob &job, Poll poll) {
    constexpr Index SIZE = Chunk<T, false>::SIZE;
    // The predictor and z times its conjugate reversal; and each step's kappa and carry.
    const Polynomials<T, false> pair(job.steps + 1 + SIZE), steps(job.steps);
    pair.high[0].re[0] = pair.high[1].re[1] = 1;
    steps[0].read(job.reflections, job.steps);
    Chunk<T, false> chunk;
    Pacer pacer(poll);
    for (Index start = 0; start <= job.steps; start += SIZE) {
        chunk.read(pair, start);
        chunk.rotate(steps[0], steps[1], larger(0, start - 2), job.steps);
        chunk.write(pair, start);
        pacer.spend(SIZE * (job.steps - start));
    }
    pair[0].write(job.predictor, job.steps + 1);
}

}  // namespace
}  // namespace toeplitz
