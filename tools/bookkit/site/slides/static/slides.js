// A deck's routes and printed forms. This runs before reveal.js reads the slides.
{
  const query = new URLSearchParams(location.search);
  const slides = [...document.querySelectorAll("section[data-timing]")];
  const minutes = (some) => some.reduce((sum, slide) => sum + slide.dataset.timing / 60, 0);

  // ?minutes=50 and ?minutes=60 leave slides out. Anything else shows them all.
  const routes = new Map([
    ["50", slides.filter((slide) => !slide.dataset.optional)],
    ["60", slides.filter((slide) => slide.dataset.optional !== "extra")],
  ]);
  const chosen = routes.has(query.get("minutes")) ? query.get("minutes") : null;
  const route = routes.get(chosen) ?? slides;
  for (const slide of slides) if (!route.includes(slide)) slide.parentNode.remove();

  let clock = 0;
  for (const slide of route.slice(1)) {
    const [start, heading] = [clock, document.createElement("b")];
    const mark = { optional: ", not in the 50-minute route", extra: ", optional" };
    clock += minutes([slide]);
    heading.textContent = `Minutes ${start} to ${clock}${mark[slide.dataset.optional] ?? ""}. `;
    slide.querySelector("aside.notes").prepend(heading);
  }

  const link = (text, search, isCurrent = false) => {
    const anchor = Object.assign(document.createElement("a"), { textContent: text });
    anchor.href = location.pathname.split("/").pop() + search;
    if (isCurrent) anchor.setAttribute("aria-current", "page");
    return anchor;
  };
  const paper = `?${chosen ? `minutes=${chosen}&` : ""}print-pdf`;
  // Following a link inside the speaker's view would leave the audience behind.
  if (slides.length && !query.has("receiver")) {
    slides[0]
      .appendChild(document.createElement("nav"))
      .append(
        ...[...routes.keys()].map((n) => link(`${n} minutes`, `?minutes=${n}`, n === chosen)),
        link(`All slides, ${minutes(slides)} minutes`, "", !chosen),
        link("Print", paper),
        link("Print with notes", `${paper}&showNotes=true`),
      );
  }

  // On paper, slides.css alone lays out the slides, with or without ?print-pdf.
  document.querySelector("link[href*='reveal.css']").media = "screen";
  const hasNotes = query.has("showNotes") && query.get("showNotes") !== "false";
  document.documentElement.classList.toggle("with-notes", hasNotes);
}
