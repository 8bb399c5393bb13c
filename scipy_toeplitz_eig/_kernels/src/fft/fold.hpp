// The passes on either side of an FFT, fused so that each reads memory once.
//
// Folding pads a polynomial, packs a real one into half as many complex numbers, twists
// it, and takes one Cooley-Tukey step that leaves MAX_BLOCKS independent FFTs. It works on
// a tile of TILE entries from each block at a time, in two stages of radix 4. Those fit
// the registers, and touch few enough places at once for the cache's associativity.
#pragma once

#include "numbers/lanes.hpp"

namespace toeplitz {
namespace {

template <class F>
alignas(64) constexpr F ZEROS[2 * TILE] = {};

// Up to 2 TILE consecutive numbers of an array, to be read or written in whole vectors.
// Where that would pass the end of either, a copy stands in.
template <class F>
class Run {
  public:
    // Numbers outside the array read as zero.
    const F *source(const F *array, Index length, Index start, Index count, bool is_ragged) {
        const Index given = smaller(count, length - start);
        if (given == count && !is_ragged) return array + start;
        if (given <= 0) return ZEROS<F>;
        std::memset(copy_ + given, 0, (smaller(count + 2 * Lanes<F>::COUNT, 2 * TILE) - given) * sizeof(F));
        return static_cast<const F *>(std::memcpy(copy_, array + start, given * sizeof(F)));
    }

    // Numbers outside the array are dropped. The others may not arrive until flush().
    F *target(F *array, Index length, Index start, Index count, bool is_ragged) {
        first_ = larger(0, -start), pending_ = smaller(count, length - start) - first_;
        if (pending_ == count && !is_ragged) return pending_ = 0, array + start;
        if (pending_ > 0) destination_ = array + (start + first_);
        return copy_;
    }

    void flush() const {
        if (pending_ > 0) std::memcpy(destination_, copy_ + first_, pending_ * sizeof(F));
    }

  private:
    alignas(64) F copy_[2 * TILE];
    F *destination_ = nullptr;
    Index first_ = 0, pending_ = 0;
};

// A polynomial's powers from `start` on, seen as `size` complex numbers. With PACKED it is
// real, and the powers from `size` on are the imaginary parts.
template <class F, bool PACKED>
struct Row {
    F *data;
    Index start, length, size;
};

// One block's share of a tile.
template <class F, bool PACKED>
class Strip {
  public:
    void read(const Row<F, PACKED> &row, Index k, Index count) {
        for (Index i = 0; i < PLANES; ++i)
            from_[i] = runs_[i].source(row.data, PARTS * row.length, PARTS * k + i * row.size, PARTS * count,
                                       count % Lanes<F>::COUNT);
    }
    void write(const Row<F, PACKED> &row, Index k, Index count) {
        for (Index i = 0; i < PLANES; ++i)
            to_[i] = runs_[i].target(row.data, PARTS * row.length, PARTS * (k - row.start) + i * row.size,
                                     PARTS * count, count % Lanes<F>::COUNT);
    }
    void flush() const {
        for (const Run<F> &run : runs_) run.flush();
    }

    Lanes<F> load(Index t) const {
        for (const F *from : from_) prefetch(from, t);
        if constexpr (PACKED) return Lanes<F>::load(from_[0] + t, from_[1] + t);
        else return Lanes<F>::load(from_[0] + 2 * t);
    }
    void store(Index t, Lanes<F> x) const {
        for (const F *to : to_) prefetch(to, t);
        if constexpr (PACKED) x.store(to_[0] + t, to_[1] + t);
        else x.store(to_[0] + 2 * t);
    }

  private:
    static constexpr Index PLANES = PACKED ? 2 : 1, PARTS = PACKED ? 1 : 2;

