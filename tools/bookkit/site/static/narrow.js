// What a narrow screen needs.

// Mark whatever scrolls sideways, and whether it still goes on to the right, for book.css.
function markScrolling(region) {
  const boxes = ".pst-scrollable-table-container, pre, figure, div.math > mjx-container";
  for (const box of region.querySelectorAll(boxes)) {
    const mark = () => {
      const excess = box.scrollWidth - box.clientWidth;
      box.classList.toggle("scrolls", excess > 4);
      box.classList.toggle("goes-on", excess - box.scrollLeft > 4);
    };
    new ResizeObserver(() => requestAnimationFrame(mark)).observe(box);
    box.addEventListener("scroll", mark);
  }
}

addEventListener("load", async () => {
  await window.MathJax?.startup?.promise;
  markScrolling(document);
});

addEventListener("DOMContentLoaded", () => {
  // The theme leaves a drawer open over the place that was chosen in it.
  for (const drawer of document.querySelectorAll("dialog[id$='sidebar-modal']")) {
    drawer.addEventListener("click", (event) => event.target.closest("a") && drawer.close());
  }
});
