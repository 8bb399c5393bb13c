// The Python binding of the passes around an FFT. See _transforms.pyi.
#include <algorithm>
#include <cmath>

#include "binding/dispatch.hpp"
#include "binding/runtime.hpp"

namespace toeplitz {
namespace {

// The part of a fold's job that does not depend on the coefficients.
FoldJob fold_job(const py::array &twist, const py::array &folded, double scale, Index part, Index parts) {
    require(0 <= part && part < parts && parts <= MAX_BLOCKS, "part", "is out of range");
    const Index ndim = folded.ndim(), blocks = extent(twist, "twist", 3, 0);
    require(1 <= ndim && ndim <= 3 && folded.shape(ndim - 1) > 0, "folded", "has the wrong shape");
    FoldJob job{};
    job.is_single = twist.itemsize() == 4, job.blocks = blocks, job.scale = scale, job.part = part, job.parts = parts;
    job.size = folded.shape(ndim - 1), job.rows = ndim > 1 ? folded.shape(ndim - 2) : 1, job.groups = ndim > 2 ? folded.shape(0) : 1;
    require(blocks == 1 || (blocks == MAX_BLOCKS && job.size % blocks == 0), "twist", "has the wrong number of blocks");
    job.twist = input<void>(twist, "twist", element_type(false, job.is_single), {blocks, 2, twist_width(job.size / blocks)});
    check_elements(folded, "folded", element_type(true, job.is_single));
    require(folded.writeable() && folded.flags() & py::array::c_style, "folded", "must be writeable and C-contiguous");
    job.folded = const_cast<void *>(folded.data());
    return job;
}

FoldJob with_coefficients(FoldJob job, const py::array &coefficients, Index start) {
    job.is_complex = is_complex(coefficients);
    check_elements(coefficients, "coefficients", element_type(job.is_complex, job.is_single));
    const Index last = coefficients.ndim() - 1, real_size = job.is_single ? 4 : 8;
    const auto along = [&](Index axis) { return axis < 0 ? 1 : coefficients.shape(axis); };
    const auto stride = [&](Index axis) { return axis < 0 ? 0 : coefficients.strides(axis) / real_size; };
    require(0 <= last && last <= 2 && along(last - 1) == job.rows && along(last - 2) == job.groups, "coefficients",
            "must have as many rows as folded");
    job.start = start, job.count = along(last), job.row_stride = stride(last - 1), job.group_stride = stride(last - 2);
    require(start >= 0 && start <= (job.is_complex ? 1 : 2) * job.size - job.count, "coefficients", "do not fit the transform");
    require(job.count <= 1 || job.rows * job.groups == 0 || coefficients.strides(last) == coefficients.itemsize(),
            "coefficients", "must have contiguous rows");
    job.coefficients = const_cast<void *>(coefficients.data());
    return job;
}

void fold_from(const FoldJob &job, const py::array &coefficients) {
    run_pass(kernels().fold, with_coefficients(job, coefficients, 0), true);
}

void unfold_into(const FoldJob &job, Index start, const py::array &coefficients) {
    require(coefficients.writeable(), "coefficients", "must be writeable");
    run_pass(kernels().unfold, with_coefficients(job, coefficients, start), false);
}

void fold(const py::array &coefficients, const py::array &twist, const py::array &folded, Index part, Index parts) {
    fold_from(fold_job(twist, folded, 1, part, parts), coefficients);
}

void unfold(const py::array &folded, const py::array &twist, double scale, Index start, const py::array &coefficients,
            Index part, Index parts) {
    unfold_into(fold_job(twist, folded, scale, part, parts), start, coefficients);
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

MixSizes mix(int mode, Index run, const py::array &factor, const py::array &operand, Index start, Index stop) {
    require(0 <= mode && mode <= int(Mix::MATRIX), "mode", "is unknown");
    const py::dtype dtype = element_type(true);
    const Index slices = extent(factor, "factor", 3, 0), height = factor.shape(1), size = factor.shape(2);
    require(run > 0, "run", "must be positive");
    require(slices > 0 && slices <= MAX_SLICES, "factor", "has too few or too many slices");
    const Index rows = extent(operand, "operand", 2, 0) / slices;
    require(height > 0 && height % factor_height(Mix(mode)) == 0, "factor", "has the wrong number of rows");
    require(rows % operand_height(Mix(mode)) == 0, "operand", "has the wrong number of rows");
    check_points(start, stop, size);
    const MixJob job{Mix(mode), slices, height, rows, size, run, start, stop,
                     input(factor, "factor", dtype, {slices, height, size}),
                     output(operand, "operand", dtype, {slices * rows, size})};
    return run_pass(kernels().mix, job, true);
}

std::pair<double, double> sum_up(const MixSizes &all) {
    const auto term = [&](Squares x, Squares y) { return std::sqrt(x.sum / all.points) * std::sqrt(y.peak); };
    double inexact = 0;
    for (Index i = 0; i < all.slices; ++i)
        for (Index j = all.slices - 1 - i; j < all.slices; ++j)
            inexact += term(all.factor[i], all.operand[j]) + term(all.operand[j], all.factor[i]);
    return {inexact, std::sqrt(all.product.peak)};
}

std::pair<double, double> product_sizes(const std::vector<MixSizes> &parts) {
    const auto add = [](Squares &to, Squares more) { to = {std::max(to.peak, more.peak), to.sum + more.sum}; };
    MixSizes all{};
    for (const MixSizes &part : parts) {
        all.slices = part.slices, all.points += part.points;
        for (Index i = 0; i < part.slices; ++i) add(all.factor[i], part.factor[i]), add(all.operand[i], part.operand[i]);
        add(all.product, part.product);
    }
    return sum_up(all);
}

// The passes of a short transform, which would each take less time than a call from Python.
class Chain {
  public:
    Chain(const py::array &twist, const py::array &folded, const py::array &spectrum, const py::object &forward,
          const py::object &backward)
        : twist_(twist), folded_(folded), spectrum_(spectrum), forward_(forward), backward_(backward),
          job_(fold_job(twist, folded, 1, 0, 1)) {
        job_.scale = 1.0 / job_.size;
    }

    void forward(const py::array &coefficients) const {
        fold_from(job_, coefficients);
        call_back(forward_);
    }

    void backward(Index start, const py::array &out) const {
        call_back(backward_);
        unfold_into(job_, start, out);
    }

    void evaluate(const py::array &coefficients, const py::array &out) const {
        forward(coefficients);
        if (PyObject_SetItem(out.ptr(), Py_Ellipsis, spectrum_.ptr())) throw py::error_already_set();
    }

    double multiply(const py::array &coefficients, const py::array &factor, const py::array &out) const {
        forward(coefficients);
        const double squares = scale(factor, spectrum_, 0, job_.size);
        backward(0, out);
        return squares;
    }

    std::pair<double, double> mix(const py::array &coefficients, int mode, Index run, const py::array &factor, Index start,
                                  const py::array &out) const {
        forward(coefficients);
        const MixSizes sizes = toeplitz::mix(mode, run, factor, spectrum_, 0, job_.size);
        backward(start, out);
        return sum_up(sizes);
    }

  private:
    const py::array twist_, folded_, spectrum_;
    const py::object forward_, backward_;
    FoldJob job_;
};

SliceJob slice_job(const py::array &whole, bool written, const py::array &slices, const py::array &quanta, double limit,
                   double ratio) {
    const bool complex = is_complex(whole);
    const Words x = words(whole, "polynomials", complex, written);
    const Index count = extent(slices, "slices", 2, 0) / x.rows, groups = extent(quanta, "quanta", 1, 0);
    require(count >= 2 && count <= MAX_SLICES, "slices", "are too few or too many");
    require(!written || x.count == 2, "polynomials", "must have two words");
    require(groups > 0 && x.rows % groups == 0, "quanta", "must divide the rows evenly");
    return {x, output(slices, "slices", element_type(complex), {count * x.rows, whole.shape(2)}), count, groups,
            output(quanta, "quanta", element_type(false), {groups}), limit, ratio};
}

void split(const py::array &polynomials, double limit, double ratio, const py::array &slices, const py::array &quanta) {
    run_pass(kernels().split, slice_job(polynomials, false, slices, quanta, limit, ratio), true);
}

void join(const py::array &levels, const py::array &quanta, double ratio, const py::array &polynomials) {
    run_pass(kernels().join, slice_job(polynomials, true, levels, quanta, 0, ratio), true);
}

void add_multiple(const py::array &target, double high, double low, const py::array &source) {
    const bool complex = is_complex(target);
    const Words x = words(target, "target", complex, true), y = words(source, "source", complex, false);
    require(x.count == 2 && x.rows == y.rows && x.length == y.length, "target", "has the wrong shape");
    run_pass(kernels().add_multiple, MultipleJob{x, y, high, low}, true);
}

std::tuple<double, double, double> norms(const py::array &polynomials) {
    const bool complex = is_complex(polynomials);
    const Norms found = run_pass(kernels().norms, NormsJob{complex, words(polynomials, "polynomials", complex, false)}, true);
    return {found.one, found.two, found.peak};
}

}  // namespace

void bind_transforms(py::module_ &module) {
    module.attr("MAX_BLOCKS") = MAX_BLOCKS;
    module.attr("MAX_SLICES") = MAX_SLICES;
    module.attr("TILE") = TILE;
    module.attr("MULTIPLY") = int(Mix::SCALAR);
    module.attr("ADVANCE") = int(Mix::COLUMN);
    module.attr("COMPOSE") = int(Mix::ROW);
    module.attr("MATRIX") = int(Mix::MATRIX);
    module.def("fold", fold);
    module.def("unfold", unfold);
    module.def("scale", scale);
    py::class_<MixSizes>(module, "MixSizes", py::module_local());
    module.def("mix", mix);
    module.def("product_sizes", product_sizes);
    py::class_<Chain>(module, "Chain", py::module_local())
        .def(py::init<const py::array &, const py::array &, const py::array &, const py::object &, const py::object &>())
        .def("forward", &Chain::forward)
        .def("backward", &Chain::backward)
        .def("evaluate", &Chain::evaluate)
        .def("multiply", &Chain::multiply)
        .def("mix", &Chain::mix);
    module.def("split", split);
    module.def("join", join);
    module.def("add_multiple", add_multiple);
    module.def("norms", norms);
}

}  // namespace toeplitz