    // Ask for the next tile's entry t. The processor does not follow so many short streams.
    static void prefetch(const F *run, Index t) {
        const std::uintptr_t next = reinterpret_cast<std::uintptr_t>(run + PARTS * t) + PARTS * TILE * sizeof(F);
        for (std::size_t line = 0; line < PARTS * sizeof(Real); line += 64)
            __builtin_prefetch(reinterpret_cast<const void *>(next + line), 0, 2);
    }

    Run<F> runs_[PLANES];
    const F *from_[PLANES];
    F *to_[PLANES];
};

// The powers of one block's root. _transforms.pyi has the layout, under `fold`.
template <class F>
struct Powers {
    const F *re, *im;

    Lanes<F> fine(Index t) const { return Lanes<F>::load(re + t, im + t); }
    Lanes<F> stride(Index i) const { return Lanes<F>::all(re[TILE + i], im[TILE + i]); }
    Lanes<F> coarse(Index tile) const { return stride(STRIDES + tile); }
};

// Multiply inputs 1, 2 and 3 by the strides from `first` on, and transform all four. The
// inverse is the adjoint. load(i, t) and store(i, t, x) reach the vectors at entry t.
template <bool INVERSE, class F, class Load, class Store>
inline void radix_4(Powers<F> powers, Index first, Index count, Load load, Store store) {
    const Lanes<F> f1 = powers.stride(first), f2 = powers.stride(first + 1), f3 = powers.stride(first + 2);
    for (Index t = 0; t < count; t += Lanes<F>::COUNT) {
        const Lanes<F> x0 = load(0, t), x2 = INVERSE ? load(2, t) : load(2, t) * f2, a = x0 + x2, b = x0 - x2;
        const Lanes<F> x1 = INVERSE ? load(1, t) : load(1, t) * f1, x3 = INVERSE ? load(3, t) : load(3, t) * f3;
        const Lanes<F> c = x1 + x3, d = x1 - x3;
        store(0, t, a + c);
        store(2, t, INVERSE ? (a - c).times_conj(f2) : a - c);
        store(1, t, INVERSE ? b.plus_i_times(d).times_conj(f1) : b.minus_i_times(d));
        store(3, t, INVERSE ? b.minus_i_times(d).times_conj(f3) : b.plus_i_times(d));
    }
}

template <class F, bool PACKED>
class Tiles {
  public:
    explicit Tiles(const FoldJob &job)
        : twist_(static_cast<const F *>(job.twist)), length_(job.size / job.blocks), width_(twist_width(length_)),
          scale_(F(job.scale) - typename Lanes<F>::Vector{}), is_blocked_(job.blocks > 1) {}

    Index count() const { return (length_ + TILE - 1) / TILE; }

    // All of a tile is read before any of it is written, so the rows may be the same.
    __attribute__((flatten)) void fold(const Row<F, PACKED> &x, const Row<F, false> &folded, Index tile) {
        const Index k = tile * TILE, count = smaller(TILE, length_ - k);
        if (!is_blocked_) {
            outer_[0].read(x, k, count), inner_[0].write(folded, k, count);
            const Powers<F> root = powers(0);
            const Lanes<F> coarse = root.coarse(tile);
            for (Index t = 0; t < count; t += COUNT) inner_[0].store(t, outer_[0].load(t) * (coarse * root.fine(t)));
            return inner_[0].flush();
        }
        for (Index r = 0; r < 4; ++r) {
            for (Index a = 0; a < 4; ++a) outer_[a].read(x, (4 * a + r) * length_ + k, count);
            radix_4<false>(
                powers(0), 3, count, [&](Index a, Index t) { return outer_[a].load(t); },
                [&](Index q, Index t, Lanes<F> y) { keep(q, r, t, y); });
        }
        for (Index q = 0; q < 4; ++q) {
            Lanes<F> coarse[4];
            for (Index p = 0; p < 4; ++p) {
                inner_[p].write(folded, (4 * p + q) * length_ + k, count);
                coarse[p] = powers(4 * p + q).coarse(tile);
            }
            radix_4<false>(
                powers(q), 0, count, [&](Index r, Index t) { return fetch(q, r, t); },
                [&](Index p, Index t, Lanes<F> y) { inner_[p].store(t, y * (coarse[p] * powers(4 * p + q).fine(t))); });
            for (const auto &strip : inner_) strip.flush();
        }
    }

