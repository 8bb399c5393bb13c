// The inner loops of screen.py: the Schur recurrence in triple-double, and arithmetic on
// digits. They share nothing with the package's kernels. Compile with -ffp-contract=off.

#include <algorithm>
#include <cmath>
#include <utility>
#ifdef __SSE__
#include <xmmintrin.h>
#endif

#define INLINE inline __attribute__((always_inline))

namespace {

struct Triple {
    double high, middle, low;
    Triple operator-() const { return {-high, -middle, -low}; }
};

// Add y to x, and return the rounding error.
INLINE double absorb(double& x, double y) {
    double sum = x + y, part = sum - x, error = (x - (sum - part)) + (y - part);
    x = sum;
    return error;
}

INLINE Triple tidy(Triple x) {
    x.middle = absorb(x.high, x.middle);
    x.low = absorb(x.middle, x.low);
    return x;
}

// Return x + g y.
INLINE Triple add_product(Triple x, Triple g, Triple y) {
    double top = g.high * y.high, left = g.high * y.middle, right = g.middle * y.high;
    double low = std::fma(g.high, y.middle, -left) + std::fma(g.middle, y.high, -right);
    low = std::fma(g.high, y.low, std::fma(g.middle, y.middle, std::fma(g.low, y.high, low)));
    double carry = absorb(x.high, top);
    low += absorb(left, right) + absorb(x.middle, std::fma(g.high, y.high, -top));
    low += absorb(left, carry);
    x.low += low + absorb(x.middle, left);
    return tidy(x);
}

// Long division. Cancellation can leave a number's value in its lower words.
Triple divide(Triple x, Triple y) {
    y = tidy(tidy(y));
    Triple quotient{};
    for (int word = 0; word < 4; ++word) {
        x = tidy(tidy(x));
        Triple digit{x.high / y.high, 0, 0};
        x = add_product(x, -digit, y);
        quotient = add_product(quotient, digit, {1, 0, 0});
    }
    return quotient;
}

// Three rows of words for the real parts, and then three for any imaginary parts.
struct Sequence {
    double* words;
    long stride;

    Sequence from(long i) const { return {words + i, stride}; }
    Sequence imag() const { return from(3 * stride); }
    INLINE Triple operator[](long i) const {
        return {words[i], words[stride + i], words[2 * stride + i]};
    }
    INLINE void set(long i, Triple x) const {
        words[i] = x.high, words[stride + i] = x.middle, words[2 * stride + i] = x.low;
    }
};

// Take (a, b) to (a − γ̄b, b − γa), where γ = −(g + ih).
template <bool is_complex>
void rotate(Sequence a, Sequence b, long length, Triple g, Triple h) {
#pragma GCC ivdep
    for (long i = 0; i < length; ++i) {
        Triple ar = a[i], br = b[i];
        Triple new_ar = add_product(ar, g, br), new_br = add_product(br, g, ar);
        if constexpr (is_complex) {
            Triple ai = a.imag()[i], bi = b.imag()[i];
            new_ar = add_product(new_ar, h, bi), new_br = add_product(new_br, -h, ai);
            a.imag().set(i, add_product(add_product(ai, g, bi), -h, br));
            b.imag().set(i, add_product(add_product(bi, g, ai), h, ar));
        }
        a.set(i, new_ar), b.set(i, new_br);
    }
}

// Columns of digits are taken this many at a time, so that they stay in the cache.
constexpr long block = 128;

INLINE double nearest_integer(double x) { return (x + 0x1.8p52) - 0x1.8p52; }

}  // namespace

// Take `steps` steps on the generator (a, b), and count the negative pivots that follow
// them. Unless they are null, p and q* start as 0 and z^steps, and become the transfer.
extern "C" long schur(long steps, bool is_complex, double* a_words, double* b_words,
                      double* p_words, double* q_star_words) {
#ifdef __SSE__
    // Flush subnormal numbers, which are slow and far under the last place.
    const unsigned modes = _mm_getcsr();
    _mm_setcsr(modes | 0x8040);
#endif
    const Sequence a{a_words, steps}, b{b_words, steps};
    const Sequence p{p_words, steps + 1}, q_star{q_star_words, steps + 1};
    const auto apply = is_complex ? rotate<true> : rotate<false>;
    long negative = 0;
    for (long step = 0; step < steps; ++step) {
        Triple g = -divide(b[step], a[0]);
        Triple h = is_complex ? -divide(b.imag()[step], a[0]) : Triple{};
        apply(a, b.from(step), steps - step, g, h);
        if (p_words) apply(q_star.from(steps - step), p, step + 1, g, h);
        negative += tidy(tidy(a[0])).high < 0;
    }
#ifdef __SSE__
    _mm_setcsr(modes);
#endif
    return negative;
}

// Set row k of `out` to the sum of x[i] y[j] + u[i] v[j] over i + j = first + k. A row has
// `width` complex numbers; x and u have `left` rows, and y and v have `right`.
extern "C" void convolve_rows(long width, long left, long right, long first, long rows,
                              const double* x, const double* y, const double* u,
                              const double* v, double* out) {
    const long stride = 2 * width;
    for (long start = 0; start < stride; start += block) {
        const long length = std::min(block, stride - start);
        for (long k = 0; k < rows; ++k) {
            // Products of like parts, and of unlike parts, are combined at the end.
            double like[block] = {}, unlike[block] = {};
            for (long i = std::max(0L, first + k - right + 1); i < left && i <= first + k; ++i) {
                const long at = i * stride + start, with = (first + k - i) * stride + start;
                for (auto [f, g] : {std::pair{x + at, y + with}, std::pair{u + at, v + with}})
                    for (long t = 0; t < length; t += 2) {
                        like[t] += f[t] * g[t], like[t + 1] += f[t + 1] * g[t + 1];
                        unlike[t] += f[t] * g[t + 1], unlike[t + 1] += f[t + 1] * g[t];
                    }
            }
            double* row = out + k * stride + start;
            for (long t = 0; t < length; t += 2)
                row[t] = like[t] - like[t + 1], row[t + 1] = unlike[t] + unlike[t + 1];
        }
    }
}

// Round the rows of `sums`, which are `stride` apart, and carry each into the next.
// Return how many entries were too far from an integer, or too large, to be believed.
extern "C" long carry_rows(long rows, long width, long stride, double base, double* sums) {
    long doubtful = 0;
    for (long start = 0; start < width; start += block) {
        const long length = std::min(block, width - start);
        double carries[block] = {};
        for (long k = 0; k < rows; ++k) {
            double* row = sums + k * stride + start;
            for (long t = 0; t < length; ++t) {
                double sum = nearest_integer(row[t]);
                doubtful += !(std::abs(sum - row[t]) < 0.25) | !(std::abs(sum) < 0x1p50);
                sum += carries[t];
                carries[t] = nearest_integer(sum * (1 / base));
                row[t] = sum - carries[t] * base;
            }
        }
        for (long t = 0; t < length; ++t) doubtful += carries[t] != 0;
    }
    return doubtful;
}
