.. rubric:: Eigenvalue only, tol=1e-8

=======  =====  =======  =======  ============  =======  =======  =====  ===============
family   n      ours     error    against       theirs   error    ratio  target
=======  =====  =======  =======  ============  =======  =======  =====  ===============
cvl      4,096  13.8 ms  7.6e−04  a later call  8.95 ms  7.6e−04  1.55×  ≤ 3× met
kms      4,096  2.83 ms  5.8e−01  a later call  368 µs   5.8e−01  7.68×  ≤ 3× **missed**
quartic  4,096  2.92 ms  1.2e−01  a later call  512 µs   1.2e−01  5.71×  ≤ 3× **missed**
acf      4,096  21.5 ms  1.2e−02  a later call  12.9 ms  1.2e−02  1.67×  ≤ 3× met
fgn      4,096  5.19 ms  3.3e−03  a later call  672 µs   3.3e−03  7.73×  ≤ 3× **missed**
tones    4,096  6.68 ms  6.4e−02  a later call  2.83 ms  6.4e−02  2.36×  ≤ 3× met
rbf      4,096  4.20 ms  3.6e−05  a later call  1.17 ms  3.6e−05  3.60×  ≤ 3× **missed**
lap      4,096  3.43 ms  3.1e−05  a later call  560 µs   3.1e−05  6.13×  ≤ 3× **missed**
frac     4,096  10.3 ms  1.1e−03  a later call  5.16 ms  1.1e−03  1.99×  ≤ 3× met
=======  =====  =======  =======  ============  =======  =======  =====  ===============

.. rubric:: The default call: tol=0, with the vector

=======  =====  =======  =======  ============  =======  =======  =====  ======
family   n      ours     error    against       theirs   error    ratio  target
=======  =====  =======  =======  ============  =======  =======  =====  ======
cvl      4,096  15.1 ms  8.3e−02  a later call  9.26 ms  8.3e−02  1.63×
kms      4,096  7.24 ms  1.6e−01  a later call  2.80 ms  1.6e−01  2.59×
quartic  4,096  15.0 ms  3.9e−03  a later call  6.23 ms  3.9e−03  2.42×
acf      4,096  17.3 ms  1.4e−01  a later call  10.3 ms  1.4e−01  1.67×
fgn      4,096  19.3 ms  7.0e−02  a later call  9.47 ms  7.0e−02  2.04×
tones    4,096  8.71 ms  7.2e−02  a later call  4.29 ms  7.2e−02  2.03×
rbf      4,096  4.55 ms  2.4e−03  a later call  1.31 ms  2.4e−03  3.49×
lap      4,096  4.03 ms  2.5e−03  a later call  898 µs   2.5e−03  4.49×
frac     4,096  13.6 ms  4.1e−01  a later call  7.81 ms  4.1e−01  1.73×
=======  =====  =======  =======  ============  =======  =======  =====  ======
