// The choice of an instruction set's kernels, at run time.
#pragma once

#include <pybind11/stl.h>

#include <atomic>

#include "binding/arrays.hpp"

namespace toeplitz {

// The tables that this processor can run, slowest first.
inline std::vector<std::pair<std::string, const Kernels *>> supported() {
    std::vector<std::pair<std::string, const Kernels *>> tables{{"portable", &portable}};
#ifdef HAVE_X86_KERNELS
    if (!__builtin_cpu_supports("avx2") || !__builtin_cpu_supports("fma")) return tables;
    tables.emplace_back("avx2", &avx2);
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl"))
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
