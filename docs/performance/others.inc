.. rubric:: Eigenvalue only, tol=1e-8

================  ======  =======  =======  =============  =======  =======  =======  ======
family            n       ours     error    against        theirs   error    ratio    target
================  ======  =======  =======  =============  =======  =======  =======  ======
doppler           4,095   8.43 ms  3.0e−02  primme         23.6 ms  2.7e−02  2.81×
gaussian          4,095   13.2 ms  7.3e−04  eigsh-SA       16.9 ms  1.1e−02  1.27×
ar6               4,095   5.59 ms  4.4e−01  primme-k2      306 ms   2.6e−01  54.7×
matern            4,095   2.90 ms  8.6e−03  primme         8.00 ms  4.1e−03  2.76×
banded            4,095   8.41 ms  0.0e+00  primme         9.76 ms  1.4e−02  1.16×
*geometric mean*                                                             3.63×
doppler           65,535  7.68 ms  6.8e−03  lobpcg         59.8 ms  1.8e−01  7.79×
gaussian          65,535  126 ms   2.1e−02  primme         171 ms   8.3e−01  1.36×
ar6               65,535  3.39 ms  1.4e−01  none finished  4.00 s            1,180×†
matern            65,535  3.31 ms  3.1e−02  lobpcg         33.0 ms  3.1e−02  9.99×
banded            65,535  49.2 ms  5.5e−02  primme         164 ms   4.7e−07  3.32×
*geometric mean*                                                             13.3×†
================  ======  =======  =======  =============  =======  =======  =======  ======

.. rubric:: The default call: tol=0, with the vector

================  ======  =======  =======  =============  =======  =======  ======  ======
family            n       ours     error    against        theirs   error    ratio   target
================  ======  =======  =======  =============  =======  =======  ======  ======
doppler           4,095   25.2 ms  1.9e−01  primme         54.7 ms  2.8e−01  2.17×
gaussian          4,095   18.2 ms  3.6e−02  eigsh-SA       65.2 ms  3.8e−02  3.58×
ar6               4,095   12.7 ms  6.9e−02  primme         751 ms   2.5e−01  58.9×
matern            4,095   3.77 ms  2.5e−01  primme         20.4 ms  7.7e−01  5.40×
banded            4,095   11.8 ms  2.7e−03  primme         41.0 ms  1.6e−01  3.47×
*geometric mean*                                                             6.12×
doppler           65,535  229 ms   2.1e−03  primme         596 ms   3.7e−01  2.60×
gaussian          65,535  183 ms   1.4e−01  eigsh-SA       940 ms   8.9e−02  5.14×
ar6               65,535  159 ms   3.9e−02  none finished  4.00 s            25.2×†
matern            65,535  8.19 ms  5.8e−02  primme         111 ms   2.7e−01  13.6×
banded            65,535  290 ms   1.3e−02  primme         506 ms   1.8e−01  1.74×
*geometric mean*                                                             6.02×†
================  ======  =======  =======  =============  =======  =======  ======  ======
