// The passes on either side of an FFT, fused so that each reads memory once.
//
// Folding pads a polynomial, packs a real one into half as many complex numbers, twists
// it, and takes one Cooley-Tukey step that leaves BLOCKS independent FFTs. It works on
// a tile of TILE entries from each block at a time.
#pragma once

#include "simd.hpp"

namespace toeplitz {
namespace {

template <class F>
struct Lanes {
    typedef F Vector __attribute__((vector_size(sizeof(Real)), aligned(sizeof(F)), may_alias));
    static constexpr Index COUNT = sizeof(Real) / sizeof(F);
    Vector re, im;

    static Lanes load(const F *re, const F *im) {
        return {*reinterpret_cast<const Vector *>(re), *reinterpret_cast<const Vector *>(im)};
    }
    static Lanes all(F re, F im) { return {re - Vector{}, im - Vector{}}; }
    void store(F *to_re, F *to_im) const {
        *reinterpret_cast<Vector *>(to_re) = re, *reinterpret_cast<Vector *>(to_im) = im;
    }

    Lanes operator+(Lanes b) const { return {re + b.re, im + b.im}; }
    Lanes operator-(Lanes b) const { return {re - b.re, im - b.im}; }
    Lanes operator*(Lanes b) const { return {re * b.re - im * b.im, re * b.im + im * b.re}; }
    Lanes conj() const { return {re, -im}; }
};

// The discrete Fourier transform of in[0], in[STRIDE], ..., which are COUNT <= 16 in all.
template <Index COUNT, Index STRIDE, class F>
inline void butterflies(const Lanes<F> *in, Lanes<F> *out) {
    if constexpr (COUNT == 1) {
        out[0] = in[0];
    } else {
        // cos(pi j / 8), which is also -sin(pi (j - 4) / 8).
        constexpr double C1 = 0.92387953251128675613, C2 = 0.70710678118654752440, C3 = 0.38268343236508977173;
        constexpr double COSINES[] = {1, C1, C2, C3, 0, -C3, -C2, -C1, -1, -C1, -C2, -C3};
        butterflies<COUNT / 2, 2 * STRIDE>(in, out);
        butterflies<COUNT / 2, 2 * STRIDE>(in + STRIDE, out + COUNT / 2);
#pragma GCC unroll 8
        for (Index k = 0; k < COUNT / 2; ++k) {
            const Index j = k * 16 / COUNT;
            const Lanes<F> even = out[k], odd = out[k + COUNT / 2];
            const Lanes<F> turned = j == 0   ? odd
                                    : j == 4 ? Lanes<F>{odd.im, -odd.re}
                                             : odd * Lanes<F>::all(F(COSINES[j]), F(COSINES[j + 4]));
            out[k] = even + turned, out[k + COUNT / 2] = even - turned;
        }
    }
}

template <class F, Index BLOCKS>
struct Tile {
    alignas(64) F re[BLOCKS][TILE] = {}, im[BLOCKS][TILE] = {};

