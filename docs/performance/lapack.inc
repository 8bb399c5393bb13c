.. rubric:: Eigenvalue only, tol=1e-8

================  =====  =======  =======  =======  ======  =====  =======  ==========
family            n      ours     error    against  theirs  error  ratio    target
================  =====  =======  =======  =======  ======  =====  =======  ==========
cvl               4,096  11.5 ms  2.4e−05  eigh     16.1 s         1,406×   ≥ 200× met
kms               4,096  547 µs   5.8e−01  eigh     18.1 s         33,024×  ≥ 200× met
quartic           4,096  470 µs   1.2e−01  eigh     15.8 s         33,653×  ≥ 200× met
acf               4,096  12.2 ms  1.2e−02  eigh     16.4 s         1,340×   ≥ 200× met
fgn               4,096  1.08 ms  3.3e−03  eigh     16.0 s         14,803×  ≥ 200× met
tones             4,096  2.84 ms  8.7e−02  eigh     16.0 s         5,640×   ≥ 200× met
rbf               4,096  1.15 ms  1.0e−02  eigh     16.9 s         14,747×  ≥ 200× met
lap               4,096  632 µs   1.3e−03  eigh     15.5 s         24,456×  ≥ 200× met
frac              4,096  5.97 ms  1.6e−03  eigh     15.2 s         2,552×   ≥ 200× met
*geometric mean*                                                   8,163×
================  =====  =======  =======  =======  ======  =====  =======  ==========

.. rubric:: The default call: tol=0, with the vector

================  =====  =======  =======  =======  ======  =====  =======  ======
family            n      ours     error    against  theirs  error  ratio    target
================  =====  =======  =======  =======  ======  =====  =======  ======
cvl               4,096  12.6 ms  8.3e−02  eigh     16.1 s         1,285×
kms               4,096  3.99 ms  1.6e−01  eigh     18.1 s         4,532×
quartic           4,096  9.24 ms  3.9e−03  eigh     15.8 s         1,711×
acf               4,096  15.7 ms  1.4e−01  eigh     16.4 s         1,043×
fgn               4,096  9.17 ms  7.0e−02  eigh     16.0 s         1,744×
tones             4,096  4.26 ms  2.2e−01  eigh     16.0 s         3,763×
rbf               4,096  1.33 ms  1.0e−02  eigh     16.9 s         12,719×
lap               4,096  1.39 ms  2.5e−03  eigh     15.5 s         11,109×
frac              4,096  8.74 ms  4.1e−01  eigh     15.2 s         1,743×
*geometric mean*                                                   2,947×
================  =====  =======  =======  =======  ======  =====  =======  ======
