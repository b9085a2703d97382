// Python's state, as the bar shows it.
import { part, say } from "./notices.js";
import { watchWorkers } from "./workers.js";

const RETRY = "Check the connection and reload the page, or use the class pack.";
export const state = () => part("status").dataset.state;

// A failure stays in view until Python is restarted.
export function showState(next, text) {
  if (state() !== "failed")
    Object.assign(part("status"), { textContent: text }).dataset.state = next;
}

// Python sees the reader's files through a service worker, but only if JupyterLite had
// registered that before it made the kernel. One that lost this race would save no answer.
let lacksFiles = false;
export async function startWithFiles({ sessionContext: session }) {
  await session.ready;
  await session.session?.kernel?.info;
  if (lacksFiles && navigator.serviceWorker?.controller) await session.restartKernel();
}

function hear({ data }) {
  const { book, _logMessage: log, value } = data ?? {};
  if (book?.state === "without files") {
    lacksFiles = true;
    return;
  }
  if (book?.state === "missing")
    return say(`${book.text} Check the connection, and run the cell again.`);
  const advice = /wrong type/.test(book?.text) ? part("status").dataset.cure : RETRY;
  if (book)
    return showState(book.state, book.state === "failed" ? `${book.text} ${advice}` : book.text);
  if (/^Pyodide has (suffered|exited)/.test(log?.data)) {
    showState(
      "failed",
      "Python has stopped, most likely because the job was too large for the browser's memory. " +
        "Your edits are safe. Reload the page, and try a smaller case or use the class pack.",
    );
  } else if (value?.isError && state() === "loading") {
    const cause = value.value.message.trim().split("\n").pop();
    showState("failed", `Could not start Python (${cause}). ${RETRY}`);
  }
}

export function followStart() {
  watchWorkers(hear);

  window.addEventListener(
    "error",
    ({ target }) =>
      target.src &&
      target.tagName === "SCRIPT" &&
      showState("failed", `Could not load ${target.src}. ${RETRY}`),
    true,
  );
}

export function followKernel({ sessionContext: session, model }, started) {
  // Saved outputs make a notebook look as if it had run, though this Python is new.
  let isSetUp = false;
  session.iopubMessage.connect((_, { content: { code } }) => {
    if (isSetUp || !code) return;
    const first = [...model.cells].find(({ type }) => type === "code");
    isSetUp = code.trim() === first?.sharedModel.source.trim();
  });
  const update = async () => {
    await started;
    const kernel = session.session?.kernel;
    await kernel?.info;
    if (!kernel) return;
    if (kernel.status === "busy") showState("busy", "Running…");
    if (kernel.status === "idle")
      showState("ready", `Python is ready.${isSetUp ? "" : " Start with Run all."}`);
  };
  session.statusChanged.connect((_, status) => {
    if (status.endsWith("starting")) isSetUp = false;
    if (status === "restarting") {
      part("status").dataset.state = "loading";
      showState("loading", "Restarting Python…");
    }
    update();
  });
  update();
}
