Processor: AMD EPYC with AVX2.
Software: Python 3.11.7, NumPy 2.4.6, SciPy 1.17.1, pyFFTW 0.15.1, PRIMME 3.2.3.
BLAS: openblas with Haswell kernels, openblas with Zen kernels.
