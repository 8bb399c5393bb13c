.. rubric:: Eigenvalue only, tol=1e-8

=======  =========  ========  =======  ============  ========  =====  ======  ==========
family   n          ours      error    against       theirs    error  ratio   target
=======  =========  ========  =======  ============  ========  =====  ======  ==========
cvl      1,048,576  2.75 s    3.2e−05  rfft          83.4 ms          33.0×   ≤ 150× met
kms      1,048,576  83.5 ms   5.8e−04  rfft          108 ms           0.776×  ≤ 150× met
quartic  1,048,576  80.0 ms   2.6e−06  rfft          110 ms           0.727×  ≤ 150× met
acf      1,048,576  4.79 s    2.1e−04  rfft          111 ms           43.0×   ≤ 150× met
fgn      1,048,576  134 ms    1.2e−03  rfft          88.7 ms          1.51×   ≤ 150× met
tones    1,048,576  804 ms    2.6e−07  rfft          97.5 ms          8.24×   ≤ 150× met
rbf      1,048,576  70.3 ms   3.3e−04  rfft          87.5 ms          0.804×  ≤ 150× met
lap      1,048,576  82.5 ms   2.8e−07  rfft          82.6 ms          0.999×  ≤ 150× met
frac     1,048,576  1.14 s    8.7e−04  rfft          93.9 ms          12.2×   ≤ 150× met
cvl      1,048,576  230 MiB   3.2e−05  one n-vector  8.00 MiB         28.7×   ≤ 80× met
kms      1,048,576  65.5 MiB  5.8e−04  one n-vector  8.00 MiB         8.19×   ≤ 80× met
quartic  1,048,576  65.3 MiB  2.6e−06  one n-vector  8.00 MiB         8.16×   ≤ 80× met
acf      1,048,576  268 MiB   2.1e−04  one n-vector  8.00 MiB         33.5×   ≤ 80× met
fgn      1,048,576  102 MiB   1.2e−03  one n-vector  8.00 MiB         12.7×   ≤ 80× met
tones    1,048,576  199 MiB   2.6e−07  one n-vector  8.00 MiB         24.8×   ≤ 80× met
rbf      1,048,576  65.4 MiB  3.3e−04  one n-vector  8.00 MiB         8.18×   ≤ 80× met
lap      1,048,576  65.4 MiB  2.8e−07  one n-vector  8.00 MiB         8.17×   ≤ 80× met
frac     1,048,576  203 MiB   8.7e−04  one n-vector  8.00 MiB         25.4×   ≤ 80× met
=======  =========  ========  =======  ============  ========  =====  ======  ==========

.. rubric:: The default call: tol=0, with the vector

=======  =========  ========  =======  ============  ========  =====  =====  ======
family   n          ours      error    against       theirs    error  ratio  target
=======  =========  ========  =======  ============  ========  =====  =====  ======
cvl      1,048,576  2.22 s    1.5e−02  rfft          83.4 ms          26.6×
kms      1,048,576  256 ms    1.5e−03  rfft          108 ms           2.38×
quartic  1,048,576  215 ms    2.9e−04  rfft          110 ms           1.96×
acf      1,048,576  6.54 s    2.1e−01  rfft          111 ms           58.8×
fgn      1,048,576  293 ms    4.3e−03  rfft          88.7 ms          3.30×
tones    1,048,576  702 ms    2.9e−01  rfft          97.5 ms          7.20×
rbf      1,048,576  206 ms    3.6e−04  rfft          87.5 ms          2.35×
lap      1,048,576  207 ms    1.7e−04  rfft          82.6 ms          2.51×
frac     1,048,576  2.25 s    3.7e−01  rfft          93.9 ms          23.9×
cvl      1,048,576  226 MiB   1.5e−02  one n-vector  8.00 MiB         28.3×
kms      1,048,576  74.3 MiB  1.5e−03  one n-vector  8.00 MiB         9.29×
quartic  1,048,576  74.3 MiB  2.9e−04  one n-vector  8.00 MiB         9.29×
acf      1,048,576  258 MiB   2.1e−01  one n-vector  8.00 MiB         32.3×
fgn      1,048,576  119 MiB   4.3e−03  one n-vector  8.00 MiB         14.8×
tones    1,048,576  199 MiB   2.9e−01  one n-vector  8.00 MiB         24.8×
rbf      1,048,576  74.4 MiB  3.6e−04  one n-vector  8.00 MiB         9.29×
lap      1,048,576  98.3 MiB  1.7e−04  one n-vector  8.00 MiB         12.3×
frac     1,048,576  267 MiB   3.7e−01  one n-vector  8.00 MiB         33.4×
=======  =========  ========  =======  ============  ========  =====  =====  ======
