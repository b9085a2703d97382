// Hints, solutions and side trips fold one by one. Housekeeping code has one switch for all.

// Unlike other ways of hiding, this one lets the browser's Find look inside.
function conceal(element, isHidden) {
  if (!isHidden) element.removeAttribute("hidden");
  else element.setAttribute("hidden", "onbeforematch" in element ? "until-found" : "");
}

function showCode(cell, isShown) {
  cell.classList.toggle("shown", isShown);
  conceal(cell.querySelector(".cell_input"), !isShown);
}

// Open whatever hides an element.
function unfold(element) {
  for (let part = element; part; part = part.parentElement) {
    if (part.matches(".housekeeping > .cell_input")) showCode(part.parentElement, true);
    if (part.matches(".toggle-hidden > .admonition-title ~ *")) {
      conceal(part, false);
      part.parentElement.querySelector(".toggle-button").click();
    }
  }
}

addEventListener("beforematch", (event) => unfold(event.target));

addEventListener("DOMContentLoaded", () => {
  // The theme lets Tab reach code that scrolls, but measures it only on a resize.
  const remeasure = () => dispatchEvent(new Event("resize"));

  for (const button of document.querySelectorAll(".admonition-title > .toggle-button")) {
    const title = button.parentElement;
    const box = title.parentElement;
    button.setAttribute("aria-label", title.textContent.trim()); // else all have one name
    const follow = () => {
      for (const part of box.querySelectorAll(":scope > .admonition-title ~ *")) {
        conceal(part, box.classList.contains("toggle-hidden"));
      }
      remeasure();
    };
    new MutationObserver(follow).observe(box, { attributeFilter: ["class"] });
    follow();
  }

  const KEY = "asrs-show-all-code";
  const control = document.querySelector(".code-switch input");
  if (!control) return;
  function turn(isOn) {
    control.checked = isOn;
    for (const cell of document.querySelectorAll(".housekeeping")) showCode(cell, isOn);
    remeasure();
  }
  control.addEventListener("change", () => {
    // Keep the reader's line where it is.
    const top = (element) => element?.getBoundingClientRect().top ?? 0;
    const line = [...document.querySelectorAll("article section > p")].find((p) => top(p) > 0);
    const before = top(line);
    turn(control.checked);
    scrollBy({ top: top(line) - before, behavior: "instant" });
    localStorage.setItem(KEY, control.checked);
  });
  const recall = () => turn(localStorage.getItem(KEY) === "true");
  addEventListener("pageshow", (event) => event.persisted && recall());
  addEventListener("storage", (event) => event.key === KEY && recall());
  recall();
});
