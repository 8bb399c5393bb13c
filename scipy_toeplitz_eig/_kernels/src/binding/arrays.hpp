// Checks that turn NumPy arrays into the plain pointers of a job.
#pragma once

#include <pybind11/numpy.h>

#include <complex>
#include <initializer_list>
#include <optional>
#include <string>

#include "tables/kernels.hpp"

namespace toeplitz {

namespace py = pybind11;
using OptionalArray = std::optional<py::array>;

inline void require(bool condition, const char *name, const char *problem) {
    if (!condition) throw py::value_error(std::string(name) + " " + problem);
}

inline bool is_complex(const py::array &array) { return array.dtype().kind() == 'c'; }

inline py::dtype element_type(bool complex, bool single = false) {
    if (single) return complex ? py::dtype::of<std::complex<float>>() : py::dtype::of<float>();
    return complex ? py::dtype::of<std::complex<double>>() : py::dtype::of<double>();
}

inline Index extent(const py::array &array, const char *name, Index ndim, Index axis) {
    require(array.ndim() == ndim, name, "has the wrong number of dimensions");
    return array.shape(axis);
}

inline void check_elements(const py::array &array, const char *name, const py::dtype &dtype) {
    require(array.dtype().is(dtype) || array.dtype().equal(dtype), name, "has the wrong dtype");
    require(array.flags() & py::detail::npy_api::NPY_ARRAY_ALIGNED_, name, "must be aligned");
}

template <class T = double>
const T *input(const py::array &array, const char *name, const py::dtype &dtype,
               std::initializer_list<Index> shape) {
    check_elements(array, name, dtype);
    Index axis = 0;
    for (const Index size : shape)
        require(extent(array, name, shape.size(), axis++) == size, name, "has the wrong shape");
    require(array.flags() & py::array::c_style, name, "must be C-contiguous");
    return static_cast<const T *>(array.data());
}

template <class T = double>
T *output(const py::array &array, const char *name, const py::dtype &dtype,
          std::initializer_list<Index> shape) {
    require(array.writeable(), name, "must be writeable");
    return const_cast<T *>(input<T>(array, name, dtype, shape));
}

inline double *optional_output(const OptionalArray &array, const char *name, const py::dtype &dtype,
                               std::initializer_list<Index> shape) {
    return array ? output(*array, name, dtype, shape) : nullptr;
}

// An array of shape (words, rows, length), whose rows are contiguous.
inline Words words(const py::array &array, const char *name, bool complex, bool written) {
    check_elements(array, name, element_type(complex));
    const Index count = extent(array, name, 3, 0), length = array.shape(2), size = sizeof(double);
    require((count == 1 || count == 2) && array.shape(1) > 0, name, "must have one or two words of some rows");
    require(length <= 1 || array.strides(2) == array.itemsize(), name, "must have contiguous rows");
    require(!written || array.writeable(), name, "must be writeable");
    return {static_cast<double *>(const_cast<void *>(array.data())), count, array.shape(1), length * (complex ? 2 : 1),
            array.strides(0) / size, array.strides(1) / size};
}

}  // namespace toeplitz
