"""A pytest plugin. nbval compares a live figure's sentence, and not its script."""


def pytest_collectstart(collector):
    if collector.path.suffix == ".ipynb":
        collector.skip_compare += ("text/html",)
