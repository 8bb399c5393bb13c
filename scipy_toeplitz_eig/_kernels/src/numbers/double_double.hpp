// Vectors of unevaluated sums hi + lo, which carry twice the working precision.
#pragma once

#ifdef __AVX2__
#include <immintrin.h>
#endif

#include "numbers/simd.hpp"

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || __FINITE_MATH_ONLY__
#error "double-double arithmetic needs IEEE rounding: compile without -ffast-math"
#elif __FLT_EVAL_METHOD__ == 2 || __FLT_EVAL_METHOD__ < 0
#error "double-double arithmetic needs IEEE rounding: compile with -msse2 -mfpmath=sse"
#elif defined(__clang__) && defined(__x86_64__)
// Clang has no macro for reassociation, but it rejects the second pragma under it.
#pragma float_control(push)
#pragma float_control(except, on)  // double-double arithmetic needs IEEE rounding
#pragma float_control(pop)
#endif

namespace toeplitz {
namespace {

// Dekker's product is wrong if the compiler fuses its steps, and not every compiler says
// when it may. So it is kept for the one target that is known to be unable to.
#if !(defined(__x86_64__) || defined(__i386__)) || defined(__FMA__) || defined(__FMA4__) || defined(__AVX512F__)
inline Real fused(Real a, Real b, Real c) {
#if defined(__AVX512F__)
    return _mm512_fmadd_pd(a, b, c);
#elif defined(__AVX2__) && defined(__FMA__)
    return _mm256_fmadd_pd(a, b, c);
#else
    for (Index i = 0; i < WIDTH; ++i) c[i] = __builtin_fma(a[i], b[i], c[i]);
    return c;
#endif
}

// A plain product could be contracted into a later sum, and so escape its rounding.
inline Real rounded_product(Real a, Real b) { return fused(a, b, Real{}); }

// a b - near, without the rounding of a b.
inline Real product_excess(Real a, Real b, Real near) { return fused(a, b, -near); }
#else
inline Real rounded_product(Real a, Real b) { return a * b; }

// Without a fused multiply-add, Dekker's halves of 26 bits multiply exactly.
inline Real product_excess(Real a, Real b, Real near) {
    const auto upper_half = [](Real x) { return 134217729.0 * x - (134217729.0 * x - x); };
    const Real a1 = upper_half(a), a2 = a - a1, b1 = upper_half(b), b2 = b - b1, product = a * b;
    return (product - near) + (a1 * b1 - product + a1 * b2 + a2 * b1 + a2 * b2);
}
#endif

inline Complex rounded_product(Complex a, Complex b) { return a * b; }

template <class T>
struct Wide {
    T hi, lo;
};

using WideReal = Wide<Real>;
using WideComplex = Wide<Complex>;

template <class T>
Wide<T> widen(double x) { return {from_real<T>(splat(x)), T{}}; }

template <class T>
Wide<T> operator-(Wide<T> a) { return {-a.hi, -a.lo}; }

template <class T>
Wide<T> conj(Wide<T> a) { return {conj(a.hi), conj(a.lo)}; }

inline WideReal exact_sum(Real a, Real b) {
    const Real sum = a + b, taken = sum - a;
    return {sum, (a - (sum - taken)) + (b - taken)};
}

inline WideReal renormalised(WideReal a) {
    const Real hi = a.hi + a.lo;
    return {hi, a.lo - (hi - a.hi)};
}

// The error is of order eps^2 (|a| + |b|).
inline WideReal operator+(WideReal a, WideReal b) {
    const WideReal sum = exact_sum(a.hi, b.hi);
    return renormalised({sum.hi, sum.lo + (a.lo + b.lo)});
}

inline WideReal operator*(WideReal a, WideReal b) {
    const Real product = rounded_product(a.hi, b.hi);
    return {product, product_excess(a.hi, b.hi, product) + a.hi * b.lo + a.lo * b.hi};
}

// One Newton step from the double-precision value.
inline WideReal reciprocal_sqrt(WideReal a) {
    const WideReal guess{1 / sqrt(a.hi), Real{}}, defect = widen<Real>(1) + -(a * guess * guess);
    return guess + WideReal{guess.hi * defect.hi / 2, Real{}};
}

inline WideReal re(WideComplex a) { return {a.hi.re, a.lo.re}; }
inline WideReal im(WideComplex a) { return {a.hi.im, a.lo.im}; }
inline WideComplex from_parts(WideReal re, WideReal im) { return {{re.hi, im.hi}, {re.lo, im.lo}}; }
inline WideComplex operator+(WideComplex a, WideComplex b) { return from_parts(re(a) + re(b), im(a) + im(b)); }
inline WideComplex operator*(WideReal a, WideComplex b) { return from_parts(a * re(b), a * im(b)); }
inline WideComplex operator*(WideComplex a, WideComplex b) {
    return from_parts(re(a) * re(b) + -(im(a) * im(b)), re(a) * im(b) + im(a) * re(b));
}

inline WideReal abs2(WideReal a) { return a * a; }
inline WideReal abs2(WideComplex a) { return abs2(re(a)) + abs2(im(a)); }

// c + a b, whose low part may have outgrown half a unit of its high part.
inline WideReal accumulate(WideReal c, WideReal a, WideReal b) {
    const Real sum = c.hi + rounded_product(a.hi, b.hi), taken = sum - c.hi;
    return {sum, ((c.hi - (sum - taken)) + product_excess(a.hi, b.hi, taken)) + (c.lo + a.hi * b.lo + a.lo * b.hi)};
}

inline WideReal add_product(WideReal c, WideReal a, WideReal b) { return renormalised(accumulate(c, a, b)); }
inline WideComplex add_product(WideComplex c, WideComplex a, WideComplex b) {
    return from_parts(add_product(accumulate(re(c), re(a), re(b)), -im(a), im(b)),
                      add_product(accumulate(im(c), re(a), im(b)), im(a), re(b)));
}

// The same for a factor b in working precision, as in an inner product with a matrix's entries.
inline Real accumulate(Real c, Real a, Real b) { return add_product(c, a, b); }
inline Complex accumulate(Complex c, Complex a, Complex b) { return add_product(c, a, b); }
inline WideReal accumulate(WideReal c, WideReal a, Real b) {
    const Real sum = c.hi + rounded_product(a.hi, b), taken = sum - c.hi;
    return {sum, c.lo + ((c.hi - (sum - taken)) + product_excess(a.hi, b, taken) + a.lo * b)};
}
inline WideComplex accumulate(WideComplex c, WideComplex a, Complex b) {
    return from_parts(accumulate(accumulate(re(c), re(a), b.re), im(a), -b.im),
                      accumulate(accumulate(im(c), re(a), b.im), im(a), b.re));
}

// add_product(c, a, b) errs by at most this times |c| + |a| |b|.
template <class T>
constexpr double ROUNDING = IS_COMPLEX<T> ? 0x1.4p-51 : 0x1p-52;
template <class T>
constexpr double ROUNDING<Wide<T>> = 0x1p-100;

inline WideReal real(WideReal a) { return a; }
inline WideReal real(WideComplex a) { return re(a); }

inline WideReal operator/(WideReal a, WideReal b) {
    const Real reciprocal = 1 / b.hi, first = rounded_product(a.hi, reciprocal);
    return {first, (a.lo - product_excess(first, b.hi, a.hi) - first * b.lo) * reciprocal};
}
inline WideComplex operator/(WideComplex a, WideReal b) { return from_parts(re(a) / b, im(a) / b); }

template <Index OFFSET, class T>
Wide<T> window(Wide<T> low, Wide<T> high) {
    return {window<OFFSET>(low.hi, high.hi), window<OFFSET>(low.lo, high.lo)};
}

// Finish a sum that a loop accumulated in a vector. Every lane ends with the same value.
template <Index LANES, Index OFFSET = WIDTH / 2, class T>
Wide<T> total(Wide<T> partial) {
    static_assert(LANES == 1);
    const Wide<T> sum = partial + window<OFFSET>(partial, partial);
    if constexpr (OFFSET > 1) return total<1, OFFSET / 2>(sum);
    else return sum;
}

// One correction of the quotient in working precision.
template <class T>
Wide<T> quotient(Wide<T> a, Wide<T> b) {
    const T reciprocal = quotient(from_real<T>(splat(1)), b.hi), guess = rounded_product(a.hi, reciprocal);
    const T rest = rounded_product(add_product(a, Wide<T>{-guess, T{}}, b).hi, reciprocal);
    return Wide<T>{guess, T{}} + Wide<T>{rest, T{}};
}

template <class T>
T without_imaginary_part(T a) { return from_real<T>(real(a)); }

template <class T>
Wide<T> without_imaginary_part(Wide<T> a) { return {without_imaginary_part(a.hi), without_imaginary_part(a.lo)}; }

// A value in working precision as a V, which may be wide.
template <class V, class T>
V lift(T a) {
    if constexpr (std::is_same_v<V, T>) return a;
    else return {a, T{}};
}

// The value rounded to working precision.
template <class T>
T narrow(T a) { return a; }

template <class T>
T narrow(Wide<T> a) { return a.hi; }

// A Sequence of such numbers.
template <class T, Index LANES = 1>
struct WideSequence {
    Sequence<T, LANES> hi, lo;

