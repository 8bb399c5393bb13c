// The Python binding of the dense eigensolver. See _dense.pyi.
#pragma once

#include "dispatch.hpp"
#include "runtime.hpp"

namespace toeplitz {
namespace {

bool symmetric_eigen(const py::array &matrices, const py::array &values, const OptionalArray &vectors) {
    const py::dtype real = element_type(false);
    const Index count = extent(matrices, "matrices", 3, 0), order = matrices.shape(1);
    require(order > 0 && order <= 1 << 10, "matrices", "must have between 1 and 1024 rows each");
    const SymmetricEigenJob job{count, order, input(matrices, "matrices", real, {count, order, order}),
                                output(values, "values", real, {count, order}),
                                optional_output(vectors, "vectors", real, {count, order, order})};
    return run_recurrence(kernels().symmetric_eigen, job);
}

void bind_dense(py::module_ &module) { module.def("symmetric_eigen", symmetric_eigen); }

}  // namespace
}  // namespace toeplitz
