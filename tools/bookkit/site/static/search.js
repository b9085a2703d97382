// Sphinx's search knows only words, and only pages. Teach it numbers, and places in a page.
(() => {
  // A page opened from disk may not fetch other pages, so search lists only their titles.
  if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;

  const NUMBER = /\d+(?:\.\d+)*/g;
  const SHORT = { thm: "theorem", eqn: "equation", solution: "exercise", hint: "exercise" };
  const FILLERS = ["the", "to", "of", "in", "for", "our", "s"];
  const wordsOf = (text) => text.toLowerCase().match(/[a-z]+/g) ?? [];
  const chapterOf = ({ page }) =>
    numberedPlaces.find((place) => place.page === page && place.label.startsWith("Chapter"));

  function placesFor(query) {
    // Equations start again from (1) in each chapter, so a query may name the chapter too.
    const [within, chapter] = query.match(/\bch[a-z.]*\s*(\d+)/i) ?? [];
    if (within && /\d/.test(query.replace(within, ""))) {
      const isWithin = (place) => chapterOf(place)?.label === `Chapter ${chapter}`;
      return placesFor(query.replace(within, "")).filter(isWithin);
    }
    const [number, ...others] = query.match(NUMBER) ?? [];
    if (!number || others.length) return [];
    const words = wordsOf(query).filter((word) => !FILLERS.includes(word));
    if (query.includes(`(${number})`)) words.push("equation");
    return numberedPlaces.filter(({ label }) => {
      const [own] = label.match(NUMBER) ?? [];
      // The paper's (4.10.4) is one line of its (4.10).
      const isPart = /\(\d+\.\d+\)/.test(label) && number.startsWith(`${own}.`);
      const names = (word) => wordsOf(label).some((part) => part.startsWith(SHORT[word] ?? word));
      return (number === own || isPart) && words.every(names);
    });
  }

  const searchWords = Search._performSearch;
  Search._performSearch = (query, ...terms) => {
    const { docnames, titles } = Search._index;
    const results = placesFor(query).map(({ label, page, anchor }) => {
      const chapter = docnames.indexOf(page);
      return [page, label, `#${anchor}`, `in ${titles[chapter]}`, 0];
    });
    // The paper's come first, then ours by chapter. Sphinx shows the list from its end.
    const rank = ([, label, , where]) => `${label.includes("paper") ? 0 : 1} ${where}`;
    results.sort((a, b) => rank(b).localeCompare(rank(a), "en", { numeric: true }));
    return results.length ? results : searchWords(query, ...terms);
  };

  // Tell the page what was sought, for hits.js.
  const list = document.getElementById("search-results");
  const find = new URLSearchParams(location.search).get("q");
  new MutationObserver(() => {
    for (const link of list.querySelectorAll("li > a")) {
      if (!link.hash) link.search = new URLSearchParams({ find });
    }
  }).observe(list, { childList: true, subtree: true });
})();
