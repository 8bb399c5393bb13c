Up to order 1,000, the geometric mean of the speed-ups is 2.1×.
Of all 817 cases, 104 are under 0.8×, and 17 of those are under 0.5×.
From order 10,000 on, ten times the order of a well-conditioned matrix takes 10–19 times as long.
These are the cases under 0.5×, with their numbers of right-hand sides:

- ``solve``, ill-conditioned, 8 × 2,000: 0.32× against cho_solve.
- ``solve``, ill-conditioned, 32 × 2,000: 0.46× against cho_solve.
- ``solve``, ill-conditioned, 128 × 40: 0.33× against cho_solve.
- ``solve``, tridiagonal, 10,000 × 1: 0.42× against solveh_banded.
- ``solve``, tridiagonal, 100,000 × 1: 0.38× against solveh_banded.
- ``solve``, tridiagonal, 1,000,000 × 1: 0.40× against solveh_banded.
- ``solve``, singular, 128 × 40: 0.43× against lu_solve.
- ``solve_toeplitz``, ill-conditioned, 8 × 2,000: 0.34× against cho_solve.
- ``solve_toeplitz``, ill-conditioned, 32 × 2,000: 0.45× against cho_solve.
- ``solve_toeplitz``, ill-conditioned, 128 × 40: 0.33× against cho_solve.
- ``solve_toeplitz``, tridiagonal, 10,000 × 1: 0.44× against solveh_banded.
- ``solve_toeplitz``, tridiagonal, 100,000 × 1: 0.38× against solveh_banded.
- ``solve_toeplitz``, tridiagonal, 1,000,000 × 1: 0.38× against solveh_banded.
- ``solve_toeplitz``, singular, 128 × 40: 0.46× against lu_solve.
- ``cholesky``, tridiagonal, 100,000 × 40: 0.47× against cholesky_banded.
- ``inverse``, singular, 8 × 1: 0.26× against numpy inv.
- ``inverse``, singular, 32 × 1: 0.37× against numpy inv.