    __attribute__((flatten)) void unfold(const Row<F, PACKED> &x, const Row<F, false> &folded, Index tile) {
        const Index k = tile * TILE, count = smaller(TILE, length_ - k);
        if (!is_blocked_) {
            inner_[0].read(folded, k, count), outer_[0].write(x, k, count);
            const Powers<F> root = powers(0);
            const Lanes<F> coarse = root.coarse(tile) * scale_;
            for (Index t = 0; t < count; t += COUNT) outer_[0].store(t, inner_[0].load(t).times_conj(coarse * root.fine(t)));
            return outer_[0].flush();
        }
        for (Index q = 0; q < 4; ++q) {
            Lanes<F> coarse[4];
            for (Index p = 0; p < 4; ++p) {
                inner_[p].read(folded, (4 * p + q) * length_ + k, count);
                coarse[p] = powers(4 * p + q).coarse(tile) * scale_;
            }
            radix_4<true>(
                powers(q), 0, count,
                [&](Index p, Index t) { return inner_[p].load(t).times_conj(coarse[p] * powers(4 * p + q).fine(t)); },
                [&](Index r, Index t, Lanes<F> y) { keep(q, r, t, y); });
        }
        for (Index r = 0; r < 4; ++r) {
            for (Index a = 0; a < 4; ++a) outer_[a].write(x, (4 * a + r) * length_ + k, count);
            radix_4<true>(
                powers(0), 3, count, [&](Index q, Index t) { return fetch(q, r, t); },
                [&](Index a, Index t, Lanes<F> y) { outer_[a].store(t, y); });
            for (const auto &strip : outer_) strip.flush();
        }
    }

  private:
    static constexpr Index COUNT = Lanes<F>::COUNT;

    Powers<F> powers(Index block) const { return {twist_ + 2 * block * width_, twist_ + (2 * block + 1) * width_}; }
    F *middle(Index q, Index r, Index t) { return middle_[q][r] + 2 * t; }
    Lanes<F> fetch(Index q, Index r, Index t) { return Lanes<F>::load(middle(q, r, t), middle(q, r, t) + COUNT); }
    void keep(Index q, Index r, Index t, Lanes<F> x) { x.store(middle(q, r, t), middle(q, r, t) + COUNT); }

    const F *const twist_;
    const Index length_, width_;
    const typename Lanes<F>::Vector scale_;
    const bool is_blocked_;
    Strip<F, PACKED> outer_[4];
    Strip<F, false> inner_[4];
    alignas(64) F middle_[4][4][2 * TILE];
};

template <class F, bool PACKED, bool INVERSE>
void run_tiles(const FoldJob &job) {
    Tiles<F, PACKED> tiles(job);
    const Index each = tiles.count(), all = job.groups * job.rows * each;
    const Index first = all * job.part / job.parts, last = all * (job.part + 1) / job.parts;
    for (Index row = first / each; row * each < last; ++row) {
        const Index offset = row / job.rows * job.group_stride + row % job.rows * job.row_stride;
        const Row<F, PACKED> x{static_cast<F *>(job.coefficients) + offset, job.start, job.count, job.size};
        const Row<F, false> folded{static_cast<F *>(job.folded) + 2 * row * job.size, 0, job.size, job.size};
        for (Index tile = larger(0, first - row * each); tile < smaller(each, last - row * each); ++tile)
            INVERSE ? tiles.unfold(x, folded, tile) : tiles.fold(x, folded, tile);
    }
}

template <class F, bool INVERSE>
void run_fold(const FoldJob &job) {
    job.is_complex ? run_tiles<F, false, INVERSE>(job) : run_tiles<F, true, INVERSE>(job);
}

}  // namespace
}  // namespace toeplitz
