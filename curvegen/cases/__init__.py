"""Running case files on the generated solvers."""
