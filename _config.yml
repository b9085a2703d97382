title: Which Slots Are Full?
author: The asrs developers
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", README.md, lib, tests, tools, notebooks, homework, dist, book/slides, "**/.ipynb_checkpoints"]

execute:
  execute_notebooks: "off"  # bookkit.runs does it: the stock cache misses changes in lib
  stderr_output: error

parse:
  myst_enable_extensions: [colon_fence, dollarmath, deflist]

bibtex_bibfiles: [book/references.bib]

launch_buttons:
  notebook_interface: ""
  binderhub_url: ""

latex:
  latex_engine: xelatex
  latex_documents:
    targetname: which-slots-are-full.tex

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.githubpages  # writes .nojekyll
    - sphinx.ext.napoleon
    - sphinx.ext.viewcode
    - sphinx_exercise
    - sphinx_proof
    - sphinx-mathjax-offline
  local_extensions:
    bookkit: tools
  config:
    language: en
    nb_render_markdown_format: myst
    togglebutton_open_on_print: false  # print what the reader has open
    # The stock widget embedding loads scripts from a CDN; the explorers need none.
    nb_ipywidgets_js: {}
    nb_mime_priority_overrides: [[html, application/vnd.jupyter.widget-view+json, null]]
    # Our equations are (1), (2), ... in each chapter, so a dotted number is the paper's.
    math_numfig: false
    numfig_format: {figure: Figure %s, table: Table %s, code-block: Listing %s, section: Section %s}
    bibtex_reference_style: author_year
    bibtex_default_style: plain
    autodoc_typehints: none
    autodoc_member_order: bysource
    default_role: literal
    napoleon_use_ivar: true
    napoleon_attr_annotations: false
    napoleon_use_rtype: false
    napoleon_use_param: false
    toc_object_entries: false
    html_static_path: [book/_static]
    html_extra_path: [tools/bookkit/site/serve.py]
    html_css_files: [book.css]
    html_context: {default_mode: auto}  # follow the system's light or dark setting
    html_theme_options:
      navbar_persistent: []  # else there are two search bars
      use_download_button: true
      home_page_in_toc: true
    latex_additional_files: [tools/bookkit/pdf/latex/bbm.sty, tools/bookkit/pdf/latex/asrsbook.sty]
    latex_domain_indices: false
    latex_elements:
      papersize: a4paper
      pointsize: 10pt
      extraclassoptions: openany
      printindex: ""
      figure_align: H
      passoptionstopackages: \PassOptionsToPackage{hypertexnames=false}{hyperref}
      extrapackages: \usepackage{asrsbook}
