# The kernels are compiled once per instruction set, and module.cpp picks one at run
# time, so a wheel runs on every processor of its architecture.
instruction_sets = {'portable': []}
module_args = []
if host_machine.cpu_family() == 'x86_64'
  instruction_sets += {
    # Without the last flag GCC copies a structure in halves of a vector, and the next
    # load then waits for both.
    'avx2': ['-mavx2', '-mfma', '-mprefer-vector-width=256'],
    'avx512': ['-mavx512f', '-mavx512dq', '-mavx512vl', '-mfma'],
  }
  module_args += '-DHAVE_X86_KERNELS'
endif

kernels = []
foreach name, flags : instruction_sets
  tables = [
    '-DKERNEL_TABLE=' + name,
    '-DBLOCK_TABLE=' + name + '_blocks',
    '-DSOLVE_TABLE=' + name + '_solves',
    '-DSTEP_TABLE=' + name + '_steps',
  ]
  kernels += static_library(
    'kernels_' + name,
    'tables/kernels.cpp',
    'tables/block_kernels.cpp',
    'tables/solve_kernels.cpp',
    'tables/step_kernels.cpp',
    cpp_args: flags + tables + ['-ffp-contract=fast', '-fno-math-errno'],
    gnu_symbol_visibility: 'hidden',
  )
endforeach

py.extension_module(
  '_core',
  'binding/module.cpp',
  'binding/block_bindings.cpp',
  'binding/step_bindings.cpp',
  'binding/transform_bindings.cpp',
  cpp_args: module_args,
  dependencies: dependency('pybind11'),
  link_with: kernels,
  install: true,
  subdir: 'scipy_toeplitz_eig/_kernels',
)
