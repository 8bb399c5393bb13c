# The kernels need the vector types of GCC and Clang. For Windows, GCC misaligns them on
# the stack.
compiler = meson.get_compiler('cpp')
is_windows = host_machine.system() == 'windows'
if is_windows and not compiler.get_id().startswith('clang')
  error('On Windows, build with Clang: run "pip install ziglang==0.15.2", and set CXX to "python-zig c++" and AR to "python-zig ar".')
elif not compiler.compiles('typedef double pair __attribute__((vector_size(16)));', name: 'vector types')
  error('This compiler has no vector types: set CXX to g++ or to clang++.')
endif
prefix = compiler.get_id() == 'clang-cl' ? '/clang:' : ''

# The kernels are compiled once per instruction set, and module.cpp picks one at run
# time, so a wheel runs on every processor of its architecture.
instruction_sets = {'portable': []}
module_args = []
if host_machine.cpu_family() == 'x86_64'
  instruction_sets += {
    # Without the last flag GCC copies a structure in halves of a vector, and the next
    # load then waits for both.
    'avx2': ['-mavx2', '-mfma', '-mprefer-vector-width=256'],
    # Under Zig, AVX-512 comes without its 512-bit registers unless they are asked for.
    'avx512': ['-mavx512f', '-mavx512dq', '-mavx512vl', '-mfma']
    + compiler.get_supported_arguments('-mevex512'),
  }
  module_args += '-DHAVE_X86_KERNELS'
endif

kernels = []
foreach name, flags : instruction_sets
  args = [
    '-DKERNEL_TABLE=' + name,
    '-DBLOCK_TABLE=' + name + '_blocks',
    '-DSOLVE_TABLE=' + name + '_solves',
    '-DSTEP_TABLE=' + name + '_steps',
  ]
  foreach flag : flags + ['-ffp-contract=fast', '-fno-math-errno']
    args += prefix + flag
  endforeach
  kernels += static_library(
    'kernels_' + name,
    'tables/kernels.cpp',
    'tables/block_kernels.cpp',
    'tables/solve_kernels.cpp',
    'tables/step_kernels.cpp',
    cpp_args: args,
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
