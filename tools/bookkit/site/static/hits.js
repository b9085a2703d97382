// Bring a reader who comes by a link or from search to the very place, with its folds open.
addEventListener("DOMContentLoaded", () => {
  const WORD = /[\p{L}\p{N}]+/gu;
  const article = document.querySelector("article") ?? document.body;
  const linked = () => article.querySelector(":target");

  // Mark the words as search matched them, by their stems. Return the best passage's first.
  function mark(query) {
    const stem = (word) => new Stemmer().stemWord(word.toLowerCase());
    const words = query.toLowerCase().match(WORD) ?? [];
    const stems = words.filter((word) => !stopwords.includes(word)).map(stem);
    const walker = document.createTreeWalker(article, NodeFilter.SHOW_TEXT);
    const texts = [];
    while (walker.nextNode()) texts.push(walker.currentNode);
    const passages = new Map();
    for (const text of texts) {
      const passage = text.parentElement.closest("p, pre, li, dt, legend, h1, h2, h3, h4");
      if (!passage || text.parentElement.closest(".math, script, style, .check-label")) continue;
      for (const { 0: word, index } of [...text.data.matchAll(WORD)].reverse()) {
        const own = stem(word);
        const found = stems.find((s) => own === s || (s.length > 3 && own.startsWith(s)));
        if (!found) continue;
        const span = Object.assign(document.createElement("span"), { className: "highlighted" });
        text.splitText(index).splitText(word.length);
        text.after(span);
        span.append(span.nextSibling);
        passages.set(passage, (passages.get(passage) ?? new Set()).add(found));
      }
    }
    // The whole phrase is best, then the most words, and then prose before code.
    const phrase = words.join(" ");
    const score = (passage) =>
      passage.textContent.toLowerCase().match(WORD).join(" ").includes(phrase) * 2 +
      passages.get(passage).size * 2 +
      !passage.matches("pre");
    const [best] = [...passages.keys()].sort((a, b) => score(b) - score(a));
    return best?.querySelector(".highlighted");
  }

  addEventListener("hashchange", () => unfold(linked()));
  const query = new URLSearchParams(location.search).get("find");
  const place = query ? mark(query) : linked();
  unfold(place);

  // Pictures and formulas move the place as they arrive. Back and reload keep their own.
  let isWanted = place && performance.getEntriesByType("navigation")[0]?.type === "navigate";
  for (const type of ["wheel", "pointerdown", "keydown"]) {
    addEventListener(type, () => (isWanted = false), { once: true, passive: true });
  }
  addEventListener("load", async () => {
    await window.MathJax?.startup?.promise;
    if (isWanted) place.scrollIntoView({ behavior: "instant", block: query ? "center" : "start" });
  });
});
