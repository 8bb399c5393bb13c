"""Results, errors and methods that release 0.1 pickled still open."""

import base64
import pickle
import zlib

from numpy.testing import assert_allclose

from scipy_toeplitz_eig import NoConvergence, ToeplitzOperator, methods

# The error of toeplitz_eigmin([2, 1, 0, 0], maxiter=1), a default of each method, and
# pisarenko([2, 1j]).
STORED = """
eNp9VL9rFEEUvos57zQ5o4WChTBqcQnEEwVBUAkYReLJEXJpZZnbncsO2Z1ZZmYvXkAwRX7BgEUmpf+AtY2I
jbWFnYWNjbamF4xvZi6SaNwtdufH99773vfevhejuy8rJfc8NZN6SoY0GwSKkyyhajUgdKmZEhXzSDaDkKcp
Z01BZJ4oo+ttPstZn4glwkJidoxe81DUkDHtqWvUXqoGimiEGFcoHKIRZegGkopk8g4SmEqCUvyMKiKmUcK5
JAwpniAuUG6vnM97DZwr3miixZigrsDhMlFIctTDAlFpPTYp63ETl/WphxQYzdndjplaM88hr0rCV4gw+gLL
02xgUxGkmUIaFAuBB0aPB4IAP6lEHiqbS8Uhja6yyEN2TKu0bmbLXbNpFsxkq9wqr5u4riuRGmQu/ZHebbO9
5W9P6PJd0263H+/D416tkjLd7dna+MdX73Z/Tr83sNWVPMuAVzweT1jv8bnDvi8C+q0rzd6MQ9dBehrlOAkY
F2mB1fcvnTf11Q/e6qRXEHI8XBajT1vFsaKQtWmBbCxIseqTEHaTusYCyZM+cZuzLOjhUHFBVw/wI7oaUwlH
gwIar+vfbpnPXx2NvLsBt7YWo75QVT1GbKH6OMkhzL9eSt5LySUx7rHEsjgW3CptWHh838WyvXy5qJcjwiSB
Kj9wX9cnerrIwKtGoiDBLFzl0uiJueHRk+HJn26r9rGgmIHGtZRHtEcJqF+TgxS8gWBbeVdfKYrFyIrizOiT
bb/w9G4WmWSufSNqy3OY5Pn5Ixd/UdVnjtjBDzIqKSNGdovVk2GcA7jScV9P72qhAQnzBINJtTNcHTAYtXMA
UgWEVQwiXy90ZFt4WIzmQWOPdeypL8eQTaG+SsDEiiHool84E6IvHWMTZFRiQC1zKPj8wXrBj8Cdgt73M/WT
6/3/o37ZybD/w6Eezex5o00DbJq/AYNBNfo=
"""


def test_stored_objects_open():
    error, defaults, tones = pickle.loads(zlib.decompress(base64.b64decode(STORED)))
    assert type(error) is NoConvergence
    assert error.info.lower[0] <= (3 - 5**0.5) / 2 <= error.info.upper[0]
    assert error.info.iterations == 1
    assert len(defaults) == 8
    assert defaults == [
        getattr(methods, type(method).__name__)() for method in defaults
    ]
    assert_allclose(
        [*tones.frequencies, *tones.powers, tones.noise_variance], [0.25, 1, 1]
    )


def test_a_stored_determinant_opens():
    # ToeplitzOperator([-1]).slogdet(), with plain floats for its two fields.
    stored = (
        b"\x80\x02cscipy_toeplitz_eig._factor.determinant\nSlogdetResult\n"
        b"G\xbf\xf0\x00\x00\x00\x00\x00\x00G\x00\x00\x00\x00\x00\x00\x00\x00\x86\x81."
    )
    result = ToeplitzOperator([-1]).slogdet()
    for twin in (pickle.loads(stored), pickle.loads(pickle.dumps(result))):
        assert (type(twin), twin) == (type(result), (-1, 0))
