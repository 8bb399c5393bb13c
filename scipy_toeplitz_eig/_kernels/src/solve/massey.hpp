// Berlekamp and Massey's algorithm modulo a prime, without divisions.
#pragma once

#include "numbers/simd.hpp"

namespace toeplitz::solves {
namespace {

// -1 / PRIME modulo 2^32. Each of Newton's steps doubles the number of right bits.
constexpr std::uint32_t negated_reciprocal() {
    std::uint32_t x = 1;
    for (int i = 0; i < 5; ++i) x *= 2 - PRIME * x;
    return -x;
}

// current <- (keep current + cancel earlier) / 2^32, by Montgomery's reduction. With
// `lengthen`, earlier receives what current was.
inline void combine(std::uint32_t *__restrict current, std::uint32_t *__restrict earlier, Index count,
                    std::uint32_t keep, std::uint32_t cancel, bool lengthen) {
    using Long = std::uint64_t;
    for (Index j = 0; j < count; ++j) {
        const std::uint32_t own = current[j], other = earlier[j];
        const Long sum = Long{keep} * own + Long{cancel} * other;
        const std::uint32_t multiple = std::uint32_t(sum) * negated_reciprocal();
        const std::uint32_t reduced = (sum + Long{multiple} * PRIME) >> 32;
        current[j] = reduced >= PRIME ? reduced - PRIME : reduced, earlier[j] = lengthen ? own : other;
    }
}

// The earlier polynomial gains a factor z at each step, so its residual stays in place while
// the current one is read further on. Both stay as short as a banded matrix's band.
inline Index run_massey(const MasseyJob &job, Poll poll) {
    const Index steps = job.steps, part = steps + 1;
    std::uint32_t *const current = job.residuals, *const earlier = current + steps;
    const auto extent = [=](const std::uint32_t *x) {
        Index count = steps;
        while (count && !x[count - 1]) --count;
        return count;
    };
    Index stop = extent(current), length = extent(earlier), excess = job.excess;
    if (job.transfer) {
        std::memset(job.transfer, 0, 4 * part * sizeof *job.transfer);
        job.transfer[0] = job.transfer[3 * part] = 1;
    }
    Pacer pacer(poll);
    for (Index k = 0; k < steps; ++k, --excess) {
        const std::uint32_t keep = earlier[0], cancel = PRIME - current[k];
        const bool lengthen = current[k] && excess <= 0;
        if (current[k]) {
            const Index count = smaller(larger(stop - k, length), steps - k);
            combine(current + k, earlier, count, keep, cancel, lengthen);
            for (Index j = 0; job.transfer && j < 2; ++j)
                combine(job.transfer + j * part, job.transfer + (2 + j) * part, k + 1, keep, cancel, lengthen);
            if (lengthen) length = stop - k, excess = 2 - excess;
            stop = k + count;
            pacer.spend(count);
        }
        for (Index j = 2; job.transfer && j < 4; ++j) {
            std::uint32_t *const multiplier = job.transfer + j * part;
            std::memmove(multiplier + 1, multiplier, (k + 1) * sizeof *multiplier);
            multiplier[0] = 0;
        }
    }
    return excess;
}

}  // namespace
}  // namespace toeplitz::solves
