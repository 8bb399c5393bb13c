project(
  'scipy-toeplitz-eig',
  'cpp',
  meson_version: '>=1.3',
  default_options: ['buildtype=release', 'cpp_std=c++17', 'warning_level=2'],
)

py = import('python').find_installation(pure: false)

subdir('scipy_toeplitz_eig/_kernels/src')

source = meson.current_source_dir() / 'scipy_toeplitz_eig'
# install_subdir takes no patterns, so each package's cache is named.
list_caches = '''
import pathlib, sys
for init in pathlib.Path(sys.argv[1]).rglob("__init__.py"):
    print(init.with_name("__pycache__").relative_to(sys.argv[1]))
'''
caches = run_command(py, '-I', '-c', list_caches, source, check: true).stdout().split()

install_subdir(
  'scipy_toeplitz_eig',
  install_dir: py.get_install_dir(),
  install_tag: 'python-runtime',
  exclude_directories: ['_kernels/src'] + caches,
)
