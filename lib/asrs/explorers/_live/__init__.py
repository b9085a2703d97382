"""The figures that are drawn in the page. Each has a script in ../static."""
