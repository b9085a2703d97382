// Keeps the speaker's view on the class's deck, route and figures. The view holds two more
// copies of the deck, in frames. They report to the class's window, which tells them both.
addEventListener("DOMContentLoaded", () => {
  const figures = [...document.querySelectorAll(".explorer, .live-figure")];
  const controls = (figure) => [...figure.querySelectorAll("input")];
  const audience = /receiver/.test(location.search) ? parent.opener : null;
  const address = location.pathname + location.search.split(/[?&]receiver/)[0];
  let speaker = null;

  const framesOf = (view) => Array.from({ length: view?.length ?? 0 }, (_, n) => view[n]);
  const report = (k, { except, isTick } = {}) => {
    const state = figures[k].state ?? controls(figures[k]).map((control) => control.value);
    for (const other of audience ? [audience] : framesOf(speaker)) {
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

  // reveal.js would reconnect to a view of another deck or route, with its slides and its
  // timings. A browser may let us open a new view only at the next key or click.
  const replace = (view) => {
    if (view.closed || address.includes("print-pdf")) return;
    view.close();
    const waiting = new AbortController();
    const open = () => {
      try {
        Reveal.getPlugin("notes").open();
        waiting.abort();
      } catch {} // the window was refused
    };
    for (const type of ["keydown", "click"]) {
      addEventListener(type, open, { capture: true, signal: waiting.signal });
    }
    open();
  };

  const introduce = () => audience.postMessage({ address }, "*");
  const asFrame = ({ source, data }) => {
    if (source !== audience) return;
    if (data.state) follow(figures[data.k], data);
    if (data.asksAddress) introduce();
  };
  const asAudience = (event) => {
    const { source, data } = event;
    const view = source?.top;
    if (view?.opener !== window) return;
    if (data.address === address) speaker = view;
    else if (data.address) replace(view);
    const isHeartbeat = `${data}`.includes('"heartbeat"');
    if (view !== speaker) {
      if (!isHeartbeat) return;
      event.stopImmediatePropagation();
      for (const frame of framesOf(view)) frame.postMessage({ asksAddress: true }, "*");
      return;
    }
    if (data.state) follow(figures[data.k], data);
    for (const [k, figure] of figures.entries()) {
      if (k === data.k) report(k, { except: source });
      else if (data.address) report(k);
      else if (isHeartbeat && figure.state?.playing) report(k, { isTick: true });
    }
  };
  addEventListener("message", audience ? asFrame : asAudience, { capture: true });
  if (audience) introduce();
});
