// The bar above a notebook: the way back, Python's state, and the reader's files.
import {
  folderOf,
  isOutdated,
  keepOtherTabsWork,
  nameOf,
  published,
  takeNewEdition,
  upload,
  whenOpenElsewhere,
} from "./work.js";
import { watchWorkers } from "./workers.js";

const part = (name) => document.getElementById(`book-${name}`);
const notebookAt = (path) => `index.html?path=${encodeURIComponent(path)}`;
const RETRY = "Check the connection and reload the page, or use the class pack.";

function showState(state, text) {
  Object.assign(part("status"), { textContent: text }).dataset.state = state;
}

function say(...parts) {
  const close = Object.assign(document.createElement("button"), {
    type: "button",
    textContent: "Close",
  });
  close.onclick = () => (part("message").hidden = true);
  part("message").replaceChildren(...parts, close);
  part("message").hidden = false;
}

const linkTo = (path) =>
  Object.assign(document.createElement("a"), {
    href: notebookAt(path),
    target: "_blank",
    textContent: nameOf(path),
  });

// A failure says what was being done, and never passes in silence.
const attempt = (what, action) => async () => {
  try {
    await action();
  } catch (error) {
    say(`Could not ${what}: ${error.message ?? error}`);
  }
};

function hear({ data }) {
  const { book, _logMessage: log, value } = data ?? {};
  if (book?.state === "missing")
    return say(`${book.text} Check the connection, and run the cell again.`);
  if (book)
    return showState(book.state, book.state === "failed" ? `${book.text} ${RETRY}` : book.text);
  if (/^Pyodide has (suffered|exited)/.test(log?.data)) {
    showState(
      "failed",
      "Python has stopped, most likely because the job was too large for the browser's memory. " +
        "Your edits are safe. Reload the page, and try a smaller case or use the class pack.",
    );
  } else if (value?.isError && part("status").dataset.state === "loading") {
    const cause = value.value.message.trim().split("\n").pop();
    showState("failed", `Could not start Python (${cause}). ${RETRY}`);
  }
}

watchWorkers(hear);

window.addEventListener(
  "error",
  ({ target }) =>
    target.src &&
    target.tagName === "SCRIPT" &&
    showState("failed", `Could not load ${target.src}. ${RETRY}`),
  true,
);

async function openNotebook() {
  while (!window.jupyterapp?.shell.currentWidget?.context)
    await new Promise((go) => setTimeout(go, 100));
  const panel = window.jupyterapp.shell.currentWidget;
  await panel.context.ready;
  return [window.jupyterapp, panel];
}

function followKernel({ sessionContext: session, model }) {
  // Saved outputs make a notebook look as if it had run, though this Python is new.
  let isSetUp = false;
  session.iopubMessage.connect((_, { content: { code } }) => {
    if (isSetUp || !code) return;
    const first = [...model.cells].find(({ type }) => type === "code");
    isSetUp = code.trim() === first?.sharedModel.source.trim();
  });
  const update = async () => {
    const kernel = session.session?.kernel;
    await kernel?.info;
    if (!kernel || part("status").dataset.state === "failed") return;
    if (kernel.status === "busy") showState("busy", "Running…");
    if (kernel.status === "idle")
      showState("ready", `Python is ready.${isSetUp ? "" : " Start with Run all."}`);
  };
  session.statusChanged.connect((_, status) => {
    if (status.endsWith("starting")) isSetUp = false;
    update();
  });
  update();
}

// Cells grow as they are typeset or run, so follow this one until the reader moves.
const follow = new ResizeObserver(() => followed.node.scrollIntoView());
let followed;
for (const event of ["wheel", "pointerdown", "keydown"]) {
  window.addEventListener(event, stopFollowing, { capture: true, passive: true });
}

function stopFollowing({ target }) {
  if (target.closest?.("#book-bar")) return;
  follow.disconnect();
  followed = null;
}

function keepInView(notebook, cell) {
  followed = cell;
  follow.disconnect();
  follow.observe(cell.node); // Jupyter may not have drawn it yet
  follow.observe(notebook.node.querySelector(".jp-WindowedPanel-viewport"));
}

