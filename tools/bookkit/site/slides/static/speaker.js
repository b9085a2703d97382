// Keeps the speaker's view on the class's deck, route and figures. The view holds two more
// copies of the deck, in frames. They report to the class's window, which tells them both.
addEventListener("DOMContentLoaded", () => {
  const figures = [...document.querySelectorAll(".explorer, .live-figure")];
  const controls = (figure) => [...figure.querySelectorAll("input, select")];
  const audience = /receiver/.test(location.search) ? parent.opener : null;
  const address = location.pathname + location.search;
  let speaker = null;

  const report = (k, { except, isTick } = {}) => {
    const state = figures[k].state ?? controls(figures[k]).map((control) => control.value);
    const frames = Array.from({ length: speaker?.length ?? 0 }, (_, n) => speaker[n]);
    for (const other of audience ? [audience] : frames) {
      if (other !== except) other.postMessage({ k, state, isTick }, "*");
    }
  };
  const follow = (figure, { state, isTick }) => {
    if (isTick && !figure.state.playing) return; // it was sent before the speaker's Pause
    if (figure.state) figure.state = state;
    for (const [n, control] of controls(figure).entries()) control.value = state[n];
    figure.dispatchEvent(new Event("input"));
  };
  for (const [k, figure] of figures.entries()) {
    figure.addEventListener("statechange", () => report(k));
    for (const control of controls(figure)) control.addEventListener("input", () => report(k));
  }

  // reveal.js would reconnect to a view of another deck or route, so start that view afresh.
  const restart = (view) => {
    view.location = "about:blank";
    const waiting = setInterval(() => {
      try {
        if (view.document.querySelector("iframe")) return;
      } catch {
        return; // on disk, the old view is of another origin
      }
      clearInterval(waiting);
      Reveal.getPlugin("notes").open();
    }, 100);
  };

  const receive = (event) => {
    const { source, data } = event;
    if (audience ? source !== audience : source?.top?.opener !== window) return;
    if (data.state) follow(figures[data.k], data);
    if (audience) return;
    // A window's name outlasts its page. Ours is the address that the view shows.
    const isNew = speaker !== source.top;
    const isHeartbeat = `${data}`.includes('"heartbeat"');
    speaker = source.top;
    if (data.isReady) window.name = address;
    if (isHeartbeat && window.name !== address) {
      event.stopImmediatePropagation();
      if (isNew && !address.includes("print-pdf")) restart(speaker);
      return;
    }
    for (const [k, figure] of figures.entries()) {
      if (k === data.k) report(k, { except: source });
      else if (isNew || data.isReady) report(k);
      else if (isHeartbeat && figure.state?.playing) report(k, { isTick: true });
    }
  };
  addEventListener("message", receive, { capture: true });
  audience?.postMessage({ isReady: true }, "*");
});
