import numpy as np

FIELDS = [
    "deflection",
    "twist",
    "elastic_twist",
    "moment",
    "shear",
    "bending_shear",
    "torque",
    "st_venant_torque",
    "warping_torque",
    "bimoment",
    "axial_force",
    "lateral_shear",
    "lateral_moment",
]


def assert_close(actual, wanted, tolerance=1e-11, label=""):
    """Equal shapes, and values within a tolerance of the peak."""
    assert np.shape(actual) == np.shape(wanted), label
    peak = np.abs(wanted).max()
    np.testing.assert_allclose(actual, wanted, 0, tolerance * peak, err_msg=label)
