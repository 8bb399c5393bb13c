.. rubric:: Eigenvalue only, tol=1e-8

================  ======  =======  =======  =============  =======  =======  ======  ========
family            n       ours     error    against        theirs   error    ratio   target
================  ======  =======  =======  =============  =======  =======  ======  ========
cvl               4,095   13.7 ms  6.2e−04  eigsh-sigma    745 ms   5.8e−04  54.4×   ≥ 1× met
kms               4,095   653 µs   5.8e−01  lobpcg         3.99 ms  5.8e−01  6.11×   ≥ 1× met
quartic           4,095   1.06 ms  1.2e−01  primme-k2      5.92 ms  1.2e−01  5.60×   ≥ 1× met
acf               4,095   13.3 ms  2.9e−02  primme         32.2 ms  3.1e−02  2.43×   ≥ 1× met
fgn               4,095   1.13 ms  3.7e−03  lobpcg         5.05 ms  3.7e−03  4.47×   ≥ 1× met
tones             4,095   3.21 ms  6.0e−02  lobpcg         5.08 ms  6.0e−02  1.58×   ≥ 1× met
rbf               4,095   1.27 ms  4.6e−04  primme         7.58 ms  2.9e−03  5.95×   ≥ 1× met
lap               4,095   592 µs   1.1e−04  lobpcg         4.42 ms  1.4e−09  7.47×   ≥ 1× met
frac              4,095   3.93 ms  1.2e−03  primme         9.05 ms  8.8e−04  2.30×   ≥ 1× met
*geometric mean*                                                             5.30×   ≥ 5× met
cvl               65,535  197 ms   1.4e−05  none finished  4.00 s            20.3×†  ≥ 1× met
kms               65,535  4.59 ms  2.6e−05  lobpcg         46.0 ms  9.1e−05  10.0×   ≥ 1× met
quartic           65,535  3.81 ms  2.7e−05  lobpcg         65.2 ms  2.7e−05  17.1×   ≥ 1× met
acf               65,535  225 ms   6.5e−04  primme-k2      857 ms   1.1e−02  3.81×   ≥ 1× met
fgn               65,535  8.35 ms  6.9e−06  lobpcg         58.7 ms  6.4e−07  7.03×   ≥ 1× met
tones             65,535  15.9 ms  3.2e−01  lobpcg         51.1 ms  4.0e−03  3.22×   ≥ 1× met
rbf               65,535  4.57 ms  2.6e−04  lobpcg         44.9 ms  7.5e−04  9.82×   ≥ 1× met
lap               65,535  5.13 ms  2.1e−05  lobpcg         46.1 ms  3.2e−12  8.99×   ≥ 1× met
frac              65,535  56.4 ms  4.8e−02  primme         159 ms   1.2e−02  2.83×   ≥ 1× met
*geometric mean*                                                             7.50×†  ≥ 5× met
================  ======  =======  =======  =============  =======  =======  ======  ========

.. rubric:: The default call: tol=0, with the vector

================  ======  =======  =======  =============  =======  =======  ======  ======
family            n       ours     error    against        theirs   error    ratio   target
================  ======  =======  =======  =============  =======  =======  ======  ======
cvl               4,095   16.1 ms  3.3e−01  eigsh-sigma    785 ms   7.5e−01  48.7×
kms               4,095   4.38 ms  1.6e−01  primme         18.8 ms  8.2e−01  4.28×
quartic           4,095   9.36 ms  4.3e−03  primme         203 ms   3.4e−01  21.7×
acf               4,095   17.1 ms  1.6e−01  primme         94.4 ms  1.7e−01  5.54×
fgn               4,095   8.15 ms  2.1e−03  primme         17.3 ms  3.5e−01  2.12×
tones             4,095   5.23 ms  7.2e−02  primme         6.36 ms  2.4e−02  1.21×
rbf               4,095   1.29 ms  2.0e−03  eigsh-sigma    705 ms   7.8e−02  546×
lap               4,095   1.53 ms  2.4e−03  lobpcg         4.60 ms  2.0e−03  3.00×
frac              4,095   7.63 ms  4.1e−01  primme         22.8 ms  1.3e−01  2.99×
*geometric mean*                                                             8.80×
cvl               65,535  215 ms   3.0e−02  none finished  4.00 s            18.6×†
kms               65,535  17.9 ms  2.3e−02  lobpcg         80.4 ms  2.8e−01  4.50×
quartic           65,535  11.0 ms  7.5e−04  none finished  4.00 s            363×†
acf               65,535  271 ms   3.1e−02  primme         2.29 s   1.5e−01  8.42×
fgn               65,535  60.3 ms  3.2e−01  primme         234 ms   1.2e−01  3.88×
tones             65,535  28.8 ms  4.7e−01  primme         91.2 ms  4.5e−03  3.16×
rbf               65,535  10.3 ms  5.0e−04  none finished  4.00 s            390×†
lap               65,535  12.4 ms  5.6e−04  lobpcg         38.0 ms  6.6e−04  3.06×
frac              65,535  88.4 ms  6.3e−02  primme         216 ms   7.8e−02  2.44×
*geometric mean*                                                             12.8×†
================  ======  =======  =======  =============  =======  =======  ======  ======
