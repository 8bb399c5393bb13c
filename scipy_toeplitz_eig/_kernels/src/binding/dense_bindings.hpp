// The Python binding of the dense eigensolver. See _dense.pyi.
#pragma once

#include "binding/dispatch.hpp"
#include "binding/runtime.hpp"
#include "eigen/phases.hpp"

namespace toeplitz {
namespace {

bool symmetric_eigen(const py::array &matrices, const py::array &values, const OptionalArray &vectors) {
    const py::dtype real = element_type(false);
    const Index count = extent(matrices, "matrices", 3, 0), order = matrices.shape(1);
    require(order > 0 && order <= 1 << 10, "matrices", "must have between 1 and 1024 rows each");
    const SymmetricEigenJob job{count, order, input(matrices, "matrices", real, {count, order, order}),
                                output(values, "values", real, {count, order}),
                                optional_output(vectors, "vectors", real, {count, order, order})};
    return run_recurrence(kernels().dense.symmetric_eigen, job);
}

bool small_spectra(const py::array &columns, Index first, const py::array &values, const OptionalArray &vectors) {
    const bool complex = is_complex(columns);
    const py::dtype dtype = element_type(complex);
    const Index count = extent(columns, "columns", 2, 0), order = columns.shape(1);
    const Index wanted = extent(values, "values", 2, 1);
    require(order > 0 && order <= 1 << 10, "columns", "must have between 1 and 1024 entries each");
    require(first >= 0 && first <= order - wanted, "first", "is out of range");
    std::vector<int> exponents(count);
    const SmallSpectraJob job{complex, count, order, first, wanted, input(columns, "columns", dtype, {count, order}),
                              output(values, "values", element_type(false), {count, wanted}), exponents.data(),
                              optional_output(vectors, "vectors", dtype, {count, wanted, order})};
    if (!run_recurrence(kernels().dense.small_spectra, job)) return false;
    // The scales are undone here, where a subnormal result is not flushed to zero.
    for (Index i = 0; i < count * wanted; ++i) job.values[i] = std::ldexp(job.values[i], exponents[i / wanted]);
    return true;
}

template <class T>
void turn_rows(const py::array &rows, const py::array &turned) {
    require(rows.ndim() > 0 && rows.shape(rows.ndim() - 1) > 0, "rows", "must not be empty");
    const Index length = rows.shape(rows.ndim() - 1), count = rows.size() / length;
    check_elements(rows, "rows", py::dtype::of<T>());
    check_elements(turned, "turned", py::dtype::of<T>());
    require(rows.flags() & turned.flags() & py::array::c_style, "rows", "and turned must be C-contiguous");
    require(turned.size() == rows.size() && turned.writeable(), "turned", "must be writeable, and as large as rows");
    const T *const source = static_cast<const T *>(rows.data());
    T *const target = static_cast<T *>(const_cast<void *>(turned.data()));
    for (Index i = 0; i < count; ++i) turn(source + i * length, target + i * length, length);
}

void fix_phases(const py::array &rows, const py::array &turned) {
    is_complex(rows) ? turn_rows<std::complex<double>>(rows, turned) : turn_rows<double>(rows, turned);
}

void bind_dense(py::module_ &module) {
    module.def("symmetric_eigen", symmetric_eigen);
    module.def("small_spectra", small_spectra);
    module.def("fix_phases", fix_phases);
}

}  // namespace
}  // namespace toeplitz
