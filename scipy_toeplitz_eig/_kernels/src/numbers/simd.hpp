// Vectors, complex vectors and padded arrays, so that each recurrence is written once.
//
// Everything has internal linkage and avoids the standard library's functions. The
// linker could otherwise give the portable kernels a copy compiled for AVX-512.
#pragma once

#include <cstring>
#include <new>

#ifdef __linux__
#include <sys/mman.h>
#endif
#include <type_traits>
#include <utility>

#include "tables/kernels.hpp"

namespace toeplitz {
namespace {

#if defined(__AVX512F__)
constexpr Index WIDTH = 8;
#elif defined(__AVX2__)
constexpr Index WIDTH = 4;
#else
constexpr Index WIDTH = 2;
#endif

using Real = double __attribute__((vector_size(WIDTH * sizeof(double))));
using Mask = decltype(Real{} < Real{});

struct Complex {
    Real re, im;
};

template <class T>
constexpr bool IS_COMPLEX = std::is_same_v<T, Complex>;

// Doubles per entry of an interleaved array.
template <class T>
constexpr Index PARTS = IS_COMPLEX<T> ? 2 : 1;

inline Index smaller(Index a, Index b) { return a < b ? a : b; }
inline Index larger(Index a, Index b) { return a < b ? b : a; }

// A typed access, unlike memcpy, stays one whole vector, and is known not to touch the
// loop's pointers.
typedef Real Unaligned __attribute__((aligned(sizeof(double))));
inline Real vector_at(const double *x) { return *reinterpret_cast<const Unaligned *>(x); }
inline void put_vector(double *x, Real value) { *reinterpret_cast<Unaligned *>(x) = value; }

inline Real splat(double x) { return x - Real{}; }
inline Real min(Real a, Real b) { return b < a ? b : a; }
inline Real max(Real a, Real b) { return b > a ? b : a; }
inline Real abs(Real a) { return max(a, -a); }

inline Real sqrt(Real a) {
    for (Index i = 0; i < WIDTH; ++i) a[i] = __builtin_sqrt(a[i]);
    return a;
}

inline bool any(Mask mask) {
    auto bits = mask[0];
    for (Index i = 1; i < WIDTH; ++i) bits |= mask[i];
    return bits != 0;
}

inline Real real(Real a) { return a; }
inline Real real(Complex a) { return a.re; }
inline Real conj(Real a) { return a; }
inline Complex conj(Complex a) { return {a.re, -a.im}; }
inline Real abs2(Real a) { return a * a; }
inline Real abs2(Complex a) { return a.re * a.re + a.im * a.im; }
inline Complex operator-(Complex a) { return {-a.re, -a.im}; }
inline Complex operator+(Complex a, Complex b) { return {a.re + b.re, a.im + b.im}; }
inline Complex operator*(Complex a, Complex b) { return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re}; }
inline Complex operator*(Complex a, Real b) { return {a.re * b, a.im * b}; }
inline Complex operator/(Complex a, Real b) { return {a.re / b, a.im / b}; }

inline Real choose(Mask mask, Real a, Real b) { return mask ? a : b; }
inline Complex choose(Mask mask, Complex a, Complex b) { return {mask ? a.re : b.re, mask ? a.im : b.im}; }

inline Real magnitude(Real a) { return abs(a); }
inline Real magnitude(Complex a) { return abs(a.re) + abs(a.im); }

// Division that is exact wherever the quotient can be represented, if the divisor is real.
inline Real quotient(Real a, Real b) { return a / b; }
inline Complex quotient(Complex a, Complex b) {
    return choose(b.im == 0, a / b.re, a * (conj(b) / magnitude(b)) / (abs2(b / magnitude(b)) * magnitude(b)));
}

// c + a b, in the order that contracts to fused multiply-adds.
inline Real add_product(Real c, Real a, Real b) { return c + a * b; }
inline Complex add_product(Complex c, Complex a, Complex b) {
    return {c.re + a.re * b.re - a.im * b.im, c.im + a.re * b.im + a.im * b.re};
}

template <class T>
T from_real(Real a) {
    if constexpr (IS_COMPLEX<T>) return {a, Real{}};
    else return a;
}

// A view of a sequence, with its real and imaginary parts in separate planes.
//
// With LANES = 1 a vector spans consecutive entries of one sequence. With LANES = WIDTH
// it spans the same entry of WIDTH sequences. Loops step by STEP entries and may run
// up to one vector past their end, into padding.
template <class T, Index LANES>
struct Sequence {
    static constexpr Index STEP = WIDTH / LANES;
    double *re, *im;

    Sequence operator+(Index j) const { return {re + j * LANES, im + j * LANES}; }

    T load(Index j) const {
        if constexpr (IS_COMPLEX<T>) return {vector_at(re + j * LANES), vector_at(im + j * LANES)};
        else return vector_at(re + j * LANES);
    }

    void store(Index j, T value) const {
        put_vector(re + j * LANES, real(value));
        if constexpr (IS_COMPLEX<T>) put_vector(im + j * LANES, value.im);
    }

    // Entry j of each sequence; a lone sequence's entry fills the vector.
    T get(Index j) const {
        if constexpr (LANES > 1) return load(j);
        else if constexpr (IS_COMPLEX<T>) return {splat(re[j]), splat(im[j])};
        else return splat(re[j]);
    }

