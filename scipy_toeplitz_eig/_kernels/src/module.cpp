// The Python binding: it checks arrays and hands them to the kernels. See _core.pyi.
#include <algorithm>
#include <cmath>

#include "dense_bindings.hpp"
#include "dispatch.hpp"
#include "process_bindings.hpp"
#include "runtime.hpp"
#include "solve_bindings.hpp"

namespace toeplitz {

void bind_steps(py::module_ &module);

namespace {

std::tuple<Index, double, double> schur(const py::array &generator, double pivot, const py::array &reflections,
                                        const py::array &pivots, bool definite, bool wide,
                                        const OptionalArray &transfer) {
    const bool complex = is_complex(generator);
    const Index steps = extent(pivots, "pivots", 1, 0), length = steps * (complex ? 2 : 1);
    const SchurJob job{complex, wide, definite, steps, pivot, words(generator, "generator", complex, false),
                       transfer ? words(*transfer, "transfer", complex, true) : Words{},
                       output(reflections, "reflections", element_type(complex), {steps}),
                       output(pivots, "pivots", element_type(false), {steps})};
    require(job.generator.rows == 2, "generator", "must have two rows");
    require(job.generator.length >= length, "generator", "is shorter than the number of steps");
    require(!transfer || (job.transfer.count == 1 + wide && job.transfer.rows == 2 && job.transfer.length == length),
            "transfer", "has the wrong shape");
    const SchurResult result = run_recurrence(kernels().schur, job);
    return {result.steps, result.determinant, result.defect};
}

void step_up(const py::array &reflections, const py::array &predictor) {
    const bool complex = is_complex(reflections);
    const py::dtype dtype = element_type(complex);
    const Index steps = extent(reflections, "reflections", 1, 0);
    const StepUpJob job{complex, steps, input(reflections, "reflections", dtype, {steps}),
                        output(predictor, "predictor", dtype, {steps + 1})};
    run_recurrence(kernels().step_up, job);
}

Index durbin(const py::array &column, double shift, const py::array &predictor, const py::array &pivots) {
    const bool complex = is_complex(column);
    const py::dtype dtype = element_type(complex);
    const Index order = extent(column, "column", 1, 0);
    require(order > 0, "column", "must not be empty");
    const DurbinJob job{complex, order, input(column, "column", dtype, {order}), shift,
                        output(predictor, "predictor", dtype, {order}),
                        output(pivots, "pivots", element_type(false), {order})};
    return run_recurrence(kernels().durbin, job);
}

Index generalized_schur(const py::array &generator, const py::array &diagonal, const OptionalArray &inverse,
                        const OptionalArray &squares, const OptionalArray &image, const OptionalArray &low,
                        const OptionalArray &errors, bool definite) {
    const bool complex = is_complex(generator);
    const py::dtype dtype = element_type(complex), real = element_type(false);
    const Index order = extent(generator, "generator", 2, 1);
    require(order > 0, "generator", "must not be empty");
    require(squares ? image && inverse : !image, "squares", "and image go together, and need inverse");
    const GeneralizedSchurJob job{complex, order, input(generator, "generator", dtype, {4, order}),
                                  output(diagonal, "diagonal", real, {order}),
                                  optional_output(inverse, "inverse", dtype, {4, order}),
                                  optional_output(squares, "squares", real, {order}),
                                  optional_output(image, "image", dtype, {order}),
                                  low ? input(*low, "low", dtype, {4, order}) : nullptr,
                                  optional_output(errors, "errors", real, {order}), definite};
    return run_recurrence(kernels().generalized_schur, job);
}

std::pair<std::int64_t, std::int64_t> laguerre(const py::array &columns, double tol, Index max_steps,
                                               const py::array &results, const py::array &converged,
                                               const OptionalArray &vectors, const OptionalArray &trace) {
    const bool complex = is_complex(columns);
    const py::dtype dtype = element_type(complex), real = element_type(false);
    const Index count = extent(columns, "columns", 2, 0), order = columns.shape(1);
    require(order > 0 && order <= 1 << 14, "columns", "must have between 1 and 16384 entries each");
    require(max_steps > 0, "max_steps", "must be positive");
    require(!trace || count == 1, "trace", "is only kept for a lone matrix");
    std::int64_t work[WORK_COUNT] = {};
    std::vector<double> scales(count);
    const LaguerreJob job{complex, count, order, input(columns, "columns", dtype, {count, order}), tol, max_steps,
                          output(results, "results", real, {RESULT_COUNT, count}), scales.data(),
                          output<bool>(converged, "converged", py::dtype::of<bool>(), {count}),
                          optional_output(vectors, "vectors", dtype, {count, order}),
                          optional_output(trace, "trace", real, {max_steps, 3}), work};
    run_recurrence(kernels().laguerre, job);
    // The scales are undone here, where a subnormal result is not flushed to zero.
    for (Index row = 0; row < RESULT_COUNT; ++row)
        for (Index i = 0; i < count; ++i) job.results[row * count + i] *= scales[i];
    const Index steps = work[FACTORIZATIONS] - (job.vectors != nullptr);
    for (Index i = 0; job.trace && i < 3 * steps; ++i) job.trace[i] *= scales[0];
    return {work[FACTORIZATIONS], work[SOLVES]};
}

FoldJob fold_job(const py::array &coefficients, const py::array &twist, const py::array &folded, Index start,
                 double scale, Index part, Index parts) {
    require(0 <= part && part < parts && parts <= MAX_BLOCKS, "part", "is out of range");
    const bool complex = is_complex(coefficients), single = twist.itemsize() == 4;
    const Index ndim = coefficients.ndim(), last = ndim - 1, real_size = single ? 4 : 8;
    require(1 <= ndim && ndim <= 3, "coefficients", "must have one to three dimensions");
    check_elements(coefficients, "coefficients", element_type(complex, single));
    const Index size = extent(folded, "folded", ndim, last), count = coefficients.shape(last);
    const Index blocks = extent(twist, "twist", 3, 0);
    require(size > 0, "folded", "must not be empty");
    require(blocks == 1 || (blocks == MAX_BLOCKS && size % blocks == 0), "twist", "has the wrong number of blocks");
    require(start >= 0 && start <= (complex ? size : 2 * size) - count, "coefficients", "do not fit the transform");
    require(coefficients.size() == 0 || count == 1 || coefficients.strides(last) == coefficients.itemsize(),
            "coefficients", "must have contiguous rows");
    const auto along = [&](Index axis) { return axis < 0 ? 1 : coefficients.shape(axis); };
    const auto stride = [&](Index axis) { return axis < 0 ? 0 : coefficients.strides(axis) / real_size; };
    const Index groups = along(last - 2), rows = along(last - 1);
    const py::dtype spectral = element_type(true, single);
    void *buffer = ndim == 1   ? output<void>(folded, "folded", spectral, {size})
                   : ndim == 2 ? output<void>(folded, "folded", spectral, {rows, size})
                               : output<void>(folded, "folded", spectral, {groups, rows, size});
    return {complex, single, groups, rows, size, blocks, start, count, stride(last - 2), stride(last - 1),
            const_cast<void *>(coefficients.data()), buffer,
            input<void>(twist, "twist", element_type(false, single), {blocks, 2, twist_width(size / blocks)}),
            scale, part, parts};
}

void fold(const py::array &coefficients, const py::array &twist, const py::array &folded, Index part, Index parts) {
    run_pass(kernels().fold, fold_job(coefficients, twist, folded, 0, 1, part, parts), true);
}

void unfold(const py::array &folded, const py::array &twist, double scale, Index start, const py::array &coefficients,
            Index part, Index parts) {
    require(coefficients.writeable(), "coefficients", "must be writeable");
    run_pass(kernels().unfold, fold_job(coefficients, twist, folded, start, scale, part, parts), false);
}

void check_points(Index start, Index stop, Index size) {
    require(0 <= start && start <= stop && stop <= size, "start and stop", "are out of range");
}

double scale(const py::array &factor, const py::array &spectrum, Index start, Index stop) {
    const bool complex = is_complex(factor), single = spectrum.itemsize() == 8, is_lone = spectrum.ndim() == 1;
    const Index size = extent(factor, "factor", 1, 0), rows = is_lone ? 1 : extent(spectrum, "spectrum", 2, 0);
    const py::dtype spectral = element_type(true, single);
    check_points(start, stop, size);
    const ScaleJob job{complex, single, rows, size, start, stop,
                       input<void>(factor, "factor", element_type(complex, single), {size}),
                       is_lone ? output<void>(spectrum, "spectrum", spectral, {size})
                               : output<void>(spectrum, "spectrum", spectral, {rows, size})};
    return run_pass(kernels().scale, job, false);
}

SliceJob slice_job(const py::array &whole, bool written, const py::array &slices, double scale, double ratio) {
    const bool complex = is_complex(whole);
    const Words x = words(whole, "polynomials", complex, written);
    const Index count = extent(slices, "slices", 2, 0) / x.rows;
    require(count >= 2 && count <= MAX_SLICES, "slices", "are too few or too many");
    require(!written || x.count == 2, "polynomials", "must have two words");
    return {x, output(slices, "slices", element_type(complex), {count * x.rows, whole.shape(2)}), count, scale, ratio};
}

double split(const py::array &polynomials, double limit, double ratio, const py::array &slices) {
    return run_pass(kernels().split, slice_job(polynomials, false, slices, limit, ratio), true);
}

void join(const py::array &levels, double quantum, double ratio, const py::array &polynomials) {
    run_pass(kernels().join, slice_job(polynomials, true, levels, quantum, ratio), true);
}

void add_multiple(const py::array &target, double high, double low, const py::array &source) {
    const bool complex = is_complex(target);
    const Words x = words(target, "target", complex, true), y = words(source, "source", complex, false);
    require(x.count == 2 && x.rows == y.rows && x.length == y.length, "target", "has the wrong shape");
    run_pass(kernels().add_multiple, MultipleJob{x, y, high, low}, true);
}

template <Mix MODE>
MixSizes mix(Index run, const py::array &factor, const py::array &operand, Index start, Index stop) {
    const py::dtype dtype = element_type(true);
    const Index rows = MODE == Mix::SCALAR ? 1 : 2, slices = extent(factor, "factor", 2, 0) / rows, size = factor.shape(1);
    require(run > 0, "run", "must be positive");
    require(slices > 0 && slices <= MAX_SLICES, "factor", "has too few or too many slices");
    check_points(start, stop, size);
    const MixJob job{MODE, slices, size, run, start, stop, input(factor, "factor", dtype, {slices * rows, size}),
                     output(operand, "operand", dtype, {slices * rows, size})};
    return run_pass(kernels().mix, job, true);
}

std::pair<double, double> product_sizes(const std::vector<MixSizes> &parts) {
    const auto add = [](Squares &to, Squares more) { to = {std::max(to.peak, more.peak), to.sum + more.sum}; };
    MixSizes all{};
    for (const MixSizes &part : parts) {
        all.slices = part.slices, all.points += part.points;
        for (Index i = 0; i < part.slices; ++i) add(all.factor[i], part.factor[i]), add(all.operand[i], part.operand[i]);
        add(all.product, part.product);
    }
    const auto term = [&](Squares x, Squares y) { return std::sqrt(x.sum / all.points) * std::sqrt(y.peak); };
    double inexact = 0;
    for (Index i = 0; i < all.slices; ++i)
        for (Index j = all.slices - 1 - i; j < all.slices; ++j)
            inexact += term(all.factor[i], all.operand[j]) + term(all.operand[j], all.factor[i]);
    return {inexact, std::sqrt(all.product.peak)};
}

}  // namespace
}  // namespace toeplitz

