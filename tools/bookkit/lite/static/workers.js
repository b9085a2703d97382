// The kernel runs in a worker that JupyterLite makes, and offers no way to listen to it
// or to start it sooner. So this page has a Worker of its own.
export function watchWorkers(hear) {
  let early;
  function construct(Stock, [address, options]) {
    if (early && `${address}`.includes("/comlink.worker.")) {
      const worker = early;
      early = null; // a restart makes a worker in the usual way
      worker.postMessage({ kernel: `${address}` });
      return worker;
    }
    const worker = new Stock(address, options);
    worker.addEventListener("message", hear);
    // Once it has spoken, the worker tells its own failures. WebKit reports harmless ones.
    worker.addEventListener("message", () => (worker.onerror = null), { once: true });
    worker.onerror = ({ message = "its script did not load" }) =>
      hear({ data: { book: { state: "failed", text: `Could not start Python (${message}).` } } });
    return worker;
  }
  window.Worker = new Proxy(Worker, { construct });
  // An isolated page gets another kind of worker.
  if (!crossOriginIsolated)
    early = new Worker(new URL("early.js", import.meta.url), { type: "module" });
}
