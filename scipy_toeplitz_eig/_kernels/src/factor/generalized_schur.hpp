// The generalized Schur algorithm, for a generator of any rank and a shift by any block.
//
// The first half of the generator's columns are positive, and the others negative. To
// eliminate a row, a reflection gathers each half's entries into one column, and a
// hyperbolic rotation cancels the shorter of those two. What is left of the other is a
// column of the triangular factor, and moves down by a block once the block is done.
// docs/internals/displacement.rst derives the bound on the rounding.
#pragma once

#include "numbers/double_double.hpp"
#include "tables/block_jobs.hpp"

namespace toeplitz {
namespace {

// Smaller sums of squares count as zero, before their low words can underflow: that of a
// half row, and that of its leading entry.
constexpr double NEGLIGIBLE_SQUARE = 1e-200, NEGLIGIBLE_LEADER = 1e-270;

inline Real reciprocal_sqrt(Real a) { return 1 / sqrt(a); }

// Columns that lie a little off any power of two apart, so that they share the cache.
template <class T, bool WIDE>
class Columns {
  public:
    Columns(Index count, Index height, Index first)
        : stride_(stride_for(height + 2 * WIDTH)), words_(count * stride_, WIDE), starts_(count) {
        for (Index c = 0; c < count; ++c) move(c, c * stride_ + first);
    }

    auto operator[](Index c) const {
        if constexpr (WIDE) return words_ + start(c);
        else return words_.hi + start(c);
    }

    Index &start(Index c) const { return reinterpret_cast<Index *>(starts_.re)[c]; }
    void move(Index c, Index rows) const { start(c) += rows; }

    // Row i of a column is entry i % block of the coefficient i / block.
    template <bool WRITE>
    void exchange(const Words &x, Index rank, Index block, Index length) const {
        for (Index row = 0; row < block * rank; ++row)
            for (Index word = 0; word < smaller(x.count, 1 + WIDE); ++word) {
                const Sequence<T, 1> column = (word ? words_.lo : words_.hi) + (start(row % rank) + row / rank);
                double *const entry = x.at(word, row);
                for (Index t = 0; t < length; ++t)
                    WRITE ? (column + t * block).write(entry + t * PARTS<T>, 1) : (column + t * block).read(entry + t * PARTS<T>, 1);
            }
    }

  private:
    static Index stride_for(Index room) { return room < 512 ? (room / 8 + 1) * 8 | 8 : (room / 512 + 1) * 512 + 40; }

    const Index stride_;
    const WideBuffer<T> words_;
    const Buffer<Real, 1> starts_;
};

// The transformations that eliminate one block of rows.
template <class T, bool WIDE>
class Section {
  public:
    using V = std::conditional_t<WIDE, Wide<T>, T>;
    using R = std::conditional_t<WIDE, WideReal, Real>;
    using Array = Columns<T, WIDE>;

    Section(Index block, Index rank) : rank_(rank), numbers_(1, block * (2 * rank + 4), 0), plans_(block * sizeof(Plan) / sizeof(double)) {}

    // The columns of each sign that have given a pivot in this block. They come first.
    Index used[2] = {};

    // Choose transformation j from row j of `g`. Returns its pivot's column, or -1 at a
    // pivot of zero, or at a negative one if it must be `definite`.
    Index choose(const Array &g, Index j, bool definite) {
        Plan &plan = this->plan(j);
        const Gathered halves[2] = {gather(g, j, 0), gather(g, j, 1)};
        const bool sign = narrow(halves[0].square + -halves[1].square)[0] < 0;
        const Gathered &major = halves[sign], &minor = halves[!sign];
        if (narrow(major.square)[0] < NEGLIGIBLE_SQUARE || (sign && definite)) return -1;
        const V tanh = times(minor.leader, lifted(major.reciprocal));
        const R sech_square = lift<R>(splat(1)) + -abs2(tanh), cosh = reciprocal_sqrt(sech_square);
        if (!(narrow(sech_square)[0] > 0)) return -1;
        const auto rotation = numbers(j) + 2 * rank_;
        rotation.set(0, times(conj(major.phase), lifted(cosh)));
        rotation.set(1, -times(conj(tanh), lifted(cosh)));
        rotation.set(2, lifted(product(cosh, sech_square)));
        rotation.set(3, -tanh);
        plan.pivot = plan.first[sign], plan.other = plan.first[!sign];
        ++used[sign];
        return plan.pivot;
    }

