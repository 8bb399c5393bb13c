// What a kernel runs under: no GIL, subnormals flushed to zero, and interrupts answered.
#pragma once

#include <pybind11/pybind11.h>

#include <atomic>
#include <chrono>
#include <memory>
#include <thread>

#include "binding/arithmetic.hpp"

namespace toeplitz {

// Once the interpreter is exiting, Python up to 3.13 ends a daemon thread that asks for
// the GIL, by unwinding its stack. That would abort the process at the first destructor,
// so the thread sleeps here until the end instead, as it does from Python 3.14 on.
struct Sleeper {
    bool ended = true;
    ~Sleeper() {
        while (ended) std::this_thread::sleep_for(std::chrono::hours(1));
    }
};

__attribute__((noinline)) inline void retake_gil(PyThreadState *state) {
    Sleeper sleeper;
    if (state == nullptr) return;
    PyEval_RestoreThread(state);
    sleeper.ended = false;
}

// Call back into Python, where the GIL may be released and asked for again.
__attribute__((noinline)) inline void call_back(pybind11::handle function) {
    Sleeper sleeper;
    PyObject *const result = PyObject_CallNoArgs(function.ptr());
    sleeper.ended = false;
    if (result == nullptr) throw pybind11::error_already_set();
    Py_DECREF(result);
}

// Use this in place of pybind11's gil_scoped_release, which has that fault.
class ReleasedGil {
  public:
    ReleasedGil() : state_(PyEval_SaveThread()) {}
    ReleasedGil(const ReleasedGil &) = delete;
    ~ReleasedGil() { retake_gil(state_); }

  private:
    PyThreadState *state_;
};

// Signals reach the main thread alone. It passes them on to its workers through this.
class StopFlag {
  public:
    void set() { *raised_ = true; }
    void obey() const { obeyed_ = raised_; }

    // Needs the GIL.
    static void check() {
        if (!obeyed_ || !*obeyed_) return;
        PyErr_SetNone(PyExc_KeyboardInterrupt);
        throw pybind11::error_already_set();
    }

  private:
    std::shared_ptr<std::atomic<bool>> raised_ = std::make_shared<std::atomic<bool>>(false);
    static inline thread_local std::shared_ptr<std::atomic<bool>> obeyed_;
};

// The Poll of a kernel that runs without the GIL.
inline void check_signals() {
    const StandardMode for_the_handlers;
    retake_gil(PyGILState_GetThisThreadState());
    const struct Release {
        ~Release() { PyEval_SaveThread(); }
    } afterwards;
    if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
    StopFlag::check();
}

template <class Kernel, class Job>
auto run_recurrence(Kernel kernel, const Job &job) {
    StopFlag::check();
    const ReleasedGil no_gil;
    const SubnormalMode mode(true);
    return kernel(job, check_signals);
}

template <class Kernel, class Job>
auto run_pass(Kernel kernel, const Job &job, bool flush) {
    StopFlag::check();
    const ReleasedGil no_gil;
    const SubnormalMode mode(flush);
    return kernel(job);
}

}  // namespace toeplitz
