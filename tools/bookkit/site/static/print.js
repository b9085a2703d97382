// Paper is white, whatever the theme on the screen.
(() => {
  const page = document.documentElement.dataset;
  const restore = () => {
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    page.theme = page.mode === "auto" ? system : page.mode;
  };
  const lighten = () => (page.theme = "light");
  addEventListener("beforeprint", lighten);
  addEventListener("afterprint", restore);
  matchMedia("print").addEventListener("change", ({ matches }) => (matches ? lighten : restore)());
})();
