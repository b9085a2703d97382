// The bar above a notebook: the way back, Python's state, and the menu of the reader's work.
import { backUp, restore } from "./backup.js";
import { showEdition } from "./editions.js";
import { attempt, download, link, part } from "./notices.js";
import { saveAsPage } from "./printing.js";
import { connectRunning } from "./running.js";
import { keepSaved } from "./saving.js";
import { followKernel, followStart, showState, startWithFiles } from "./status.js";
import { exists, folderOf, isNotebook, nameOf, readJSON } from "./store.js";
import { upload, whenChosen } from "./uploads.js";

async function until(isSo) {
  while (!isSo()) await new Promise((go) => setTimeout(go, 100));
}

async function whyUnopened(path) {
  if (!path) return "This address names no notebook.";
  if (!(await exists(path).catch(() => false)))
    return `There is no notebook ${path} on the site or in this browser. A copy that you made is only in the browser where you made it.`;
  const content = await readJSON(path).catch((error) => error);
  if (!isNotebook(content))
    return `Could not open ${path} (${content?.message ?? "it is not a notebook"}).`;
}

// Jupyter follows the system's theme, but the book's pages have a switch of their own.
async function followTheme({ commands }) {
  const mode = localStorage.getItem("mode");
  for (const system of ["light", "dark"]) {
    const isDark = (["light", "dark"].includes(mode) ? mode : system) === "dark";
    const theme = isDark ? "JupyterLab Dark" : "JupyterLab Light";
    await commands.execute(`apputils:change-${system}-theme`, { theme });
  }
}

function connectMenu(panel) {
  const { context, model } = panel;
  const menu = part("work");
  menu.hidden = false;
  menu.ontoggle = () => (part("name").textContent = nameOf(context.path));
  menu.onkeydown = ({ key }) => {
    if (key !== "Escape") return;
    menu.open = false;
    menu.firstElementChild.focus();
  };
  const closeAfter = ({ target }) => {
    if (!target.closest("#book-work :is(summary, p)")) menu.open = false;
  };
  document.addEventListener("click", closeAfter, true);

  part("files").search = `folder=${encodeURIComponent(folderOf(context.path))}`;
  part("download").onclick = attempt("download the notebook", () =>
    download(nameOf(context.path), model.toString(), "application/x-ipynb+json"),
  );
  part("print").onclick = attempt("save the page", () => saveAsPage(panel));
  part("backup").onclick = attempt("download your work", () => backUp(panel));
  whenChosen(part("upload"), "upload the file", (file) => upload(panel, file));
  whenChosen(part("restore"), "restore your work", (file) => restore(panel, file));
}

followStart();
await until(() => window.jupyterapp);
const app = window.jupyterapp;
new ResizeObserver(() => app.shell.update()).observe(part("bar"));
app.restored.then(() => followTheme(app));
whyUnopened(new URLSearchParams(location.search).get("path")).then((cause) => {
  if (!cause) return;
  showState("failed", `${cause} `);
  part("status").append(link("See Your files", part("files").href));
});

await until(() => app.shell.currentWidget?.context?.isReady);
const panel = app.shell.currentWidget;
keepSaved(app, panel);
const started = attempt("give Python your files", () => startWithFiles(panel))();
followKernel(panel, started);
connectRunning(app, panel, started);
connectMenu(panel);
await attempt("look for a newer version of this notebook", () => showEdition(panel))();
