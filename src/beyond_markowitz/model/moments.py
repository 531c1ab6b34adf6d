"""The sample mean and covariance of a table with a row for each observation."""

from beyond_markowitz.inputs.types import Array


def centred(values: Array) -> tuple[Array, Array]:
    """The sample mean, and each row's deviation from it."""
    # Measured from the first row, a constant column has deviations of exactly 0.
    deviations = values - values[0]
    deviations -= deviations.mean(axis=0)
    return values.mean(axis=0), deviations


def sample_moments(values: Array) -> tuple[Array, Array]:
    """The sample mean, and the sample covariance with divisor n - 1."""
    mean, deviations = centred(values)
    return mean, deviations.T @ deviations / (len(values) - 1)
