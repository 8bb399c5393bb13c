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
     - 6.2×
     - 0.77–520×
   * - The same, ten others
     - 1,000–20,000
     - the best peer
     - 9.6×
     - 0.93–34×
   * - The same, one small matrix
     - 8–256
     - ``eigh``
     - 2.2×
     - 0.77–8.6×
   * - The same, 10,000 matrices
     - 8–32
     - stacked ``eigh``
     - 22×
     - 12–40×
   * - Largest one and ten pairs
     - 2,000–30,000
     - ``eigsh``
     - 2.3×
     - 0.55–30×
   * - Whole spectrum, real and complex
     - 1,000
     - ``eigh``
     - 3.3×
     - 2.8–3.9×
   * - Ten interior pairs
     - 4,096
     - ``eigh`` with a subset
     - 230×
     -
   * - Repeated product
     - 64–1,000,000
     - ``matmul_toeplitz``
     - 18×
     - 9.8–40×
   * - Solve, real and complex
     - 8–16,384
     - ``solve_toeplitz``
     - 9.1×
     - 2.7–83×
   * - 10,000 solves
     - 16
     - stacked ``solve``
     - 6.4×
     -
   * - ``levinson``, 10,000 frames
     - 16
     - stacked ``solve``
     - 12×
     -
   * - Likelihood: ``solve``, ``slogdet``
     - 128–2,048
     - dense Cholesky
     - 12×
     - 3.1–47×
   * - Damped ``lstsq``, 400 columns
     - 200,000
     - dense ``lstsq``
     - 260×
     -

At order 2²⁰, the smallest eigenpair of the five band-limited columns,
the hardest to factor, takes the time of 50–99 real FFTs of length 2n,
and the memory of 50–62 vectors of length n.
