"""Errors, files, kernels and threads, progress and logs: nothing of the science."""
