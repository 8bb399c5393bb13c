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
     - 7.6×
     - 0.76–950×
   * - The same, ten others
     - 1,000–20,000
     - the best peer
     - 11×
     - 1.0–52×
   * - The same, one small matrix
     - 8–256
     - ``eigh``
     - 3.1×
     - 0.76–29×
   * - The same, 10,000 matrices
     - 8–32
     - stacked ``eigh``
     - 21×
     - 17–25×
   * - Largest one and ten pairs
     - 2,000
     - ``eigsh``
     - 1.7×
     - 0.34–11×
   * - Whole spectrum, real and complex
     - 1,000
     - ``eigh``
     - 2.9×
     - 2.1–4.0×
   * - Ten interior pairs
     - 4,096
     - ``eigh`` with a subset
     - 150×
     -
   * - Repeated product
     - 64–1,000,000
     - ``matmul_toeplitz``
     - 21×
     - 11–56×
   * - Solve, real and complex
     - 8–16,384
     - ``solve_toeplitz``
     - 9.8×
     - 4.1–82×
   * - 10,000 solves
     - 16
     - stacked ``solve``
     - 7.5×
     -
   * - ``levinson``, 10,000 frames
     - 16
     - stacked ``solve``
     - 24×
     -
   * - Likelihood: ``solve``, ``slogdet``
     - 128–2,048
     - dense Cholesky
     - 15×
     - 4.0–58×
   * - Damped ``lstsq``, 400 columns
     - 200,000
     - dense ``lstsq``
     - 240×
     -

At order 2²⁰, the smallest eigenpair of the five band-limited columns,
the hardest to factor, takes the time of 40–73 real FFTs of length 2n,
and the memory of 50–62 vectors of length n.
