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
     - 9.7×
     - 1.1–630×
   * - The same, ten others
     - 1,000–20,000
     - the best peer
     - 11×
     - 1.3–55×
   * - The same, one small matrix
     - 8–256
     - ``eigh``
     - 2.4×
     - 1.3–5.2×
   * - The same, 10,000 matrices
     - 8–32
     - stacked ``eigh``
     - 11×
     - 8.6–14×
   * - Largest one and ten pairs
     - 2,000–30,000
     - ``eigsh``
     - 2.5×
     - 0.46–30×
   * - Whole spectrum, real and complex
     - 1,000
     - ``eigh``
     - 3.1×
     - 3.1×
   * - Ten interior pairs
     - 4,096
     - ``eigh`` with a subset
     - 160×
     -
   * - Repeated product
     - 64–1,000,000
     - ``matmul_toeplitz``
     - 19×
     - 9.2–46×
   * - Solve, real and complex
     - 8–16,384
     - ``solve_toeplitz``
     - 6.7×
     - 1.8–53×
   * - 10,000 solves
     - 16
     - stacked ``solve``
     - 4.3×
     -
   * - ``levinson``, 10,000 frames
     - 16
     - stacked ``solve``
     - 7.2×
     -
   * - Likelihood: ``solve``, ``slogdet``
     - 128–2,048
     - dense Cholesky
     - 8.8×
     - 2.0–40×
   * - Damped ``lstsq``, 400 columns
     - 200,000
     - dense ``lstsq``
     - 260×
     -

At order 2²⁰, the smallest eigenpair of the five band-limited columns,
the hardest to factor, takes the time of 54–140 real FFTs of length 2n,
and the memory of 48–62 vectors of length n.