    // Twist and split the tile with this index or, with INVERSE, undo that.
    template <bool INVERSE>
    __attribute__((flatten)) void transform(const FoldJob &job, Index index, Index count) {
        const Index width = twist_width(job.size / BLOCKS);
        const F *const twist = static_cast<const F *>(job.twist), scale = INVERSE ? F(1) / F(job.size) : F(1);
        const auto table = [=](Index block, Index part) { return twist + (2 * block + part) * width; };
        const auto entry = [=](Index block, Index k, F factor) {
            return Lanes<F>::all(factor * table(block, 0)[k], factor * table(block, 1)[k]);
        };
        Lanes<F> first[BLOCKS], coarse[BLOCKS];
        for (Index b = 0; b < BLOCKS; ++b) first[b] = entry(b, width - 1, 1), coarse[b] = entry(b, TILE + index, scale);

        for (Index t = 0; t < count; t += Lanes<F>::COUNT) {
            const auto before = [&](Index b, Lanes<F> x) { return b == 0 ? x : x * first[b]; };
            const auto after = [&](Index b, Lanes<F> x) {
                return x * (coarse[b] * Lanes<F>::load(table(b, 0) + t, table(b, 1) + t));
            };
            // The inverse is the conjugate of the same factors in the opposite order.
            Lanes<F> in[BLOCKS], out[BLOCKS];
#pragma GCC unroll 16
            for (Index b = 0; b < BLOCKS; ++b) {
                const auto x = Lanes<F>::load(re[b] + t, im[b] + t);
                in[b] = INVERSE ? after(b, x.conj()) : before(b, x);
            }
            butterflies<BLOCKS, 1>(in, out);
#pragma GCC unroll 16
            for (Index b = 0; b < BLOCKS; ++b)
                (INVERSE ? before(b, out[b]).conj() : after(b, out[b])).store(re[b] + t, im[b] + t);
        }
    }
};

// Copy source[start + t] for t < count, where entries from `filled` on are zero.
template <Index STRIDE, class F>
inline void gather(const F *__restrict source, Index start, Index count, Index filled, F *__restrict to) {
    const Index given = larger(0, smaller(count, filled - start));
    if (given == TILE) {
        for (Index t = 0; t < TILE; ++t) to[t] = source[STRIDE * (start + t)];
        return;
    }
    for (Index t = 0; t < TILE; ++t) to[t] = 0;
    for (Index t = 0; t < given; ++t) to[t] = source[STRIDE * (start + t)];
}

// Call put(start + t, t) for those t < count that land in 0 ... filled - 1.
template <class Put>
inline void scatter(Index start, Index count, Index filled, Put put) {
    const Index first = larger(0, -start), last = smaller(count, filled - start);
    if (last - first == TILE) {
#pragma GCC ivdep
        for (Index t = 0; t < TILE; ++t) put(start + t, t);
    } else {
        for (Index t = first; t < last; ++t) put(start + t, t);
    }
}

template <class F, Index BLOCKS, bool INVERSE>
void run_tiles(const FoldJob &job) {
    const Index size = job.size, length = size / BLOCKS, tiles = (length + TILE - 1) / TILE;
    const Index first = tiles * job.part / job.parts, last = tiles * (job.part + 1) / job.parts;
    Tile<F, BLOCKS> tile;
    for (Index row = 0; row < job.rows; ++row) {
        F *const x = static_cast<F *>(job.coefficients) + row * job.row_stride;
        F *const folded = static_cast<F *>(job.folded) + 2 * row * size;
        for (Index index = first; index < last; ++index) {
            const Index count = smaller(TILE, length - index * TILE);
            for (Index b = 0; b < BLOCKS; ++b) {
                const Index k = b * length + index * TILE;
                if (INVERSE || job.is_complex) {
                    gather<2>(INVERSE ? folded : x, k, count, INVERSE ? size : job.count, tile.re[b]);
                    gather<2>((INVERSE ? folded : x) + 1, k, count, INVERSE ? size : job.count, tile.im[b]);
                } else {
                    gather<1>(x, k, count, job.count, tile.re[b]);
                    gather<1>(x, k + size, count, job.count, tile.im[b]);
                }
            }
            tile.template transform<INVERSE>(job, index, count);
            for (Index b = 0; b < BLOCKS; ++b) {
                const Index k = b * length + index * TILE - job.start;
                const F *const re = tile.re[b], *const im = tile.im[b];
                if (!INVERSE || job.is_complex) {
                    F *const to = INVERSE ? x : folded;
                    scatter(k, count, INVERSE ? job.count : size,
                            [=](Index j, Index t) { to[2 * j] = re[t], to[2 * j + 1] = im[t]; });
                } else {
                    scatter(k, count, job.count, [=](Index j, Index t) { x[j] = re[t]; });
                    scatter(k + size, count, job.count, [=](Index j, Index t) { x[j] = im[t]; });
                }
            }
        }
    }
}

template <class F, bool INVERSE>
void run_fold(const FoldJob &job) {
    job.blocks == 1 ? run_tiles<F, 1, INVERSE>(job) : run_tiles<F, MAX_BLOCKS, INVERSE>(job);
}

}  // namespace
}  // namespace toeplitz
