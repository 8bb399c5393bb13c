.. rubric:: Eigenvalue only, tol=1e-8

======  ======  =======  =======  =============  =======  =======  ======  ======
family  n       ours     error    against        theirs   error    ratio   target
======  ======  =======  =======  =============  =======  =======  ======  ======
cvl     15      120 µs   9.4e−07  eigh           218 µs   0.0e+00  1.81×
cvl     63      128 µs   2.1e−06  eigh           583 µs   0.0e+00  4.54×
cvl     255     379 µs   1.4e−05  eigh           3.45 ms  0.0e+00  9.10×
cvl     1,023   3.14 ms  7.2e−04  eigsh-sigma    25.2 ms  2.6e−03  8.01×
cvl     4,095   13.7 ms  6.2e−04  eigsh-sigma    745 ms   5.8e−04  54.4×
cvl     65,535  197 ms   1.4e−05  none finished  4.00 s            20.3×†
acf     15      103 µs   5.0e−06  eigh           199 µs   0.0e+00  1.92×
acf     63      164 µs   8.8e−06  eigh           643 µs   0.0e+00  3.92×
acf     255     766 µs   6.9e−07  eigh           5.15 ms  0.0e+00  6.72×
acf     1,023   9.79 ms  7.1e−04  primme         19.1 ms  2.0e−02  1.95×
acf     4,095   13.3 ms  2.9e−02  primme         32.2 ms  3.1e−02  2.43×
acf     65,535  225 ms   6.5e−04  primme-k2      857 ms   1.1e−02  3.81×
fgn     15      106 µs   4.4e−08  eigh           204 µs   0.0e+00  1.92×
fgn     63      163 µs   1.3e−07  eigh           668 µs   0.0e+00  4.11×
fgn     255     428 µs   2.7e−07  primme         2.09 ms  6.8e−02  4.88×
fgn     1,023   3.00 ms  2.0e−02  lobpcg         3.10 ms  2.4e−01  1.03×
fgn     4,095   1.13 ms  3.7e−03  lobpcg         5.05 ms  3.7e−03  4.47×
fgn     65,535  8.35 ms  6.9e−06  lobpcg         58.7 ms  6.4e−07  7.03×
======  ======  =======  =======  =============  =======  =======  ======  ======

.. rubric:: The default call: tol=0, with the vector

======  ======  =======  =======  =============  =======  =======  ======  ======
family  n       ours     error    against        theirs   error    ratio   target
======  ======  =======  =======  =============  =======  =======  ======  ======
cvl     15      163 µs   1.5e−03  eigh           227 µs   7.1e−03  1.39×
cvl     63      274 µs   1.3e−03  eigh           737 µs   5.5e−03  2.69×
cvl     255     995 µs   2.7e−03  eigh           5.70 ms  7.5e−03  5.72×
cvl     1,023   5.97 ms  5.3e−03  eigsh-sigma    31.2 ms  3.4e−03  5.22×
cvl     4,095   16.1 ms  3.3e−01  eigsh-sigma    785 ms   7.5e−01  48.7×
cvl     65,535  215 ms   3.0e−02  none finished  4.00 s            18.6×†
acf     15      161 µs   1.8e−03  eigh           229 µs   4.3e−03  1.42×
acf     63      280 µs   1.8e−03  eigh           696 µs   3.1e−03  2.49×
acf     255     1.10 ms  8.7e−04  eigh           5.94 ms  2.2e−03  5.40×
acf     1,023   11.3 ms  7.4e−02  primme         41.8 ms  2.4e−01  3.69×
acf     4,095   17.1 ms  1.6e−01  primme         94.4 ms  1.7e−01  5.54×
acf     65,535  271 ms   3.1e−02  primme         2.29 s   1.5e−01  8.42×
fgn     15      165 µs   1.1e−03  eigh           242 µs   2.1e−03  1.47×
fgn     63      268 µs   4.9e−04  eigh           712 µs   2.0e−03  2.66×
fgn     255     1.28 ms  1.6e−03  eigh           6.12 ms  1.1e−03  4.80×
fgn     1,023   7.57 ms  9.3e−04  primme         10.5 ms  2.5e−01  1.39×
fgn     4,095   8.15 ms  2.1e−03  primme         17.3 ms  3.5e−01  2.12×
fgn     65,535  60.3 ms  3.2e−01  primme         234 ms   1.2e−01  3.88×
======  ======  =======  =======  =============  =======  =======  ======  ======