function showExercise(notebook) {
  const heading = `### Exercise ${new URLSearchParams(location.search).get("exercise")} `;
  const cells = [...notebook.model.cells];
  const index = cells.findIndex((cell) =>
    cell.sharedModel.source.replace("\n", " ").startsWith(heading),
  );
  if (index < 0) return;
  notebook.activeCellIndex = index;
  keepInView(notebook, notebook.widgets[index]);
}

async function runAll(app, { content: notebook, sessionContext }) {
  await sessionContext.ready;
  const index = notebook.activeCellIndex;
  const { top } = notebook.node.getBoundingClientRect();
  const first =
    followed ?? notebook.widgets.find(({ node }) => node.getBoundingClientRect().bottom > top + 20);
  const run = app.commands.execute("notebook:run-all-cells");
  notebook.activeCellIndex = index; // Jupyter would leave the reader at the last cell
  if (first) keepInView(notebook, first);
  await run.catch(() => {}); // a failed cell shows its own error
  const hasError = ({ model }) =>
    model.outputs?.toJSON().some((output) => output.output_type === "error");
  const failed = notebook.widgets.find(hasError);
  if (failed) keepInView(notebook, failed);
}

// A reload starts a new Python, so saved controls would show as errors.
function retireWidgets(notebook) {
  const data = { "text/plain": "Run all, to bring back the controls here." };
  for (const { outputs } of notebook.model.cells) {
    for (let index = 0; index < (outputs?.length ?? 0); index++) {
      if ("application/vnd.jupyter.widget-view+json" in outputs.get(index).data) {
        outputs.set(index, { output_type: "display_data", data, metadata: {} });
      }
    }
  }
}

async function showEdition(app, panel) {
  const { path } = panel.context;
  const notebooks = await published();
  const ours = notebooks[path] ?? notebooks[panel.model.getMetadata("book")?.path];
  if (!ours) return;
  Object.assign(part("back"), {
    href: `../../${ours.page}`,
    textContent: `← Back to ${ours.title}`,
  });
  if (ours.other) {
    const textContent = ours.other.startsWith("solutions/")
      ? "With solutions"
      : "Without solutions";
    Object.assign(part("other"), { href: notebookAt(ours.other), textContent, hidden: false });
  }
  part("newer").hidden = !isOutdated(panel, notebooks);
  part("update").onclick = attempt("get the new version, so yours is unchanged", async () => {
    part("newer").hidden = true;
    const kept = await takeNewEdition(app, panel).catch((error) => {
      part("newer").hidden = false;
      throw error;
    });
    say("This is the new version. Yours is kept as ", linkTo(kept));
  });
}

const [app, panel] = await openNotebook();
new ResizeObserver(() => app.shell.update()).observe(part("bar"));
keepOtherTabsWork(app, panel, (kept) =>
  say("Another tab changed this notebook. Its version is kept as ", linkTo(kept)),
);
whenOpenElsewhere(panel, () =>
  say("This notebook is open in another tab too. Edit it in one, or you will have two versions."),
);
retireWidgets(panel.content);
followKernel(panel);
panel.revealed.then(() => showExercise(panel.content));
panel.context.saveState.connect((_, state) => {
  if (state === "failed") say("This browser did not save your work. Download it now.");
});

part("files").search = `folder=${encodeURIComponent(folderOf(panel.context.path))}`;
part("run").onclick = () => runAll(app, panel);
part("download").onclick = attempt("download the notebook", () => {
  const file = new Blob([panel.model.toString()], { type: "application/x-ipynb+json" });
  const link = document.createElement("a");
  Object.assign(link, {
    href: URL.createObjectURL(file),
    download: nameOf(panel.context.path),
  }).click();
});
part("upload").onclick = () => part("file").click();
part("file").onchange = attempt("upload the file", async () => {
  const [file] = part("file").files;
  if (file) say(await upload(app, panel, file).finally(() => (part("file").value = "")));
});
for (const name of ["run", "download", "upload"]) part(name).disabled = false;
await attempt("look for a newer version of this notebook", () => showEdition(app, panel))();
