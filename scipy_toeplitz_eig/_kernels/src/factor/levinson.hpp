// Levinson's recurrence for any Toeplitz matrix, in working precision or in double-double.
#pragma once

#include "numbers/direct.hpp"
#include "numbers/double_double.hpp"

namespace toeplitz::solves {
namespace {

// The forward predictor grows in `forward`, and z times the backward one in `backward`. Both
// start as zeros. Entry (i, j) of the matrix is transposed[j - i]. record(k, pivot) sees each
// pivot, and returns whether to go on. The last is returned.
template <bool HERMITIAN, Index LANES, class T, class View, class Record>
__attribute__((flatten)) auto levinson(Sequence<T, LANES> transposed, Index n, View forward, View backward, Pacer &pacer,
                                       Record record) {
    using V = decltype(forward.get(0));
    const V one = lift<V>(from_real<T>(splat(1)));
    forward.set(0, one), backward.set(1, one);
    V pivot = lift<V>(transposed.get(0)), below = lift<V>(transposed.get(-1)), above = lift<V>(transposed.get(1));
    for (Index k = 1; record(k - 1, narrow(pivot)) && k < n; ++k) {
        const V down = HERMITIAN ? -below / real(pivot) : quotient(-below, pivot);
        const V across = HERMITIAN ? conj(down) : quotient(-above, pivot);
        pivot = add_product(pivot, across, below);
        if (HERMITIAN) pivot = without_imaginary_part(pivot);
        V low{};
        below = above = V{};
        for (Index j = 0; j < k + 2; j += WIDTH / LANES) {
            const V x = forward.load(j), y = backward.load(j), high = add_product(y, across, x);
            const V top = add_product(x, down, y), bottom = window<WIDTH - LANES>(low, high);
            forward.store(j, top), backward.store(j, bottom), low = high;
            above = accumulate(above, bottom, transposed.load(j));
            if (!HERMITIAN) below = accumulate(below, top, transposed.load(j - k - 1));
        }
        above = total<LANES>(above), below = HERMITIAN ? conj(above) : total<LANES>(below);
        pacer.spend(2 * k * LANES * Index{sizeof(V) / sizeof(Real)});
    }
    return pivot;
}

}  // namespace
}  // namespace toeplitz::solves
