// A script makes the boxes' folding buttons, all with one name. Give each its box's title.
addEventListener("DOMContentLoaded", () => {
  for (const button of document.querySelectorAll(".admonition-title > .toggle-button")) {
    button.setAttribute("aria-label", button.parentElement.textContent.trim());
  }
  // The theme lets Tab reach code that scrolls, but measures it only on a resize.
  const remeasure = () => dispatchEvent(new Event("resize"));
  document.addEventListener("toggle", remeasure, true);
});