    // Apply transformations first ... last - 1 to some rows. With MEASURE, return the sum
    // of the squares that the hyperbolic rotations have made.
    template <bool MEASURE = false>
    double apply(const Array &g, Index first, Index last, Index row, Index stop) const {
        // Enough vectors to hide a sum's latency, and few enough for the registers.
        constexpr Index CHUNK = (WIDE ? 2 : 8) / PARTS<T>;
        Real energy{};
        for (; row + CHUNK * WIDTH <= stop; row += CHUNK * WIDTH) energy += transform<CHUNK, MEASURE>(g, first, last, row);
        for (; row < stop; row += WIDTH) energy += transform<1, MEASURE>(g, first, last, row);
        return total<1>(energy)[0];
    }

  private:
    // Each half reflects its columns first ... stop - 1, unless that is a single one.
    struct Plan {
        Index first[2], stop[2], pivot, other;
    };

    // A half row after its reflection: its one entry, and that entry's square and phase.
    struct Gathered {
        V leader, phase;
        R square, reciprocal;
    };

    Plan &plan(Index j) const { return reinterpret_cast<Plan *>(plans_.re)[j]; }
    auto numbers(Index j) const { return numbers_[0] + j * (2 * rank_ + 4); }
    static V times(V a, V b) { return add_product(V{}, a, b); }
    static R product(R a, R b) { return add_product(R{}, a, b); }

    static V lifted(R a) {
        if constexpr (WIDE) return {from_real<T>(a.hi), from_real<T>(a.lo)};
        else return from_real<T>(a);
    }

    // With w the half row less its image, the reflection is x <- x - (x . 2 conj(w) / |w|^2) w.
    Gathered gather(const Array &g, Index j, Index sign) {
        const Index first = plan(j).first[sign] = sign * rank_ / 2 + used[sign];
        Index stop = (sign + 1) * rank_ / 2;
        while (stop > first + 1 && magnitude(narrow(g[stop - 1].get(j)))[0] == 0) --stop;
        R rest{};
        for (Index c = first + 1; c < stop; ++c) rest = rest + abs2(g[c].get(j));
        const V leader = g[first].get(j);
        const R own = R{} + abs2(leader), square = own + rest;
        plan(j).stop[sign] = first + 1;
        if (!(narrow(square)[0] >= NEGLIGIBLE_SQUARE)) return {V{}, V{}, R{}, R{}};
        const R reciprocal = reciprocal_sqrt(square);
        if (stop == first + 1) return {leader, times(leader, lifted(reciprocal)), square, reciprocal};

        const V phase = narrow(own)[0] < NEGLIGIBLE_LEADER ? lifted(lift<R>(splat(1))) : times(leader, lifted(reciprocal_sqrt(own)));
        const V image = -times(phase, lifted(product(square, reciprocal))), head = leader + -image;
        const V weight = lifted(R{} + lift<R>(splat(-2)) / (rest + abs2(head)));
        for (Index c = first; c < stop; ++c) {
            const V w = c == first ? head : g[c].get(j);
            numbers(j).set(c, times(conj(w), weight)), numbers(j).set(rank_ + c, w);
        }
        plan(j).stop[sign] = stop;
        return {image, -phase, square, reciprocal};
    }

