// Starts Python while the notebook is still loading, and then becomes the kernel's worker.
import { started } from "./python.js";

started().catch(() => {}); // the page has been told, and the kernel will be
const waiting = [];
self.onmessage = async (event) => {
  if (!event.data.kernel) return waiting.push(event);
  await import(event.data.kernel).catch((error) =>
    self.postMessage({
      book: { state: "failed", text: `Could not load ${event.data.kernel} (${error.message}).` },
    }),
  );
  self.onmessage = null;
  for (const { data } of waiting) self.dispatchEvent(new MessageEvent("message", { data }));
};
