// The pointwise products of the superfast Schur algorithm.
#pragma once

#include "simd.hpp"

namespace toeplitz {
namespace {

struct Point {
    double re, im;
};

// x y + u v
inline Point inner(Point x, Point y, Point u, Point v) {
    return {x.re * y.re - x.im * y.im + u.re * v.re - u.im * v.im,
            x.re * y.im + x.im * y.re + u.re * v.im + u.im * v.re};
}

// Multiply by Theta = [[A, B], [~B, ~A]] at `count` points: the column Theta (x, y) or,
// with COMPOSE, the row (x, y) Theta. A reversal is ~A = z^h conj(A), and z^h is i times
// `first_sign`, which changes from point to point with ALTERNATE.
template <bool COMPOSE, bool ALTERNATE>
void mix(Index count, double first_sign, const double *__restrict a_row, const double *__restrict b_row,
         double *__restrict first, double *__restrict second) {
    for (Index k = 0; k < count; ++k) {
        const auto at = [k](const double *row) { return Point{row[2 * k], row[2 * k + 1]}; };
        const Point a = at(a_row), b = at(b_row), x = at(first), y = at(second);
        const double sign = ALTERNATE ? 1 - 2 * int(k & 1) : first_sign;
        const Point a_reversed{sign * a.im, sign * a.re}, b_reversed{sign * b.im, sign * b.re};
        const Point p = inner(x, a, y, COMPOSE ? b_reversed : b);
        const Point q = inner(x, COMPOSE ? b : b_reversed, y, a_reversed);
        first[2 * k] = p.re;
        first[2 * k + 1] = p.im;
        second[2 * k] = q.re;
        second[2 * k + 1] = q.im;
    }
}

template <bool COMPOSE>
void run_mix(const MixJob &job) {
    const auto kernel = job.run == 1 ? mix<COMPOSE, true> : mix<COMPOSE, false>;
    const Index run = job.run == 1 ? job.size : job.run;
    double sign = 1;
    for (Index k = 0; k < job.size; k += run, sign = -sign) {
        const double *a = job.transfer + 2 * k;
        double *x = job.operand + 2 * k;
        kernel(smaller(run, job.size - k), sign, a, a + 2 * job.size, x, x + 2 * job.size);
    }
}

}  // namespace
}  // namespace toeplitz
