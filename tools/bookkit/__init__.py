"""What turns the folder `book` into a site, a PDF, notebooks and a class pack.

Each folder imports only from those before it: chapters and runs, export, site and lite,
pdf.
"""

import gc
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from sphinx.application import Sphinx

# When a step runs, beside those of Sphinx and of other extensions. Steps with the same
# number run in the order in which they stand below.
FIRST, BEFORE, AMONG, AFTER, LAST = 0, 100, 500, 900, 1000


def setup(app: "Sphinx") -> dict[str, bool]:
    # Imported here, so that an author's quick commands do not wait for them.
    from bookkit.export import downloads
    from bookkit.lite import build as lite
    from bookkit.pdf import back_matter, mends, offer
    from bookkit.runs.pages import Outputs
    from bookkit.site import (
        accessibility,
        folds,
        look_ups,
        questions,
        replacing,
        run_links,
        source_links,
        theme,
        versions,
    )
    from bookkit.site.slides.build import Slides

    gc.set_threshold(100_000)  # Sphinx loads a whole page for each numbered reference
    app.setup_extension("sphinx.ext.viewcode")
    app.add_config_value("browser_notebooks", True, "html")
    questions.register(app)
    folds.register(app)
    outputs, slides, replacement = Outputs(), Slides(), replacing.Replacement(app)
    step = app.connect

    # Get ready.
    step("config-inited", lite.check_pyodide, AMONG)
    step("config-inited", replacement.wait_for_turn, AMONG)
    step("config-inited", theme.add_static_files, AMONG)
    step("config-inited", versions.state_versions, AMONG)
    step("builder-inited", replacement.build_aside, FIRST)
    step("builder-inited", offer.start_record, AMONG)
    step("builder-inited", offer.copy_if_current, AMONG)

    # Run the notebooks. The slides reuse their figures.
    step("env-get-outdated", outputs.run, AMONG)
    step("env-before-read-docs", slides.start, AMONG)

    # Read each page.
    step("source-read", outputs.supply_outputs, BEFORE)
    step("source-read", questions.replace_cells, BEFORE)
    step("source-read", folds.prepare_cells, BEFORE)
    step("doctree-read", outputs.supply_files, BEFORE)
    step("doctree-read", folds.mark_housekeeping, BEFORE)
    step("doctree-read", folds.fold_side_trips, BEFORE)
    step("doctree-read", folds.mark_exercises, BEFORE)
    step("viewcode-follow-imported", source_links.defining_module, AMONG)
    step("env-updated", questions.write_index, AMONG)

    # Write the PDF's LaTeX.
    step("doctree-resolved", back_matter.move_to_the_back, BEFORE)
    step("doctree-resolved", mends.unbox_side_trips, AMONG)
    step("doctree-resolved", mends.mend_for_print, AMONG)

    # Or write each page of the site.
    step("doctree-resolved", theme.bind_punctuation, AMONG)
    step("doctree-resolved", offer.offer, AMONG)
    step("doctree-resolved", run_links.add_links, AMONG)
    step("doctree-resolved", accessibility.number_repeated_ids, AFTER)
    step("html-page-context", accessibility.mend_roles, AMONG)
    step("html-page-context", look_ups.add_scripts, AMONG)
    step("html-page-context", theme.drop_thebe, AFTER)

    # Add what the site offers besides its pages.
    step("build-finished", slides.wait, BEFORE)
    step("build-finished", look_ups.write_look_ups, AMONG)
    step("build-finished", downloads.write_downloads, AMONG)
    step("build-finished", lite.write_notebooks, AMONG)

    step("build-finished", replacement.replace_site, LAST)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
