.. rubric:: Eigenvalue only, tol=1e-8

============================  =======  =====  =======  =======  ==============  =======  =======  ======  =================
case                          family   n      ours     error    against         theirs   error    ratio   target
============================  =======  =====  =======  =======  ==============  =======  =======  ======  =================
one matrix, n = 8             cvl      8      99.1 µs  7.1e−08  numpy eigvalsh  95.2 µs           0.960×  ≥ 0.5× met
one matrix, n = 8             kms      8      75.6 µs  6.6e−06  numpy eigvalsh  58.8 µs           0.778×  ≥ 0.5× met
one matrix, n = 8             quartic  8      61.0 µs  8.4e−08  numpy eigvalsh  58.5 µs           0.959×  ≥ 0.5× met
one matrix, n = 8             acf      8      62.1 µs  4.5e−07  numpy eigvalsh  58.7 µs           0.944×  ≥ 0.5× met
one matrix, n = 8             fgn      8      61.4 µs  1.3e−07  numpy eigvalsh  59.5 µs           0.969×  ≥ 0.5× met
one matrix, n = 8             tones    8      61.7 µs  1.6e−06  numpy eigvalsh  56.7 µs           0.918×  ≥ 0.5× met
one matrix, n = 8             rbf      8      63.4 µs  2.7e−03  numpy eigvalsh  56.7 µs           0.895×  ≥ 0.5× met
one matrix, n = 8             lap      8      60.7 µs  2.0e−07  numpy eigvalsh  54.4 µs           0.896×  ≥ 0.5× met
one matrix, n = 8             frac     8      62.9 µs  1.6e−08  numpy eigvalsh  62.6 µs           0.997×  ≥ 0.5× met
10,000 matrices, two threads  cvl      8      5.18 ms  3.3e−03  one thread      5.67 ms  3.3e−03  1.09×   ≥ 1.6× **missed**
10,000 matrices, two threads  cvl      32     38.0 ms  9.1e−03  one thread      51.1 ms  9.1e−03  1.35×   ≥ 1.6× **missed**
first call                    kms      4,096  2.83 ms  5.8e−01  a later call    368 µs   5.8e−01  7.68×   ≤ 3× **missed**
first call                    quartic  4,096  2.92 ms  1.2e−01  a later call    512 µs   1.2e−01  5.71×   ≤ 3× **missed**
first call                    fgn      4,096  5.19 ms  3.3e−03  a later call    672 µs   3.3e−03  7.73×   ≤ 3× **missed**
first call                    rbf      4,096  4.20 ms  3.6e−05  a later call    1.17 ms  3.6e−05  3.60×   ≤ 3× **missed**
first call                    lap      4,096  3.43 ms  3.1e−05  a later call    560 µs   3.1e−05  6.13×   ≤ 3× **missed**
============================  =======  =====  =======  =======  ==============  =======  =======  ======  =================

.. rubric:: The default call: tol=0, with the vector

=================  =======  =  =======  =======  ==========  =======  =====  ======  ======
case               family   n  ours     error    against     theirs   error  ratio   target
=================  =======  =  =======  =======  ==========  =======  =====  ======  ======
one matrix, n = 8  cvl      8  148 µs   1.8e−03  numpy eigh  121 µs          0.821×  slower
one matrix, n = 8  kms      8  94.3 µs  6.4e−04  numpy eigh  73.0 µs         0.774×  slower
one matrix, n = 8  quartic  8  94.0 µs  8.3e−04  numpy eigh  75.1 µs         0.799×  slower
one matrix, n = 8  acf      8  93.5 µs  1.5e−03  numpy eigh  72.9 µs         0.780×  slower
one matrix, n = 8  fgn      8  94.3 µs  2.2e−03  numpy eigh  75.4 µs         0.799×  slower
one matrix, n = 8  tones    8  96.4 µs  6.0e−03  numpy eigh  71.9 µs         0.746×  slower
one matrix, n = 8  rbf      8  97.7 µs  3.2e−03  numpy eigh  73.3 µs         0.750×  slower
one matrix, n = 8  lap      8  94.1 µs  2.3e−03  numpy eigh  70.4 µs         0.748×  slower
one matrix, n = 8  frac     8  91.7 µs  1.6e−03  numpy eigh  76.1 µs         0.829×  slower
=================  =======  =  =======  =======  ==========  =======  =====  ======  ======

.. rubric:: Operator

============================  ======  ======  ======  =======  ======================  ======  =====  =====  =================
case                          family  n       ours    error    against                 theirs  error  ratio  target
============================  ======  ======  ======  =======  ======================  ======  =====  =====  =================
product against its two FFTs  cvl     16,384  368 µs  1.4e−03  complex FFTs of 16,384  269 µs         1.37×  ≤ 1.3× **missed**
============================  ======  ======  ======  =======  ======================  ======  =====  =====  =================
