"""Run notebooks in clean kernels, and keep what they print and write."""
