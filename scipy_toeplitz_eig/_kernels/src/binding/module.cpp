// The Python binding: it checks arrays and hands them to the kernels. See _core.pyi.
#include "binding/dense_bindings.hpp"
#include "binding/dispatch.hpp"
#include "binding/process_bindings.hpp"
#include "binding/runtime.hpp"
#include "binding/solve_bindings.hpp"

namespace toeplitz {

void bind_blocks(py::module_ &module);
void bind_steps(py::module_ &module);
void bind_transforms(py::module_ &module);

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

py::tuple laguerre(const py::array &columns, double tol, Index max_steps, const py::array &results,
                   const py::array &converged, const OptionalArray &vectors, const OptionalArray &trace) {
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
    for (Index i = 0; job.trace && i < 3 * work[STEPS]; ++i) job.trace[i] *= scales[0];
    return py::make_tuple(work[STEPS], work[PRODUCTS], work[SOLVES], work[FACTORIZATIONS]);
}

}  // namespace
}  // namespace toeplitz

PYBIND11_MODULE(_core, module, pybind11::mod_gil_not_used()) {
    using namespace toeplitz;
    selected.store(supported().back().second);
    module.def("instruction_sets", instruction_sets);
    module.def("select_instruction_set", select_instruction_set);
    bind_process(module);
    bind_solves(module);
    bind_dense(module);
    bind_blocks(module);
    bind_steps(module);
    bind_transforms(module);
    module.def("schur", schur);
    module.def("step_up", step_up);
    module.def("durbin", durbin);
    module.def("laguerre", laguerre);
}
