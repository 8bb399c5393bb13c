project(
  'scipy-toeplitz-eig',
  'cpp',
  meson_version: '>=1.3',
  default_options: ['buildtype=release', 'cpp_std=c++17', 'warning_level=2'],
)

py = import('python').find_installation(pure: false)

subdir('scipy_toeplitz_eig/_kernels/src')

not_installed = ['_kernels/src', '__pycache__']
foreach package : [
  '_auto',
  '_bracket',
  '_dense',
  '_eigen',
  '_factor',
  '_fft',
  '_kernels',
  '_krylov',
  '_linalg',
  '_operators',
  '_solve',
  '_subset',
  'methods',
  'methods/_shift_invert',
]
  not_installed += package / '__pycache__'
endforeach

install_subdir(
  'scipy_toeplitz_eig',
  install_dir: py.get_install_dir(),
  install_tag: 'python-runtime',
  exclude_directories: not_installed,
)
