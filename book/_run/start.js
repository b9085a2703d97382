// A classic script, since a page opened from disk may not load modules.
if (location.protocol === "file:") {
  document.getElementById("book-bar").hidden = true;
  document.getElementById("book-from-disk").hidden = false;
} else {
  // The kernel's worker has no other way to reach this page, and only this page.
  window.Worker = class extends Worker {
    constructor(...parameters) {
      super(...parameters);
      const pass = (detail) => window.dispatchEvent(new CustomEvent("book-python", { detail }));
      this.addEventListener("message", ({ data }) => data && pass(data));
      this.addEventListener("error", ({ message }) =>
        pass({ book: { state: "failed", text: `Could not start Python (${message ?? "its script did not load"}).` } }),
      );
    }
  };
  import("./bar.mjs");
}
