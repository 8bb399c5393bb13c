// The Python binding of the kernels on matrix polynomials. See _blocks.pyi.
#include "binding/dispatch.hpp"
#include "binding/runtime.hpp"
#include "tables/block_jobs.hpp"

namespace toeplitz {
namespace {

std::pair<Index, double> generalized_schur(const py::array &generator, const py::array &start, bool definite, bool with_defect,
                                           const py::array &transfer, const py::array &pivots, const OptionalArray &sections,
                                           const OptionalArray &squares, const OptionalArray &image) {
    const bool complex = is_complex(generator);
    const py::dtype dtype = element_type(complex);
    const Index steps = extent(pivots, "pivots", 3, 0), block = pivots.shape(1), parts = 1 + complex;
    const Index carried = extent(start, "start", 2, 0), rank = start.shape(1);
    require(block > 0 && rank % 2 == 0 && rank >= 2 * block, "start", "must have an even rank of at least two blocks");
    require(squares ? image && block == 1 && carried == 1 && definite : !image, "squares", "and image go together, on scalars");
    const GeneralizedSchurJob job{complex, definite, with_defect, block, rank, steps, carried,
                                  words(generator, "generator", complex, false),
                                  input(start, "start", dtype, {carried, rank}),
                                  words(transfer, "transfer", complex, true),
                                  output(pivots, "pivots", dtype, {steps, block, block}),
                                  sections ? words(*sections, "sections", complex, true) : Words{},
                                  optional_output(squares, "squares", element_type(false), {steps}),
                                  optional_output(image, "image", dtype, {steps})};
    const auto fits = [=](const Words &x, Index rows, Index length) { return x.rows == rows && x.length == length * parts; };
    require(fits(job.generator, block * rank, steps), "generator", "has the wrong shape");
    require(fits(job.transfer, carried * rank, steps + 1), "transfer", "has the wrong shape");
    require(!sections || fits(job.sections, rank * rank, steps), "sections", "has the wrong shape");
    const GeneralizedSchurResult result = run_recurrence(kernels().blocks->generalized_schur, job);
    return {result.rows, result.defect};
}

Matrices matrices(const py::array &array, const char *name, std::initializer_list<Index> shape) {
    check_elements(array, name, element_type(true));
    Index axis = 0;
    for (const Index size : shape) require(extent(array, name, 4, axis++) == size, name, "has the wrong shape");
    require(array.shape(3) <= 1 || array.strides(3) == array.itemsize(), name, "must have contiguous points");
    const Index size = sizeof(double);
    return {static_cast<double *>(const_cast<void *>(array.data())), array.strides(0) / size, array.strides(1) / size,
            array.strides(2) / size};
}

void multiply_matrices(const py::array &left, const py::array &right, const py::array &product, bool conjugate, bool accumulate) {
    const Index left_items = extent(left, "left", 4, 0), rows = left.shape(1), inner = left.shape(2), points = left.shape(3);
    const Index items = extent(right, "right", 4, 0), columns = right.shape(2);
    require(left_items > 0, "left", "must not be empty");
    require(product.writeable(), "product", "must be writeable");
    const MatrixProductJob job{conjugate, accumulate, items, left_items, rows, inner, columns, points,
                               matrices(left, "left", {left_items, rows, inner, points}),
                               matrices(right, "right", {items, inner, columns, points}),
                               matrices(product, "product", {items, rows, columns, points})};
    run_pass(kernels().blocks->multiply_matrices, job, true);
}

}  // namespace

void bind_blocks(py::module_ &module) {
    module.def("generalized_schur", generalized_schur);
    module.def("multiply_matrices", multiply_matrices);
}

}  // namespace toeplitz
