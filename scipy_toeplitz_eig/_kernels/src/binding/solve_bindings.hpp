// The Python binding of the linear solves. See _solves.pyi.
#pragma once

#include <pybind11/complex.h>

#include <utility>

#include "binding/dispatch.hpp"
#include "binding/runtime.hpp"
#include "numbers/largest.hpp"
#include "solve/scalar_loops.hpp"

namespace toeplitz {
namespace {

// An array of the given contiguous core shape, after a leading axis of `count` if `stacked`.
Stack stack_of(const py::array &array, const char *name, const py::dtype &dtype, bool stacked, Index count,
               Index length, Index k = 1) {
    check_elements(array, name, dtype);
    const Index rank = array.ndim() - stacked, size = array.itemsize();
    require((rank == 1 || rank == 2) && array.shape(stacked) == length && (!stacked || array.shape(0) == count) &&
                (rank == 2 ? array.shape(stacked + 1) : 1) == k,
            name, "has the wrong shape");
    require((length == 1 || array.strides(stacked) == k * size) && (k == 1 || array.strides(stacked + 1) == size),
            name, "must be contiguous within each system");
    return {static_cast<const double *>(array.data()), stacked ? array.strides(0) / Index{sizeof(double)} : 0};
}

Index last_above(const double *edge, Index length, bool complex, double floor) {
    return std::max<Index>(extent_above(edge, length << complex, floor) - 1, 0) >> complex;
}

Systems systems(const py::array &columns, const OptionalArray &rows, const py::array &operands,
                const py::array &results, bool square) {
    const bool complex = is_complex(columns), stacked = columns.ndim() == 2;
    const py::dtype dtype = element_type(complex);
    const Index height = extent(columns, "columns", 1 + stacked, stacked), count = stacked ? columns.shape(0) : 1;
    const Index width = rows && !square ? extent(*rows, "rows", 1 + stacked, stacked) : height;
    const Index k = operands.ndim() == 2 + stacked ? operands.shape(1 + stacked) : 1;
    require(count > 0 && height > 0 && width > 0 && k > 0, "operands", "must not be empty");
    require(results.writeable() && results.flags() & py::array::c_style, "results", "must be writeable and contiguous");
    Systems job{complex, count, height, width, k, stack_of(columns, "columns", dtype, stacked, count, height),
                rows ? stack_of(*rows, "rows", dtype, stacked, count, width) : Stack{},
                stack_of(operands, "operands", dtype, stacked, count, width, k),
                const_cast<double *>(stack_of(results, "results", dtype, stacked, count, height, k).data),
                height - 1, width - 1};
    if (!stacked) {
        job.below = last_above(job.columns.data, height, complex, 0);
        job.above = rows ? last_above(job.rows.data, width, complex, 0) : job.below;
    }
    return job;
}

// A product takes data of any scale, so its subnormal results are not flushed.
void direct_product(const py::array &columns, const OptionalArray &rows, const py::array &operands,
                    const py::array &products) {
    const Systems job = systems(columns, rows, operands, products, false);
    const ReleasedGil no_gil;
    kernels().solves->multiply(job, check_signals);
}

void substitute(const py::array &column, const py::array &row, const py::array &sides, const py::array &solutions) {
    require(column.ndim() == 1, "column", "must be that of one matrix");
    run_recurrence(kernels().solves->substitute, systems(column, row, sides, solutions, true));
}

void band_factor(const py::array &bands, const py::array &operands, const py::array &results, bool solve, bool lower,
                 bool upper) {
    const bool complex = is_complex(bands);
    const py::dtype dtype = element_type(complex);
    const Index n = extent(bands, "bands", 2, 0), terms = bands.shape(1), k = extent(operands, "operands", 2, 1);
    require(n > 0 && terms > 0, "bands", "must not be empty");
    const BandFactorJob job{{complex, 1, n, n, k, {input(bands, "bands", dtype, {n, terms}), 0}, {},
                             {input(operands, "operands", dtype, {n, k}), 0}, output(results, "results", dtype, {n, k}), 0, 0},
                            terms, solve, lower, upper};
    const ReleasedGil no_gil;
    const SubnormalMode mode(solve);
    kernels().solves->band_factor(job, check_signals);
}

double solve(const py::array &columns, const OptionalArray &rows, const py::array &sides, const py::array &solutions,
             const OptionalArray &pair, const OptionalArray &conditions) {
    SolveJob job{systems(columns, rows, sides, solutions, true), nullptr, nullptr};
    require(columns.ndim() == 2 ? conditions && !pair : !conditions, "conditions", "go with a stack, and pair with a matrix");
    if (pair) job.pair = input(*pair, "pair", element_type(job.is_complex), {2, job.height + 1});
    if (conditions) job.conditions = output(*conditions, "conditions", element_type(false), {job.count});
    return run_recurrence(kernels().solves->solve, job);
}

Index order_of(const py::array &columns, Index ndim) {
    const Index order = extent(columns, "columns", ndim, ndim - 1);
    require(order > 0, "columns", "must not be empty");
    return order;
}

std::pair<double, bool> invert(const py::array &column, const py::array &row, const OptionalArray &pair,
                               const py::array &pivots) {
    require(column.ndim() == 1, "column", "must be that of one matrix");
    InvertJob job{systems(column, row, column, pivots, true), nullptr};
    job.pair = optional_output(pair, "pair", element_type(job.is_complex), {2, job.height + 1});
    if (pair) job.below = job.above = job.height - 1;
    const Inversion found = run_recurrence(kernels().solves->invert, job);
    return {found.condition, found.has_pivots};
}

void residuals(const py::array &band, Index above, const py::array &solutions, const py::array &sides,
               const py::array &out) {
    const py::dtype dtype = element_type(is_complex(band));
    const Index terms = extent(band, "band", 1, 0), n = order_of(sides, 2), count = sides.shape(0);
    require(0 <= above && above < terms, "above", "is out of range");
    const ResidualJob job{is_complex(band), count, n, terms, above, input(band, "band", dtype, {terms}),
                          input(solutions, "solutions", dtype, {count, n}), input(sides, "sides", dtype, {count, n}),
                          output(out, "out", dtype, {count, n})};
    run_recurrence(kernels().solves->residuals, job);
}

Index predict(const py::array &columns, const py::array &predictors, const py::array &errors,
              const py::array &reflections, const py::array &indefinite) {
    const bool complex = is_complex(columns);
    const py::dtype dtype = element_type(complex);
    const Index n = order_of(columns, 2), count = columns.shape(0);
    const PredictJob job{complex, count, n, input(columns, "columns", dtype, {count, n}),
                         output(predictors, "predictors", dtype, {count, n}),
                         output(errors, "errors", element_type(false), {count, n}),
                         output(reflections, "reflections", dtype, {count, n - 1}),
                         output<bool>(indefinite, "indefinite", py::dtype::of<bool>(), {count})};
    return run_recurrence(kernels().solves->predict, job);
}

bool two_sided_schur(const py::array &residuals, const py::array &transfer, const py::array &pivots) {
    const py::dtype dtype = element_type(is_complex(residuals));
    const Index words = extent(residuals, "residuals", 3, 0), steps = residuals.shape(2);
    require(words == 1 || words == 2, "residuals", "must have one or two words");
    const TwoSidedJob job{is_complex(residuals), words == 2, steps, input(residuals, "residuals", dtype, {words, 4, steps}),
                          output(transfer, "transfer", dtype, {words, 4, steps + 1}), output(pivots, "pivots", dtype, {steps})};
    return run_recurrence(kernels().solves->two_sided, job);
}

void bezoutian_traces(const py::array &pair, const py::array &traces) {
    const py::dtype dtype = element_type(is_complex(pair));
    const Index n = order_of(pair, 2) - 1;
    const TracesJob job{is_complex(pair), n, input(pair, "pair", dtype, {2, n + 1}),
                        output(traces, "traces", dtype, {2 * n + 1})};
    run_recurrence(kernels().solves->traces, job);
}

void schur_columns(const py::array &generator, const OptionalArray &reflections, const OptionalArray &factor) {
    const bool complex = is_complex(generator);
    const py::dtype dtype = element_type(complex);
    const Index n = extent(generator, "generator", 3, 2);
    const ColumnsJob job{complex, n, input(generator, "generator", dtype, {2, 2, n}),
                         optional_output(reflections, "reflections", dtype, {2, n}),
                         optional_output(factor, "factor", dtype, {n, n})};
    run_recurrence(kernels().solves->columns, job);
}

void lattice_leaves(const py::array &reflections, const OptionalArray &weights, const py::array &pairs, bool adjoint) {
    const bool complex = is_complex(reflections);
    const py::dtype dtype = element_type(complex);
    const Index words = extent(reflections, "reflections", 3, 0), leaves = reflections.shape(1);
    const Index steps = reflections.shape(2), count = extent(pairs, "pairs", 4, 1);
    require((words == 1 || words == 2) && leaves > 0, "reflections", "has the wrong shape");
    require(weights || !adjoint, "weights", "must receive the adjoint's result");
    const LatticeJob job{complex, words == 2, adjoint, leaves, count, steps,
                         input(reflections, "reflections", dtype, {words, leaves, steps}),
                         optional_output(weights, "weights", dtype, {words, count, steps}),
                         output(pairs, "pairs", dtype, {words, count, 2, steps})};
    run_recurrence(kernels().solves->lattice, job);
}

double largest(const py::array &array) {
    const Index parts = is_complex(array) ? 2 : 1, count = parts * array.size();
    const bool single = array.itemsize() == 4 * parts;
    check_elements(array, "array", element_type(parts == 2, single));
    require(array.flags() & (py::array::c_style | py::array::f_style), "array", "must be contiguous");
    return single ? largest_magnitude<float, std::int32_t>(array.data(), count)
                  : kernels().solves->largest(array.data(), count);
}

Index bandwidth(const py::array &edge, double floor) {
    const Index n = extent(edge, "edge", 1, 0);
    return last_above(input(edge, "edge", element_type(is_complex(edge)), {n}), n, is_complex(edge), floor);
}

template <class Number>
py::object log_product(const py::array &factors) {
    const Index count = extent(factors, "factors", 1, 0);
    return py::cast(log_product(input<Number>(factors, "factors", py::dtype::of<Number>(), {count}), count));
}

py::object slogdet(const py::array &pivots) {
    return is_complex(pivots) ? log_product<std::complex<double>>(pivots) : log_product<double>(pivots);
}

template <class Number>
void fill_bezoutian(const py::array &pair, const py::array &matrix) {
    const Index n = extent(matrix, "matrix", 2, 0);
    const Number *u = input<Number>(pair, "pair", py::dtype::of<Number>(), {2, n + 1});
    Number *entries = output<Number>(matrix, "matrix", py::dtype::of<Number>(), {n, n});
    const ReleasedGil no_gil;
    const SubnormalMode mode(true);
    fill_bezoutian(u, u + n + 1, n, entries);
}

void bezoutian(const py::array &pair, const py::array &matrix) {
    is_complex(pair) ? fill_bezoutian<std::complex<double>>(pair, matrix) : fill_bezoutian<double>(pair, matrix);
}

void residues(const py::array &column, const py::array &row, const py::array &terms) {
    const bool complex = is_complex(column);
    const Index n = order_of(column, 1);
    const double *below = input(column, "column", element_type(complex), {n});
    const double *above = input(row, "row", element_type(complex), {n});
    std::uint32_t *middle = output<std::uint32_t>(terms, "terms", py::dtype::of<std::uint32_t>(), {2 * n - 1}) + (n - 1);
    for (Index lag = 1 - n; lag < n; ++lag) {
        const double *entry = lag < 0 ? above + (-lag << complex) : below + (lag << complex);
        middle[lag] = (residue(entry[0]) + (complex ? IMAGINARY_UNIT * residue(entry[1]) : 0)) % PRIME;
    }
}

Index massey(const py::array &residuals, Index excess, const OptionalArray &transfer) {
    const py::dtype dtype = py::dtype::of<std::uint32_t>();
    const Index steps = extent(residuals, "residuals", 2, 1);
    const MasseyJob job{steps, excess, output<std::uint32_t>(residuals, "residuals", dtype, {2, steps}),
                        transfer ? output<std::uint32_t>(*transfer, "transfer", dtype, {2, 2, steps + 1}) : nullptr};
    return run_recurrence(kernels().solves->massey, job);
}

void bind_solves(py::module_ &module) {
    module.attr("MAX_CONDITION") = MAX_CONDITION;
    module.attr("PRIME") = PRIME;
    module.def("is_narrow", is_narrow);
    module.def("largest", largest);
    module.def("bandwidth", bandwidth);
    module.def("direct_product", direct_product);
    module.def("substitute", substitute);
    module.def("band_factor", band_factor);
    module.def("solve", solve);
    module.def("invert", invert);
    module.def("predict", predict);
    module.def("residuals", residuals);
    module.def("two_sided_schur", two_sided_schur);
    module.def("schur_columns", schur_columns);
    module.def("lattice_leaves", lattice_leaves);
    module.def("slogdet", slogdet);
    module.def("bezoutian", bezoutian);
    module.def("bezoutian_traces", bezoutian_traces);
    module.def("residues", residues);
    module.def("massey", massey);
}

}  // namespace
}  // namespace toeplitz
