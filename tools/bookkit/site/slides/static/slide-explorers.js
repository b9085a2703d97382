// Explorers on slides: first and printed settings, keys, and the speaker's view.
addEventListener("DOMContentLoaded", () => {
  const explorers = [...document.querySelectorAll(".explorer")];
  const controlsOf = (explorer) => [...explorer.querySelectorAll("input, select")];
  const positions = (explorer) => controlsOf(explorer).map((control) => control.value);

  let isFollowing = false;
  const move = (explorer, values) => {
    isFollowing = true;
    controlsOf(explorer).forEach((control, k) => {
      if (control.value === values[k]) return;
      control.value = values[k];
      control.dispatchEvent(new Event("input", { bubbles: true }));
    });
    isFollowing = false;
  };

  // Settings are given by the labels of the controls, as in {"step": 0}.
  const choose = (explorer, settings) => {
    const values = positions(explorer);
    for (const [label, value] of Object.entries(JSON.parse(settings))) {
      const control = explorer.querySelector(`[aria-label="${label}"]`);
      const choices = control.options
        ? [...control.options].map((option) => option.text)
        : JSON.parse(control.dataset.choices);
      if (!choices.includes(`${value}`)) throw Error(`${label} cannot be ${value}`);
      values[controlsOf(explorer).indexOf(control)] = `${choices.indexOf(`${value}`)}`;
    }
    move(explorer, values);
  };

  // A printer does not wait for a new picture, so the printed one is made now.
  for (const explorer of explorers) {
    const { start, printed } = explorer.parentNode.dataset;
    if (printed) {
      const first = positions(explorer);
      choose(explorer, printed);
      const still = explorer.cloneNode(true);
      still.querySelectorAll("script, button").forEach((part) => part.remove());
      still.classList.add("printed");
      explorer.after(still);
      move(explorer, first);
    }
    if (start) choose(explorer, start);
  }

  // A control keeps only the keys that work it. Space and the rest go to the deck.
  for (const explorer of explorers) {
    explorer.addEventListener("keydown", (event) => {
      const isKept = /^(Arrow.*|Home|End|Enter|Tab|Shift|Alt)$/.test(event.key);
      if (!isKept) event.target.blur();
      if (isKept || event.key === "Escape") event.stopPropagation();
    });
  }
  Reveal.on("slidechanged", () => document.activeElement.closest(".explorer :focus")?.blur());

  // The speaker's view holds two more copies of the deck, in frames. They report to the
  // audience's window, which tells them both. Messages work from disk too.
  const audience = /receiver/.test(location.search) ? parent.opener : null;
  let speaker = null;
  const report = (except = null) => {
    const frames = Array.from({ length: speaker?.length ?? 0 }, (_, k) => speaker[k]);
    for (const other of audience ? [audience] : frames) {
      if (other !== except) other.postMessage({ explorers: explorers.map(positions) }, "*");
    }
  };
  addEventListener("message", ({ source, data }) => {
    const isOurs = audience ? source === audience : source?.top?.opener === window;
    if (!isOurs) return;
    // After a reload of the audience's window, the view's next heartbeat finds it again.
    const isNew = !audience && speaker !== source.top;
    if (isNew) speaker = source.top;
    data?.explorers?.forEach((values, k) => move(explorers[k], values));
    if (!audience && (isNew || data?.explorers || data?.isReady)) {
      report(data?.explorers && source);
    }
  });
  for (const explorer of explorers) {
    for (const type of ["input", "change"]) {
      explorer.addEventListener(type, () => isFollowing || report());
    }
  }
  audience?.postMessage({ isReady: true }, "*");
});
