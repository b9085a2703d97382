"""Say what computed the book."""

import platform
from importlib.metadata import version

from sphinx.application import Sphinx
from sphinx.config import Config


def state_versions(_: Sphinx, config: Config) -> None:
    """Say what made the numbers, in the site's footer and on the PDF's title page."""
    config.version = version("asrs")  # a page gets it with {sub-ref}`version`
    sentence = (
        f"Computed with asrs {config.version}, Python {platform.python_version()}, "
        f"NumPy {version('numpy')} and SciPy {version('scipy')}."
    )
    config.html_theme_options["extra_footer"] = f"<p>{sentence}</p>"
    config.latex_elements["maketitle"] = (
        rf"\authoraddress{{\normalfont\small {sentence}}}\sphinxmaketitle"
    )
