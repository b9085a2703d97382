// The kernel runs in a worker that JupyterLite makes, and offers no way to listen to it
// or to start it sooner. So this page has a Worker of its own.
export function watchWorkers(hear) {
  let early;
  window.Worker = class extends Worker {
    constructor(address, options) {
      if (early && `${address}`.includes("/comlink.worker.")) {
        const worker = early;
        early = null; // a restart makes a worker in the usual way
        worker.postMessage({ kernel: `${address}` });
        return worker;
      }
      super(address, options);
      this.addEventListener("message", hear);
      this.addEventListener("error", ({ message = "its script did not load" }) =>
        hear({ data: { book: { state: "failed", text: `Could not start Python (${message}).` } } }),
      );
    }
  };
  // An isolated page gets another kind of worker.
  if (!crossOriginIsolated)
    early = new Worker(new URL("early.js", import.meta.url), { type: "module" });
}
