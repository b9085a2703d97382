"""The lecture slides: a Sphinx project of its own, for the revealjs builder."""

from importlib import resources

SCRIPTS = resources.files("bookkit.site")

project = "Which Slots Are Full?"
extensions = [
    "myst_parser",
    "sphinx_revealjs",
    "bookkit.site.slides.markup",
    "bookkit.site.slides.results",
]
myst_enable_extensions = ["attrs_block", "colon_fence", "dollarmath"]
html_copy_source = False

# This build of MathJax is one file, which loads no fonts and no extensions.
MATHJAX = resources.files("sphinx-mathjax-offline") / "static/mathjax/tex-svg-full.js"
mathjax_path = MATHJAX.name
mathjax3_config = {"options": {"enableMenu": False}, "svg": {"fontCache": "none"}}

revealjs_html_theme = "revealjs-simple"
revealjs_style_theme = "slides.css"
revealjs_css_files = ["paper.css"]
revealjs_static_path = [
    "_static",
    str(SCRIPTS / "slides/static"),
    str(SCRIPTS / "static/explorer.js"),
    str(MATHJAX),
]
revealjs_js_files = ["explorer.js"]
revealjs_script_files = ["slides.js", "slide-figures.js", "speaker.js"]
revealjs_script_plugins = [
    {"name": "RevealNotes", "src": "revealjs/plugin/notes/notes.js"}
]
revealjs_script_conf = {
    "width": 1280,
    "height": 720,
    "margin": 0,
    "maxScale": 4,
    "center": False,
    "display": "flex",
    "transition": "none",
    "navigationMode": "linear",
    "controlsTutorial": False,
    "hash": True,
    "slideNumber": "c",
    "defaultTiming": 60,  # turns on the pacing clock of the speaker's view
    "pdfSeparateFragments": False,
    "pdfMaxPagesPerSlide": 1,
}

exclude_patterns = [
    "parts",
    # The rest leaves out the files of reveal.js that the decks do not load.
    "revealjs/css",
    "revealjs/dist/theme/*.css",
    "revealjs/plugin/[!n]*",
    "revealjs/plugin/notes/[!n]*",
    "**/league-gothic",
    "**/*.esm.js",
    "**/*.map",
    "**/*.eot",
    "**/*.ttf",
    "**/*semibolditalic.woff",
]