    template <Index CHUNK, bool MEASURE>
    __attribute__((flatten, noinline)) Real transform(const Array &g, Index first, Index last, Index row) const {
        const Index rank = rank_;
        Real energy{};
        for (Index j = first; j < last; ++j) {
            const Plan plan = this->plan(j);
            const auto numbers = this->numbers(j);
            for (Index sign = 0; sign < 2; ++sign) {
                if (plan.stop[sign] == plan.first[sign] + 1) continue;
                V sums[CHUNK] = {};
                for (Index c = plan.first[sign]; c < plan.stop[sign]; ++c) {
                    const auto x = g[c] + row;
                    const V u = numbers.get(c);
#pragma GCC unroll 8
                    for (Index v = 0; v < CHUNK; ++v) sums[v] = add_product(sums[v], x.load(v * WIDTH), u);
                }
                for (Index c = plan.first[sign]; c < plan.stop[sign]; ++c) {
                    const auto x = g[c] + row;
                    const V w = numbers.get(rank + c);
#pragma GCC unroll 8
                    for (Index v = 0; v < CHUNK; ++v) x.store(v * WIDTH, add_product(x.load(v * WIDTH), sums[v], w));
                }
            }
            // The mixed form of Bojanczyk, Brent, Van Dooren and de Hoog: building y from
            // the new x makes the rotation stable.
            const auto x = g[plan.pivot] + row, y = g[plan.other] + row, rotation = numbers + 2 * rank;
            const V a = rotation.get(0), b = rotation.get(1), c = rotation.get(2), d = rotation.get(3);
#pragma GCC unroll 8
            for (Index i = 0; i < CHUNK * WIDTH; i += WIDTH) {
                const V old = y.load(i), new_x = add_product(times(a, x.load(i)), b, old), new_y = add_product(times(c, old), d, new_x);
                x.store(i, new_x), y.store(i, new_y);
                if constexpr (MEASURE) energy += abs2(narrow(new_x)) + abs2(narrow(new_y));
            }
        }
        return energy;
    }

    const Index rank_;
    const Array numbers_;
    const Buffer<Real, 1> plans_;
};

// Duff and Voemel's incremental norm estimate (Algorithm 3 of Mastronardi, Van Barel and
// Vandebril, report TW 461, K.U.Leuven, 2006): replace `image` by its longest unit
// combination with `column`. Returns the column's squared length.
template <class T, class View>
double extend_image(Sequence<T, 1> image, View column, Index count) {
    Real image_sum{}, column_sum{};
    T overlap_sum{};
    for (Index j = 0; j < count; j += WIDTH) {
        const T x = image.load(j), v = narrow(column.load(j));
        image_sum += abs2(x), column_sum += abs2(v);
        overlap_sum = add_product(overlap_sum, conj(v), x);
    }
    const Real tau2 = total<1>(column_sum), half_gap = (total<1>(image_sum) - tau2) / 2;
    const T beta = total<1>(overlap_sum);
    // The dominant eigenvector of a 2-by-2 matrix, from the row that does not cancel.
    const Real large = abs(half_gap) + sqrt(half_gap * half_gap + abs2(beta));
    const T ratio = large[0] > 0 ? beta / large : T{}, one = from_real<T>(splat(1));
    const Real scale = reciprocal_sqrt(1 + abs2(ratio));
    const T a = (half_gap[0] >= 0 ? one : conj(ratio)) * scale, b = (half_gap[0] >= 0 ? ratio : one) * scale;
    for (Index j = 0; j < count; j += WIDTH) image.store(j, add_product(a * image.load(j), b, narrow(column.load(j))));
    return tau2[0];
}

template <class T, bool WIDE>
class GeneralizedSchur {
  public:
    using V = typename Section<T, WIDE>::V;

    explicit GeneralizedSchur(const GeneralizedSchurJob &job)
        : job_(job), p_(job.block), r_(job.rank), q_(job.carried), section_(p_, r_), generator_(r_, job.steps * p_, 0),
          transfer_(r_, (2 * job.steps + 1) * q_, job.steps * q_), identity_(r_, job.sections.count ? r_ : 0, 0),
          image_(job.image ? job.steps : 0) {}

