.. rubric:: Eigenvalue only, tol=1e-8

================  ===  =======  =======  ==============  =======  =====  ======  ==========
family            n    ours     error    against         theirs   error  ratio   target
================  ===  =======  =======  ==============  =======  =====  ======  ==========
cvl               8    99.1 µs  7.1e−08  numpy eigvalsh  95.2 µs         0.960×  ≥ 0.5× met
kms               8    75.6 µs  6.6e−06  numpy eigvalsh  58.8 µs         0.778×  ≥ 0.5× met
quartic           8    61.0 µs  8.4e−08  numpy eigvalsh  58.5 µs         0.959×  ≥ 0.5× met
acf               8    62.1 µs  4.5e−07  numpy eigvalsh  58.7 µs         0.944×  ≥ 0.5× met
fgn               8    61.4 µs  1.3e−07  numpy eigvalsh  59.5 µs         0.969×  ≥ 0.5× met
tones             8    61.7 µs  1.6e−06  numpy eigvalsh  56.7 µs         0.918×  ≥ 0.5× met
rbf               8    63.4 µs  2.7e−03  numpy eigvalsh  56.7 µs         0.895×  ≥ 0.5× met
lap               8    60.7 µs  2.0e−07  numpy eigvalsh  54.4 µs         0.896×  ≥ 0.5× met
frac              8    62.9 µs  1.6e−08  numpy eigvalsh  62.6 µs         0.997×  ≥ 0.5× met
*geometric mean*                                                         0.922×
cvl               32   63.7 µs  1.6e−05  numpy eigvalsh  150 µs          2.35×   ≥ 1× met
kms               32   75.5 µs  4.2e−07  numpy eigvalsh  136 µs          1.81×   ≥ 1× met
quartic           32   70.1 µs  5.5e−07  numpy eigvalsh  137 µs          1.95×   ≥ 1× met
acf               32   103 µs   5.2e−06  numpy eigvalsh  195 µs          1.90×   ≥ 1× met
fgn               32   107 µs   1.0e−07  numpy eigvalsh  208 µs          1.95×   ≥ 1× met
tones             32   107 µs   3.8e−06  numpy eigvalsh  193 µs          1.80×   ≥ 1× met
rbf               32   111 µs   1.3e−05  numpy eigvalsh  195 µs          1.75×   ≥ 1× met
lap               32   107 µs   3.4e−06  numpy eigvalsh  150 µs          1.40×   ≥ 1× met
frac              32   107 µs   4.3e−08  numpy eigvalsh  230 µs          2.15×   ≥ 1× met
*geometric mean*                                                         1.88×
cvl               256  626 µs   1.1e−05  numpy eigvalsh  6.47 ms         10.3×   ≥ 8× met
kms               256  729 µs   1.1e−04  numpy eigvalsh  6.18 ms         8.47×   ≥ 8× met
quartic           256  361 µs   1.4e−06  numpy eigvalsh  4.54 ms         12.6×   ≥ 8× met
acf               256  427 µs   7.2e−06  numpy eigvalsh  4.48 ms         10.5×   ≥ 8× met
fgn               256  426 µs   1.9e−07  numpy eigvalsh  4.74 ms         11.1×   ≥ 8× met
tones             256  199 µs   9.3e−05  numpy eigvalsh  4.18 ms         21.0×   ≥ 8× met
rbf               256  271 µs   3.7e−03  numpy eigvalsh  4.22 ms         15.6×   ≥ 8× met
lap               256  291 µs   9.6e−05  numpy eigvalsh  4.84 ms         16.7×   ≥ 8× met
frac              256  301 µs   1.1e−05  numpy eigvalsh  5.02 ms         16.7×   ≥ 8× met
*geometric mean*                                                         13.1×
================  ===  =======  =======  ==============  =======  =====  ======  ==========

.. rubric:: The default call: tol=0, with the vector

================  ===  =======  =======  ==========  =======  =====  ======  ======
family            n    ours     error    against     theirs   error  ratio   target
================  ===  =======  =======  ==========  =======  =====  ======  ======
cvl               8    148 µs   1.8e−03  numpy eigh  121 µs          0.821×  slower
kms               8    94.3 µs  6.4e−04  numpy eigh  73.0 µs         0.774×  slower
quartic           8    94.0 µs  8.3e−04  numpy eigh  75.1 µs         0.799×  slower
acf               8    93.5 µs  1.5e−03  numpy eigh  72.9 µs         0.780×  slower
fgn               8    94.3 µs  2.2e−03  numpy eigh  75.4 µs         0.799×  slower
tones             8    96.4 µs  6.0e−03  numpy eigh  71.9 µs         0.746×  slower
rbf               8    97.7 µs  3.2e−03  numpy eigh  73.3 µs         0.750×  slower
lap               8    94.1 µs  2.3e−03  numpy eigh  70.4 µs         0.748×  slower
frac              8    91.7 µs  1.6e−03  numpy eigh  76.1 µs         0.829×  slower
*geometric mean*                                                     0.782×
cvl               32   106 µs   1.8e−03  scipy eigh  194 µs          1.82×
kms               32   112 µs   3.0e−04  scipy eigh  199 µs          1.77×
quartic           32   169 µs   3.0e−03  scipy eigh  310 µs          1.83×
acf               32   169 µs   9.1e−04  scipy eigh  315 µs          1.87×
fgn               32   172 µs   8.5e−04  scipy eigh  316 µs          1.83×
tones             32   167 µs   3.8e−03  scipy eigh  339 µs          2.03×
rbf               32   168 µs   3.1e−03  scipy eigh  341 µs          2.03×
lap               32   165 µs   1.6e−03  scipy eigh  222 µs          1.35×
frac              32   167 µs   1.8e−03  scipy eigh  314 µs          1.87×
*geometric mean*                                                     1.81×
cvl               256  922 µs   1.6e−03  scipy eigh  5.76 ms         6.25×
kms               256  1.03 ms  8.7e−04  scipy eigh  5.83 ms         5.64×
quartic           256  675 µs   1.9e−03  scipy eigh  3.94 ms         5.83×
acf               256  640 µs   9.4e−04  scipy eigh  3.92 ms         6.12×
fgn               256  815 µs   1.8e−03  scipy eigh  4.07 ms         5.00×
tones             256  479 µs   1.3e−02  scipy eigh  4.10 ms         8.55×
rbf               256  483 µs   3.7e−03  scipy eigh  4.04 ms         8.37×
lap               256  534 µs   2.0e−03  scipy eigh  3.77 ms         7.06×
frac              256  560 µs   2.2e−03  scipy eigh  3.92 ms         7.01×
*geometric mean*                                                     6.55×
================  ===  =======  =======  ==========  =======  =====  ======  ======
