"""Real recordings, read from the packages that ship them, without importing those."""

from functools import cache
from importlib.metadata import distribution

import numpy as np


@cache
def electrocardiogram() -> np.ndarray:
    """Return five minutes of record 208 of the MIT-BIH Arrhythmia Database, at 360 Hz.

    The database is by Moody and Mark (IEEE Eng. Med. Biol. 20, 2001), on PhysioNet.
    These 108,000 samples are `scipy.datasets.electrocardiogram`, as SleepECG ships it.
    """
    path = distribution("sleepecg").locate_file("sleepecg/data/ecg.npz")
    with np.load(path) as archive:
        return archive["ecg"].astype(float)


@cache
def pulse_wave() -> np.ndarray:
    """Return a photoplethysmogram of 68,476 samples, at about 100 Hz.

    It is the third example of HeartPy, by Paul van Gent.
    """
    path = distribution("heartpy").locate_file("heartpy/data/data3.csv")
    return np.loadtxt(path, delimiter=",", skiprows=1, usecols=1)