    GeneralizedSchurResult run(Poll poll) {
        generator_.template exchange<false>(job_.generator, r_, p_, job_.steps);
        transfer_.template exchange<false>({const_cast<double *>(job_.start), 1, q_ * r_, 1, 0, PARTS<T>}, r_, q_, 1);
        Pacer pacer(poll);
        double defect = 0;
        for (Index k = 0; k < job_.steps; ++k) {
            const Index left = (job_.steps - k) * p_, carried = (k + 1) * q_;
            if (const Index done = eliminate_head(k); done < p_) return {k * p_ + done, defect};
            section_.apply(generator_, 0, p_, head(), left);
            if (job_.with_defect) {
                const double before = squares(carried);
                defect += double((k + 2) * p_) * (before + section_.template apply<true>(transfer_, 0, p_, 0, carried));
            } else {
                section_.apply(transfer_, 0, p_, 0, carried);
            }
            if (job_.image) job_.squares[k] = extend_image<T>(image_, transfer_[0], carried);
            if (job_.sections.count) write_section(k);
            for (Index c = 0; c < r_; ++c) {
                const bool is_pivot = c % (r_ / 2) < section_.used[c / (r_ / 2)];
                is_pivot ? transfer_.move(c, -q_) : generator_.move(c, p_);
            }
            pacer.spend((left + carried) * p_ * r_ * (WIDE ? 4 : 1));
        }
        transfer_.template exchange<true>(job_.transfer, r_, q_, job_.steps + 1);
        if (job_.image) image_.write(job_.image, job_.steps);
        return {job_.steps * p_, double(4 * r_ + 64) * ROUNDING<V> * defect};
    }

  private:
    // These rows take each transformation as soon as it is chosen.
    Index head() const { return (p_ + WIDTH - 1) / WIDTH * WIDTH; }

    // Choose a block's transformations, and return how many there are.
    Index eliminate_head(Index k) {
        section_.used[0] = section_.used[1] = 0;
        double *const block = job_.pivots + k * p_ * p_ * PARTS<T>;
        std::memset(block, 0, p_ * p_ * PARTS<T> * sizeof(double));
        for (Index j = 0; j < p_; ++j) {
            const Index pivot = section_.choose(generator_, j, job_.definite);
            if (pivot < 0) return j;
            section_.apply(generator_, j, j + 1, j / WIDTH * WIDTH, head());
            // What rounding has left of the row is dropped.
            for (Index c = 0; c < r_; ++c)
                if (c % (r_ / 2) >= section_.used[c / (r_ / 2)]) generator_[c].set(j, V{});
            const double root = real(narrow(generator_[pivot].get(j)))[0];
            if (!(root > 0 && __builtin_isfinite(root))) return j;
            for (Index i = j + 1; i < p_; ++i) {
                const T entry = narrow(generator_[pivot].get(i));
                block[(i * p_ + j) * PARTS<T>] = real(entry)[0];
                if constexpr (IS_COMPLEX<T>) block[2 * (i * p_ + j) + 1] = entry.im[0];
            }
            block[(j * p_ + j) * PARTS<T>] = pivot < r_ / 2 ? root : -root;
        }
        return p_;
    }

    double squares(Index rows) const {
        Real sum{};
        for (Index c = 0; c < r_; ++c)
            for (Index i = 0; i < rows; i += WIDTH) sum += abs2(narrow(transfer_[c].load(i)));
        return total<1>(sum)[0];
    }

    void write_section(Index k) {
        for (Index c = 0; c < r_; ++c)
            for (Index i = 0; i < r_; ++i) identity_[c].set(i, lift<V>(from_real<T>(splat(i == c))));
        section_.apply(identity_, 0, p_, 0, r_);
        Words coefficient = job_.sections;
        coefficient.data += k * PARTS<T>;
        identity_.template exchange<true>(coefficient, r_, r_, 1);
    }

    const GeneralizedSchurJob &job_;
    const Index p_, r_, q_;
    Section<T, WIDE> section_;
    const Columns<T, WIDE> generator_, transfer_, identity_;
    const Buffer<T, 1> image_;
};

template <class T>
GeneralizedSchurResult by_precision(const GeneralizedSchurJob &job, Poll poll) {
    return job.transfer.count > 1 ? GeneralizedSchur<T, true>(job).run(poll) : GeneralizedSchur<T, false>(job).run(poll);
}

inline GeneralizedSchurResult run_generalized_schur(const GeneralizedSchurJob &job, Poll poll) {
    return job.is_complex ? by_precision<Complex>(job, poll) : by_precision<Real>(job, poll);
}

}  // namespace
}  // namespace toeplitz
