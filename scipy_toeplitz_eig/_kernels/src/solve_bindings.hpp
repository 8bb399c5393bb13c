// The Python binding of the linear solves. See _solves.pyi.
#pragma once

#include "dispatch.hpp"
#include "runtime.hpp"

namespace toeplitz {
namespace {

void bind_solves(py::module_ &) {}

}  // namespace
}  // namespace toeplitz
