.. rubric:: Eigenvalue only, tol=1e-8

======  ==  =======  =======  ==============  =======  =======  =====  =================
family  n   ours     error    against         theirs   error    ratio  target
======  ==  =======  =======  ==============  =======  =======  =====  =================
cvl     8   5.67 ms  3.3e−03  stacked LAPACK  64.8 ms  0.0e+00  11.4×  ≥ 3× met
cvl     8   5.18 ms  3.3e−03  one thread      5.67 ms  3.3e−03  1.09×  ≥ 1.6× **missed**
cvl     32  38.0 ms  9.1e−03  one thread      51.1 ms  9.1e−03  1.35×  ≥ 1.6× **missed**
cvl     32  51.1 ms  9.1e−03  stacked LAPACK  1.24 s   0.0e+00  24.3×  ≥ 10× met
======  ==  =======  =======  ==============  =======  =======  =====  =================

.. rubric:: The default call: tol=0, with the vector

======  ==  =======  =======  ==============  =======  =======  =====  ======
family  n   ours     error    against         theirs   error    ratio  target
======  ==  =======  =======  ==============  =======  =======  =====  ======
cvl     8   12.5 ms  1.3e−02  stacked LAPACK  114 ms   1.6e−02  9.11×
cvl     8   9.53 ms  1.3e−02  one thread      12.5 ms  1.3e−02  1.31×
cvl     32  40.6 ms  3.1e−02  one thread      71.8 ms  3.1e−02  1.77×
cvl     32  71.8 ms  3.1e−02  stacked LAPACK  2.54 s   2.8e−02  35.4×
======  ==  =======  =======  ==============  =======  =======  =====  ======
