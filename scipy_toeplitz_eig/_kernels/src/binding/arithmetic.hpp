// The floating-point modes of a thread: rounding, traps and the flushing of subnormals.
#pragma once

#include <cfenv>
#include <cstdint>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace toeplitz {

// IEEE's default modes, which every error bound assumes, for as long as this lives.
// <cfenv> can do it anywhere, but on x86-64 it is slow beside the registers.
class StandardMode {
#if defined(__x86_64__)
  public:
    StandardMode() : sse_(_mm_getcsr()), x87_(x87_control()) { set(DEFAULT_SSE, DEFAULT_X87); }
    ~StandardMode() { set(sse_, x87_); }

  private:
    static constexpr unsigned DEFAULT_SSE = 0x1f80, SSE_FLAGS = 0x3f;
#ifdef _WIN32
    static constexpr std::uint16_t DEFAULT_X87 = 0x27f;
#else
    static constexpr std::uint16_t DEFAULT_X87 = 0x37f;
#endif

    // NumPy's long double, and the C library's idea of the rounding, live in the x87 unit.
    static std::uint16_t x87_control() {
        std::uint16_t word;
        asm volatile("fnstcw %0" : "=m"(word));
        return word;
    }

    static void set(unsigned sse, std::uint16_t x87) {
        if ((_mm_getcsr() ^ sse) & ~SSE_FLAGS) _mm_setcsr(sse);
        // A flag that is left raised would spring a trap as soon as that is enabled.
        if (x87_control() != x87) asm volatile("fnclex; fldcw %0" : : "m"(x87));
    }

    unsigned sse_;
    std::uint16_t x87_;
#else
  public:
    StandardMode() {
        std::fegetenv(&saved_);
        std::fesetenv(FE_DFL_ENV);
    }
    ~StandardMode() { std::fesetenv(&saved_); }

  private:
    std::fenv_t saved_;
#endif
};

// Decaying columns reach the subnormal range, where x86 arithmetic is a hundred times
// slower. Callers scale their data to order one, so nothing that small matters.
class SubnormalMode {
#if defined(__x86_64__)
  public:
    explicit SubnormalMode(bool flush) : saved_(_mm_getcsr()) {
        _mm_setcsr(flush ? saved_ | FLUSH_BITS : saved_ & ~FLUSH_BITS);
    }
    ~SubnormalMode() { _mm_setcsr(saved_); }

  private:
    static constexpr unsigned FLUSH_BITS = 0x8000;  // results only: a subnormal input is still read
    unsigned saved_;
#else
  public:
    explicit SubnormalMode(bool) {}
#endif
};

}  // namespace toeplitz
