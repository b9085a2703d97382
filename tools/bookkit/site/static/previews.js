// Show what a link leads to beside it: on hover, on focus, or on a first tap.
(() => {
  const article = document.querySelector("article");
  const card = Object.assign(document.createElement("div"), { id: "preview", role: "tooltip" });
  const root = document.documentElement;
  let shown, timer, isTouch, typesetting;

  function place() {
    if (!shown) return;
    const link = shown.getBoundingClientRect();
    const [above, below] = [link.top, innerHeight - link.bottom];
    card.style.maxHeight = `${Math.max(above, below) - 16}px`;
    const isBelow = below >= Math.min(above, card.offsetHeight + 16);
    const left = Math.min(link.left, root.clientWidth - card.offsetWidth - 8);
    card.style.top = `${isBelow ? link.bottom + 6 : link.top - card.offsetHeight - 6}px`;
    card.style.left = `${Math.max(8, left)}px`;
  }

  // A page with no formulas of its own has no MathJax yet.
  const loadMathJax = () =>
    new Promise((onload) => {
      if (window.MathJax) return onload();
      const src = `${root.dataset.content_root}_static/mathjax/tex-chtml.js`;
      document.head.append(Object.assign(document.createElement("script"), { src, onload }));
    });

  async function typeset() {
    typesetting ??= loadMathJax().then(() => MathJax.startup.promise);
    await typesetting;
    await MathJax.typesetPromise([card]);
    markScrolling(card);
  }

  function show(link) {
    clearTimeout(timer);
    if (link === shown) return;
    hide();
    const template = document.createElement("template");
    template.innerHTML = `${linkPreviews[link.getAttribute("href")]}<a href="${link.hash}">Go there</a>`;
    for (const part of template.content.querySelectorAll("[href], [src]")) {
      const name = part.hasAttribute("src") ? "src" : "href";
      part.setAttribute(name, new URL(part.getAttribute(name), link.href));
    }
    card.replaceChildren(template.content);
    article.append(card);
    shown = link;
    link.setAttribute("aria-describedby", card.id);
    place();
    if (card.querySelector(".math")) typeset();
  }

  function hide() {
    clearTimeout(timer);
    shown?.removeAttribute("aria-describedby");
    shown = null;
    card.remove();
  }

  // The delays let a pointer cross a link in passing, and travel from a link to its card.
  const soon = (action) => (event) => {
    if (event.pointerType === "touch") return;
    clearTimeout(timer);
    timer = setTimeout(action, 250);
  };

  for (const link of article.querySelectorAll("a.internal:not(.admonition-title a)")) {
    if (!window.linkPreviews?.[link.getAttribute("href")]) continue;
    const open = () => show(link);
    link.removeAttribute("title"); // a citation's, which the card repeats
    link.addEventListener("pointerenter", soon(open));
    link.addEventListener("pointerleave", soon(hide));
    link.addEventListener("focus", () => link.matches(":focus-visible") && open());
    link.addEventListener("blur", () => isTouch || card.matches(":hover") || hide());
    link.addEventListener("click", (event) => {
      if (!isTouch || link === shown) return hide();
      event.preventDefault();
      open();
    });
  }
  card.addEventListener("pointerenter", () => clearTimeout(timer));
  card.addEventListener("pointerleave", soon(hide));
  card.addEventListener("click", (event) => event.target.closest("a") && setTimeout(hide));
  addEventListener("pointerdown", ({ pointerType, target }) => {
    isTouch = pointerType === "touch";
    if (!card.contains(target) && !shown?.contains(target)) hide();
  });
  addEventListener("keydown", ({ key }) => {
    isTouch = false;
    if (key === "Escape") hide();
  });
  addEventListener("scroll", place);
  new ResizeObserver(place).observe(card);
})();
