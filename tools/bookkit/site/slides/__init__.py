"""The slides, a Sphinx project of their own."""
