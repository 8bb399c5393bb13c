// The Python binding of the iterations' steps. See _steps.pyi.
#include <algorithm>
#include <cstring>

#include "binding/dispatch.hpp"
#include "binding/runtime.hpp"
#include "eigen/tones.hpp"
#include "tables/step_jobs.hpp"

namespace toeplitz {
namespace {

const StepKernels &steps() { return *kernels().steps; }

std::pair<double, double> misfit(const py::array &x, const py::array &y, double value) {
    const bool complex = is_complex(x);
    const py::dtype dtype = element_type(complex);
    const Index n = extent(x, "x", 1, 0);
    const MisfitJob job{n * (1 + complex), input(x, "x", dtype, {n}), input(y, "y", dtype, {n}), value};
    const Misfit found = run_pass(steps().misfit, job, true);
    return {found.along, found.norm};
}

// The two halves lie in one row, or in a row each.
HalvesJob halves_job(const py::array &vector, const double *even, Index stride, Index classes, double factor) {
    const bool complex = is_complex(vector);
    const Index n = extent(vector, "vector", 1, 0);
    double *const first = const_cast<double *>(even);
    return {complex, n, const_cast<double *>(input(vector, "vector", element_type(complex), {n})), first,
            first + (classes == 2 ? stride : (n + 1) / 2), factor};
}

Index class_length(const py::array &vector, Index classes) {
    require(classes == 1 || classes == 2, "parts", "must have one or two classes");
    return (extent(vector, "vector", 1, 0) + 1) / 2 * (2 / classes);
}

void halve(const py::array &vector, double factor, const py::array &parts) {
    const Index classes = extent(parts, "parts", 2, 0), length = class_length(vector, classes);
    const double *const even = output(parts, "parts", element_type(false), {classes, length});
    run_pass(steps().halve, halves_job(vector, even, length, classes, factor), true);
}

void mirror(const py::array &parts, double factor, const py::array &vector) {
    const Index classes = extent(parts, "parts", 2, 0), length = class_length(vector, classes);
    const double *const even = input(parts, "parts", element_type(false), {classes, length});
    require(vector.writeable(), "vector", "must be writeable");
    run_pass(steps().mirror, halves_job(vector, even, length, classes, factor), true);
}

double orthonormalise(const py::array &vector, const py::array &rows) {
    const bool complex = is_complex(vector);
    const py::dtype dtype = element_type(complex);
    const Index n = extent(vector, "vector", 1, 0), count = extent(rows, "rows", 2, 0);
    const BasisJob job{complex, count, n << complex, input(rows, "rows", dtype, {count, n}), output(vector, "vector", dtype, {n})};
    return run_pass(steps().orthonormalise, job, true);
}

int lanczos_step(const py::array &image, double factor, bool mirrored, const py::array &basis,
                 std::pair<Index, Index> locked, const py::array &table, Index step) {
    const bool complex = !mirrored && is_complex(image);
    const Index classes = extent(basis, "basis", 3, 0), rows = basis.shape(1), room = extent(table, "table", 3, 2);
    const Index size = mirrored ? class_length(image, classes) : extent(image, "image", 1, 0), length = size << complex;
    require(mirrored || classes == 1, "basis", "must have one class");
    require(0 <= step && step < room, "step", "is out of range");
    double *const x = output(image, "image", element_type(is_complex(image)), {image.size()});
    double *const vectors = output(basis, "basis", element_type(complex), {classes, rows, size});
    double *const scalars = output(table, "table", element_type(false), {classes, 2, room});
    LanczosJob jobs[2];
    double *following[2];
    for (Index i = 0; i < classes; ++i) {
        const Index first = i ? locked.second : locked.first;
        require(0 <= first && first + step + 1 < rows, "step", "is out of range");
        jobs[i] = {complex, first, step, length, vectors + i * rows * length, scalars + 2 * i * room, scalars + (2 * i + 1) * room};
        following[i] = jobs[i].rows + (first + step + 1) * length;
    }
    HalvesJob halves = halves_job(image, following[0], following[classes - 1] - following[0], classes, factor);
    const auto whole_step = [&](const LanczosJob &) {
        if (mirrored) steps().halve(halves);
        else std::transform(x, x + length, following[0], [=](double entry) { return factor * entry; });
        int exhausted = 0;
        for (Index i = 0; i < classes; ++i) exhausted |= !steps().lanczos_step(jobs[i]) << i;
        halves.factor = 1;
        if (mirrored) steps().mirror(halves);
        else std::copy_n(following[0], length, x);
        return exhausted;
    };
    return run_pass(whole_step, jobs[0], true);
}

bool ritz_pairs(const py::array &table, bool advanced, const py::array &pairs) {
    const py::dtype real = element_type(false);
    const Index classes = extent(table, "table", 3, 0), room = table.shape(2), count = extent(pairs, "pairs", 3, 1);
    require((classes == 1 || classes == 2) && 0 < count && count <= room, "pairs", "has the wrong shape");
    const bool with_vectors = pairs.shape(2) > 2;
    const RitzJob job{classes, count, room, with_vectors, advanced, input(table, "table", real, {classes, 2, room}),
                      output(pairs, "pairs", real, {classes, count, with_vectors ? count + 2 : 2})};
    return steps().ritz_pairs(job);
}

// Copy `vector` to one of the two rows that a step of Davidson's method adds.
DavidsonJob davidson_job(const py::array &space, Index step, Index row, const py::array &vector) {
    const bool complex = is_complex(space);
    const py::dtype dtype = element_type(complex);
    const Index room = extent(space, "space", 3, 0), n = space.shape(2), length = n * (1 + complex);
    require(0 <= step && step < room, "step", "is out of range");
    double *const rows = output(space, "space", dtype, {room, 2, n});
    std::memmove(rows + (2 * step + row) * length, input(vector, "vector", dtype, {n}), length * sizeof(double));
    return {length, room, step, rows, nullptr, nullptr, nullptr, 0};
}

double extend_basis(const py::array &space, Index step, const py::array &direction) {
    return run_pass(steps().extend_basis, davidson_job(space, step, 0, direction), true);
}

std::optional<std::pair<double, double>> lowest_ritz_pair(const py::array &space, Index step, const py::array &product,
                                                          double origin, const py::array &projection,
                                                          const py::array &coordinates) {
    DavidsonJob job = davidson_job(space, step, 1, product);
    job.projection = output(projection, "projection", element_type(false), {job.room, job.room});
    job.coordinates = output(coordinates, "coordinates", element_type(false), {job.room});
    job.residual = output(product, "product", space.dtype(), {space.shape(2)});
    job.origin = origin;
    const RitzPair pair = run_pass(steps().lowest_ritz_pair, job, true);
    return pair.converged ? std::optional(std::pair(pair.value, pair.residual)) : std::nullopt;
}

bool is_plain_column(const py::array &column) {
    const bool complex = is_complex(column);
    constexpr int FLAGS = py::array::c_style | py::detail::npy_api::NPY_ARRAY_ALIGNED_;
    if (column.ndim() != 1 || column.size() == 0 || (column.flags() & FLAGS) != FLAGS) return false;
    if (!column.dtype().is(element_type(complex))) return false;
    const double *const x = static_cast<const double *>(column.data());
    const double largest = kernels().solves->largest(x, column.size() << complex);
    return !(complex && x[1] != 0) && largest > 0x1p-900 && std::isfinite(largest);
}

double scale_column(const py::array &column, double sign, double negligible, const py::array &scaled) {
    const bool complex = is_complex(column);
    const Index n = extent(column, "column", 1, 0), length = n * (1 + complex);
    require(n > 0, "column", "must not be empty");
    const double *const from = input(column, "column", element_type(complex), {n});
    double *const to = output(scaled, "scaled", element_type(complex), {n});
    int exponent;
    std::frexp(steps().largest_modulus(from, length), &exponent);
    const double scale = std::ldexp(sign, std::clamp(exponent - 1, -1022, 1022));
    const double factor = 1 / scale, least = negligible * std::abs(scale);
    // Comparing first spares the products that would be subnormal, which are slow.
    for (Index j = 0; j < length; ++j) to[j] = (std::abs(from[j]) < least ? 0 : from[j]) * factor;
    if (complex) to[1] = 0;
    return scale;
}

std::tuple<double, double, double> embed(const py::array &column, const OptionalArray &weights, const py::array &coefficients) {
    const bool complex = is_complex(column);
    const py::dtype dtype = element_type(complex);
    const Index n = extent(column, "column", 1, 0), length = extent(coefficients, "coefficients", 1, 0);
    require(n > 0 && length >= 2 * n && length % 2 == 0, "coefficients", "must have an even length of at least 2n");
    const ColumnJob job{complex, n, length, input(column, "column", dtype, {n}),
                        weights ? input(*weights, "weights", element_type(false), {n}) : nullptr,
                        output(coefficients, "coefficients", dtype, {length})};
    const ColumnSums sums = run_pass(steps().embed, job, true);
    return {sums.one_norm, sums.even, sums.odd};
}

std::tuple<double, double, double, double> separate(const py::array &spectrum, const py::array &parts) {
    const Index size = extent(spectrum, "spectrum", 1, 0);
    require(size > 0, "spectrum", "must not be empty");
    double *const rows = output(parts, "parts", element_type(false), {2, size});
    const SpectrumJob job{size, input(spectrum, "spectrum", element_type(true), {size}), rows, rows + size};
    const Extremes found = run_pass(steps().separate, job, true);
    return {found.least[0], found.largest[0], found.least[1], found.largest[1]};
}

std::vector<double> lowest_points(const py::array &values, const py::array &points) {
    const Index size = extent(values, "values", 1, 0), count = extent(points, "points", 1, 0);
    require(0 < count && count <= size, "points", "are too few or too many");
    const double *const x = input(values, "values", element_type(false), {size});
    Index *const out = output<Index>(points, "points", py::dtype::of<Index>(), {count});
    // Candidates gather until the buffer is full, and then its better half sets the bar.
    std::vector<std::pair<double, Index>> kept;
    kept.reserve(2 * count + 16);
    const auto cull = [&] {
        std::nth_element(kept.begin(), kept.begin() + (count - 1), kept.end());
        kept.resize(count);
        return kept.back().first;
    };
    for (Index j = 0; j < count; ++j) kept.emplace_back(std::isnan(x[j]) ? INFINITY : x[j], j);
    double bar = cull();
    for (Index j = count; j < size; ++j) {
        if (!(x[j] < bar)) continue;
        kept.emplace_back(x[j], j);
        if (kept.size() == kept.capacity()) bar = cull();
    }
    cull();
    std::sort(kept.begin(), kept.end());
    std::vector<double> lowest(count);
    for (Index j = 0; j < count; ++j) std::tie(lowest[j], out[j]) = kept[j];
    return lowest;
}

void modulate(const py::array &window, Index angle, Index length, const py::array &tone) {
    const bool complex = is_complex(tone);
    const Index n = extent(window, "window", 1, 0);
    require(0 < n && n <= length && length <= Index{1} << 30, "length", "is out of range");
    const double *const w = input(window, "window", element_type(false), {n});
    double *const out = output(tone, "tone", element_type(complex), {n});
    angle = modulo(angle, 2 * length);
    const auto put_both = [=](Index k, double re, double im) { out[2 * k] = w[k] * re, out[2 * k + 1] = w[k] * im; };
    const auto put_sum = [=](Index k, double re, double im) { out[k] = w[k] * (re + im); };
    if (complex) for_each_phasor(0, -2 * angle, length, n, put_both);
    else for_each_phasor(angle * (n - 1), -2 * angle, length, n, put_sum);
}

void phasors(Index first, Index step, const py::array &turns, const py::array &table) {
    const Index count = extent(turns, "turns", 1, 0), rows = extent(table, "table", 2, 0);
    const auto *const from = input<std::int64_t>(turns, "turns", py::dtype::of<std::int64_t>(), {count});
    auto *const to = output<std::complex<double>>(table, "table", element_type(true), {rows, count});
    // Unsigned products wrap around, as angles do.
    for (Index i = 0; i < rows; ++i)
        for (Index j = 0; j < count; ++j) to[i * count + j] = phasor_of_turn((first + std::uint64_t(i) * step) * from[j]);
}

void tone_grams(const py::array &angles, const py::array &weights, Index order, Index length, const py::array &grams) {
    const Index count = extent(angles, "angles", 1, 0), classes = extent(grams, "grams", 3, 0);
    require(0 < order && order <= length && length <= Index{1} << 30, "length", "is out of range");
    require(classes == 1 || classes == 2, "grams", "must have one or two classes");
    const Index *const m = input<Index>(angles, "angles", py::dtype::of<Index>(), {count});
    const double *const w = input(weights, "weights", element_type(false), {count});
    double *const out = output(grams, "grams", element_type(false), {classes, count, count});
    for (Index i = 0; i < count; ++i)
        for (Index j = 0; j <= i; ++j) {
            const double near = dirichlet(m[i] - m[j], order, length);
            const double far = classes == 2 ? dirichlet(m[i] + m[j], order, length) : 0;
            for (Index odd = 0; odd < classes; ++odd) {
                double *const gram = out + odd * count * count;
                gram[i * count + j] = gram[j * count + i] = (odd ? near - far : near + far) * (w[i] * w[j]);
            }
        }
}

}  // namespace

void bind_steps(py::module_ &module) {
    module.def("misfit", misfit);
    module.def("halve", halve);
    module.def("mirror", mirror);
    module.def("orthonormalise", orthonormalise);
    module.def("lanczos_step", lanczos_step);
    module.def("ritz_pairs", ritz_pairs);
    module.def("extend_basis", extend_basis);
    module.def("lowest_ritz_pair", lowest_ritz_pair);
    module.def("is_plain_column", is_plain_column);
    module.def("scale_column", scale_column);
    module.def("embed", embed);
    module.def("separate", separate);
    module.def("lowest_points", lowest_points);
    module.def("modulate", modulate);
    module.def("phasors", phasors);
    module.def("tone_grams", tone_grams);
}

}  // namespace toeplitz
