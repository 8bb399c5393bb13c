// The types that every job and kernel uses.
#pragma once

#include <cstddef>
#include <cstdint>

namespace toeplitz {

using Index = std::ptrdiff_t;

// Called now and then during a long run. It throws to abandon the run.
using Poll = void (*)();

}  // namespace toeplitz
