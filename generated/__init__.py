"""Standalone numpy solvers, written by `curvegen build`."""
