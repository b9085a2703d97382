"""Link properties in the library reference to their source, like all other entries."""

from importlib import import_module

from sphinx.application import Sphinx


def defining_module(_: Sphinx, module: str, name: str) -> str:
    """Ask a member's class, since a property does not know where it was written."""
    return str(getattr(import_module(module), name.partition(".")[0]).__module__)
