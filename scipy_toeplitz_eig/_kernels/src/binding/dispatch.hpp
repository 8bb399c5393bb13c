// The choice of an instruction set's kernels, at run time.
#pragma once

#include <pybind11/stl.h>

#include <atomic>

#include "binding/arrays.hpp"

#ifdef HAVE_X86_KERNELS
#include <cpuid.h>
#endif

namespace toeplitz {

// The tables that this processor can run, slowest first.
inline std::vector<std::pair<std::string, const Kernels *>> supported() {
    std::vector<std::pair<std::string, const Kernels *>> tables{{"portable", &portable}};
#ifdef HAVE_X86_KERNELS
    // __builtin_cpu_supports needs a library that Clang for Windows does not link.
    const auto has = [](unsigned bits, unsigned wanted) { return (bits & wanted) == wanted; };
    unsigned a, b, c, d, saved_registers;
    if (!__get_cpuid(1, &a, &b, &c, &d) || !has(c, bit_OSXSAVE | bit_AVX | bit_FMA)) return tables;
    // The operating system has to save the wide registers, too.
    constexpr unsigned YMM_REGISTERS = 0x06, ZMM_REGISTERS = 0xe0;
    asm volatile("xgetbv" : "=a"(saved_registers), "=d"(d) : "c"(0));
    if (!__get_cpuid_count(7, 0, &a, &b, &c, &d) || !has(b, bit_AVX2) || !has(saved_registers, YMM_REGISTERS))
        return tables;
    tables.emplace_back("avx2", &avx2);
    if (has(b, bit_AVX512F | bit_AVX512DQ | bit_AVX512VL) && has(saved_registers, ZMM_REGISTERS))
        tables.emplace_back("avx512", &avx512);
#endif
    return tables;
}

inline std::atomic<const Kernels *> selected{&portable};

inline const Kernels &kernels() { return *selected.load(); }

inline std::vector<std::string> instruction_sets() {
    std::vector<std::string> names;
    for (const auto &table : supported()) names.push_back(table.first);
    return names;
}

inline void select_instruction_set(const std::string &name) {
    for (const auto &table : supported())
        if (table.first == name) return selected.store(table.second);
    throw py::value_error("this processor has no instruction set called " + name);
}

}  // namespace toeplitz
