=================================================  =============  ========================  ===============
case                                               ratio          target                    default call
=================================================  =============  ========================  ===============
eigenvalue against eigh: worst                     1,340× (acf)   ≥ 200× met                1,043× (acf)
against the best peer, n = 4,095: worst            1.58× (tones)  ≥ 1× met                  1.21× (tones)
against the best peer, n = 4,095: geometric mean   5.30×          ≥ 5× met                  8.80×
against the best peer, n = 65,535: worst           2.83× (frac)   ≥ 1× met                  2.44× (frac)
against the best peer, n = 65,535: geometric mean  7.50×†         ≥ 5× met                  12.8×†
one matrix, n = 8: worst                           0.778× (kms)   ≥ 0.5× met                0.746× (tones)
one matrix, n = 32: worst                          1.40× (lap)    ≥ 1× met                  1.35× (lap)
one matrix, n = 256: worst                         8.47× (kms)    ≥ 8× met                  5.00× (fgn)
10,000 matrices, n = 8: worst                      11.4× (cvl)    ≥ 3× met                  9.11× (cvl)
10,000 matrices, two threads: worst                1.09× (cvl)    ≥ 1.6× **2 of 2 missed**  1.31× (cvl)
10,000 matrices, n = 32: worst                     24.3× (cvl)    ≥ 10× met                 35.4× (cvl)
product against matmul_toeplitz: geometric mean    14.4×          ≥ 6× met
product against its two FFTs: worst                1.37× (cvl)    ≤ 1.3× **1 of 3 missed**
solve against solve_toeplitz: worst                92.0× (cvl)    ≥ 30× met
awkward n = 65,536: worst                          1.37× (acf)    ≤ 1.5× met                1.13× (acf)
awkward n = 65,537: worst                          1.04× (acf)    ≤ 1.5× met                1.37× (quartic)
awkward n = 100,000: worst                         1.05× (cvl)    ≤ 1.5× met                1.38× (quartic)
time, n = 1,048,576: worst                         43.0× (acf)    ≤ 150× met                58.8× (acf)
memory, n = 1,048,576: worst                       33.5× (acf)    ≤ 80× met                 33.4× (frac)
growth of time: worst                              18.1× (cvl)    ≤ 20× met                 16.1× (acf)
growth of memory: worst                            10.3× (tones)  ≤ 11× met                 10.3× (tones)
first call: worst                                  7.73× (fgn)    ≤ 3× **5 of 9 missed**    4.49× (lap)
=================================================  =============  ========================  ===============
