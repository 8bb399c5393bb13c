// What a kernel runs under: no GIL, subnormals flushed to zero, and Ctrl-C answered.
#pragma once

#include <pybind11/pybind11.h>

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace toeplitz {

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

inline void check_signals() {
    const SubnormalMode for_the_handlers(false);
    const pybind11::gil_scoped_acquire gil;
    if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
}

template <class Kernel, class Job>
auto run_recurrence(Kernel kernel, const Job &job) {
    const pybind11::gil_scoped_release no_gil;
    const SubnormalMode mode(true);
    return kernel(job, check_signals);
}

template <class Kernel, class Job>
auto run_pass(Kernel kernel, const Job &job, bool flush) {
    const pybind11::gil_scoped_release no_gil;
    const SubnormalMode mode(flush);
    return kernel(job);
}

}  // namespace toeplitz