    WideSequence operator+(Index j) const { return {hi + j, lo + j}; }
    Wide<T> get(Index j) const { return {hi.get(j), lo.get(j)}; }
    Wide<T> load(Index j) const { return {hi.load(j), lo.load(j)}; }
    void set(Index j, Wide<T> value) const { hi.set(j, value.hi), lo.set(j, value.lo); }
    void store(Index j, Wide<T> value) const { hi.store(j, value.hi), lo.store(j, value.lo); }
};

template <class T, Index LANES = 1>
struct WideBuffer {
    Buffer<T, LANES> hi, lo;

    explicit WideBuffer(Index count, bool has_low = true) : hi(count), lo(has_low * count) {}
    WideSequence<T, LANES> operator+(Index j) const { return {hi + j, lo + j}; }
};

// A sequence of one or two words, whose second word lies `gap` doubles after the first.
template <class T, Index LANES, bool WIDE>
struct WordBuffer {
    const WideBuffer<T, LANES> words;

    explicit WordBuffer(Index count) : words(count) {}

    auto operator+(Index j) const {
        if constexpr (WIDE) return words + j;
        else return words.hi + j;
    }

    void clear(Index count) const { words.hi.clear(count), words.lo.clear(WIDE * count); }

    void read(const double *source, Index gap, Index count, Index lane = 0) const {
        words.hi.read(source, count, lane), words.lo.read(source + WIDE * gap, WIDE * count, lane);
    }

    void write(double *target, Index gap, Index count, Index lane = 0) const {
        words.hi.write(target, count, lane), words.lo.write(target + WIDE * gap, WIDE * count, lane);
    }
};

}  // namespace
}  // namespace toeplitz