PYBIND11_MODULE(_core, module) {
    using namespace toeplitz;
    selected.store(supported().back().second);
    module.attr("MAX_BLOCKS") = MAX_BLOCKS;
    module.attr("MAX_SLICES") = MAX_SLICES;
    module.attr("TILE") = TILE;
    module.def("instruction_sets", instruction_sets);
    module.def("select_instruction_set", select_instruction_set);
    bind_process(module);
    bind_solves(module);
    bind_dense(module);
    bind_steps(module);
    module.def("schur", schur);
    module.def("step_up", step_up);
    module.def("durbin", durbin);
    module.def("generalized_schur", generalized_schur, py::arg(), py::arg(), py::arg(), py::arg(), py::arg(),
               py::arg("low") = py::none(), py::arg("errors") = py::none(), py::arg("definite") = true);
    module.def("laguerre", laguerre);
    module.def("fold", fold);
    module.def("unfold", unfold);
    module.def("scale", scale);
    module.def("split", split);
    module.def("join", join);
    module.def("add_multiple", add_multiple);
    py::class_<MixSizes>(module, "MixSizes", py::module_local());
    module.def("product_sizes", product_sizes);
    module.def("multiply", mix<Mix::SCALAR>);
    module.def("advance", mix<Mix::COLUMN>);
    module.def("compose", mix<Mix::ROW>);
}
