// Complex vectors in either precision, for the passes around an FFT.
#pragma once

#include "numbers/simd.hpp"

namespace toeplitz {
namespace {

template <class F>
struct Lanes {
    typedef F Vector __attribute__((vector_size(sizeof(Real))));
    static constexpr Index COUNT = sizeof(Real) / sizeof(F);
    Vector re, im;

    typedef Vector Unaligned __attribute__((aligned(sizeof(F))));
    static Vector read(const F *from) { return *reinterpret_cast<const Unaligned *>(from); }
    static void write(F *to, Vector value) { *reinterpret_cast<Unaligned *>(to) = value; }

    static Lanes all(F re, F im) { return {re - Vector{}, im - Vector{}}; }
    static Lanes load(const F *re, const F *im) { return {read(re), read(im)}; }
    static Lanes load(const F *pairs) { return parted(read(pairs), read(pairs + COUNT), Indices{}); }
    void store(F *to_re, F *to_im) const { write(to_re, re), write(to_im, im); }
    void store(F *pairs) const { write(pairs, paired<0>(Indices{})), write(pairs + COUNT, paired<COUNT / 2>(Indices{})); }

    Lanes operator+(Lanes b) const { return {re + b.re, im + b.im}; }
    Lanes operator-(Lanes b) const { return {re - b.re, im - b.im}; }
    Lanes operator*(Lanes b) const { return {re * b.re - im * b.im, re * b.im + im * b.re}; }
    Lanes operator*(Vector b) const { return {re * b, im * b}; }
    Lanes times_conj(Lanes b) const { return {re * b.re + im * b.im, im * b.re - re * b.im}; }
    Lanes plus_i_times(Lanes b) const { return {re - b.im, im + b.re}; }
    Lanes minus_i_times(Lanes b) const { return {re + b.im, im - b.re}; }

  private:
    using Indices = std::make_integer_sequence<Index, COUNT>;

    template <Index... I>
    static Lanes parted(Vector low, Vector high, std::integer_sequence<Index, I...>) {
        return {shuffle<(2 * I)...>(low, high), shuffle<(2 * I + 1)...>(low, high)};
    }

    template <Index FIRST, Index... I>
    Vector paired(std::integer_sequence<Index, I...>) const {
        return shuffle<(FIRST + I / 2 + I % 2 * COUNT)...>(re, im);
    }
};

}  // namespace
}  // namespace toeplitz
