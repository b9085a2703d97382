"""The notebooks that run in a reader's browser."""
