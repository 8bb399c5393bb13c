.. list-table::
   :header-rows: 1

   * - Job
     - Order
     - Against
     - Speed-up
     - Range
   * - Smallest eigenpair, nine families
     - 1,000–20,000
     - the best peer
     - 13×
     - 1.3–1,400×
   * - The same, ten others
     - 1,000–20,000
     - the best peer
     - 13×
     - 1.9–78×
   * - The same, one small matrix
     - 8–256
     - ``eigh``
     - 3.7×
     - 1.6–9.8×
   * - The same, 10,000 matrices
     - 8–32
     - stacked ``eigh``
     - 19×
     - 15–25×
   * - Largest one and ten pairs
     - 2,000–30,000
     - ``eigsh``
     - 6.0×
     - 1.6–870×
   * - Whole spectrum, real and complex
     - 1,000
     - ``eigh``
     - 2.9×
     - 2.7–3.2×
   * - Ten interior pairs
     - 4,096
     - ``eigh`` with a subset
     - 430×
     -
   * - Repeated product
     - 64–1,000,000
     - ``matmul_toeplitz``
     - 21×
     - 11–64×
   * - Solve, real and complex
     - 8–16,384
     - ``solve_toeplitz``
     - 8.8×
     - 1.9–72×
   * - 10,000 solves
     - 16
     - stacked ``solve``
     - 5.8×
     -
   * - ``levinson``, 10,000 frames
     - 16
     - stacked ``solve``
     - 10×
     -
   * - Likelihood: ``solve``, ``slogdet``
     - 128–2,048
     - dense Cholesky
     - 10×
     - 1.2–84×
   * - The same, with gaps
     - 64–4,000
     - dense Cholesky
     - 1.8×
     - 0.70–130×
   * - ``sample``
     - 64–1,048,576
     - circulant embedding in NumPy
     - 1.1×
     - 0.90–1.6×
   * - Repeated product on a grid
     - 1,024–300,000
     - ``scipy.fft``
     - 1.7×
     - 1.2–2.4×
   * - Definite block solve, p = 2–64
     - 512–16,384
     - SLICOT
     - 2.3×
     - 1.1–26×
   * - Any block solve
     - 8–1,200
     - dense LAPACK
     - 1.1×
     - 0.43–13×
   * - Smallest eigenpair, blocks of 4
     - 2,048
     - the best peer
     - 10×
     - 8.6–12×
   * - Singular triplets, k = 2–50
     - 1,000–1,000,000
     - the best ``svds``
     - 1.7×
     - 1.1–3.2×
   * - The same, with brackets
     - 1,000–1,000,000
     - the same
     - 0.64×
     - 0.26–1.6×
   * - Largest eigenpairs of XᴴX
     - 1,000–1,000,000
     - the same
     - 0.88×
     - 0.30–2.9×
   * - Damped ``lstsq``, 400 columns
     - 200,000
     - dense ``lstsq``
     - 340×
     -

At order 2²⁰, the smallest eigenpair of the five band-limited columns,
the hardest to factor, takes the time of 46–83 real FFTs of length 2n,
and the memory of 50–67 vectors of length n.