    void set(Index j, T value) const {
        if constexpr (LANES > 1) {
            store(j, value);
        } else {
            re[j] = real(value)[0];
            if constexpr (IS_COMPLEX<T>) im[j] = value.im[0];
        }
    }

    void clear(Index count) const {
        for (Index j = 0; j < count; j += STEP) store(j, T{});
    }

    void assign(Sequence source, Index count) const {
        for (Index j = 0; j < count; j += STEP) store(j, source.load(j));
    }

    void read(const double *source, Index count, Index lane = 0) const {
        for (Index j = 0; j < count; ++j) {
            re[j * LANES + lane] = source[j * PARTS<T>];
            if constexpr (IS_COMPLEX<T>) im[j * LANES + lane] = source[2 * j + 1];
        }
    }

    void write(double *target, Index count, Index lane = 0) const {
        for (Index j = 0; j < count; ++j) {
            target[j * PARTS<T>] = re[j * LANES + lane];
            if constexpr (IS_COMPLEX<T>) target[2 * j + 1] = im[j * LANES + lane];
        }
    }
};

// Zeroed, aligned and padded storage for a Sequence.
template <class T, Index LANES>
struct Buffer : Sequence<T, LANES> {
    static constexpr std::align_val_t ALIGNMENT{64};

    explicit Buffer(Index count) {
        const Index plane = (count * LANES / 8 + 3) * 8;
        const std::size_t bytes = plane * PARTS<T> * sizeof(double);
        void *const memory = ::operator new(bytes, ALIGNMENT);
#ifdef MADV_HUGEPAGE
        // As NumPy does. Faults on small pages would take longer than a banded solve.
        const std::uintptr_t start = reinterpret_cast<std::uintptr_t>(memory) / 4096 * 4096;
        if (bytes >= 1 << 22) madvise(reinterpret_cast<void *>(start), bytes, MADV_HUGEPAGE);
#endif
        this->re = static_cast<double *>(std::memset(memory, 0, bytes));
        this->im = this->re + (IS_COMPLEX<T> ? plane : 0);
    }
    Buffer(const Buffer &) = delete;
    ~Buffer() { ::operator delete(this->re, ALIGNMENT); }
};

// Finish a sum that a loop accumulated in a vector.
template <Index LANES>
Real total(Real partial) {
    if constexpr (LANES > 1) return partial;
    double sum = 0;
    for (Index i = 0; i < WIDTH; ++i) sum += partial[i];
    return splat(sum);
}

template <Index LANES>
Complex total(Complex partial) {
    return {total<LANES>(partial.re), total<LANES>(partial.im)};
}

// The entries I of two vectors that are laid end to end.
template <Index... I, class Vector>
Vector shuffle(Vector low, Vector high) {
#ifdef __clang__
    return __builtin_shufflevector(low, high, I...);
#else
    return __builtin_shuffle(low, high, decltype(low < high){I...});
#endif
}

template <Index OFFSET, Index... I>
Real window(Real low, Real high, std::integer_sequence<Index, I...>) {
    return shuffle<(I + OFFSET)...>(low, high);
}

// The vector that starts OFFSET doubles into two adjacent ones. Shifting a sequence in
// registers keeps every load and store aligned, which doubles the speed of a step.
template <Index OFFSET>
Real window(Real low, Real high) {
    return window<OFFSET>(low, high, std::make_integer_sequence<Index, WIDTH>{});
}

template <Index OFFSET>
Complex window(Complex low, Complex high) {
    return {window<OFFSET>(low.re, high.re), window<OFFSET>(low.im, high.im)};
}

template <Index... I>
Complex split_parts(Real low, Real high, std::integer_sequence<Index, I...>) {
    return {shuffle<(2 * I)...>(low, high), shuffle<(2 * I + 1)...>(low, high)};
}

template <Index... I>
void join_parts(Complex x, double *target, std::integer_sequence<Index, I...>) {
    put_vector(target, shuffle<(I / 2 + I % 2 * WIDTH)...>(x.re, x.im));
    put_vector(target + WIDTH, shuffle<((I + WIDTH) / 2 + I % 2 * WIDTH)...>(x.re, x.im));
}

// WIDTH entries of an interleaved array, and the reverse.
template <class T>
T split_parts(const double *source) {
    if constexpr (!IS_COMPLEX<T>) return vector_at(source);
    else return split_parts(vector_at(source), vector_at(source + WIDTH), std::make_integer_sequence<Index, WIDTH>{});
}

inline void join_parts(Real x, double *target) { put_vector(target, x); }
inline void join_parts(Complex x, double *target) { join_parts(x, target, std::make_integer_sequence<Index, WIDTH>{}); }

// Zero the part of a loaded vector that lies past the `remaining` entries.
template <Index LANES>
Real within(Real value, Index remaining) {
    if constexpr (LANES > 1) return value;
    Real position;
    for (Index i = 0; i < WIDTH; ++i) position[i] = i;
    return position < double(remaining) ? value : Real{};
}

// Calls `poll` after roughly every 20 ms of work, counted in updated entries.
class Pacer {
  public:
    explicit Pacer(Poll poll) : poll_(poll) {}
    void spend(Index entries) {
        if ((spent_ += entries + 64) < (Index{1} << 25)) return;
        spent_ = 0;
        poll_();
    }

  private:
    Poll poll_;
    Index spent_ = 0;
};

}  // namespace
}  // namespace toeplitz
