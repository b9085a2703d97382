// Live figures and explorers on slides: their layout, their keys and their printed state.
addEventListener("DOMContentLoaded", () => {
  for (const figure of document.querySelectorAll(".live-figure")) {
    const sheet = { rel: "stylesheet", href: "_static/live-slides.css" };
    figure.shadowRoot.lastChild.before(Object.assign(document.createElement("link"), sheet));
    figure.shadowRoot.lastChild.classList.add(`${figure.localName.split("-")[1]}-slide`);
    // The drawing has only a column of the figure, and a hidden slide cannot be measured.
    const value = Number(getComputedStyle(figure).getPropertyValue("--drawing"));
    Object.defineProperty(figure, "clientWidth", { value });
    figure.draw();

    const opening = figure.state;
    let onScreen = opening;
    const print = () => {
      onScreen = figure.state;
      figure.state = { ...opening, ...JSON.parse(figure.parentNode.dataset.printed) };
    };
    addEventListener("beforeprint", print);
    addEventListener("afterprint", () => Object.assign(figure, { state: onScreen }));
    if (location.search.includes("print-pdf")) print();
  }

  // A control keeps only the keys that work it. After a click, Space still goes on.
  for (const figure of document.querySelectorAll(".explorer, .live-figure")) {
    figure.addEventListener("keydown", (event) => {
      const isKept = /^(Arrow.*|Home|End|Enter|Tab|Shift|Alt)$/.test(event.key);
      if (!isKept) event.target.blur();
      if (isKept || event.key === "Escape") event.stopPropagation();
    });
    figure.addEventListener("click", (event) => {
      if (event.detail && event.composedPath()[0].closest("button")) figure.blur();
    });
  }
  Reveal.on("slidechanged", () => document.activeElement.closest("figure :focus")?.blur());
});
