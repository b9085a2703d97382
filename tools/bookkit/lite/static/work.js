// A reader's files, in JupyterLite's storage. Nothing here overwrites one without a copy.
const MOST_MEGABYTES = 50;

async function fromSite(path) {
  const response = await fetch(new URL(path, import.meta.url), { cache: "no-store" });
  if (!response.ok) throw new Error(`the site answered ${response.status}`);
  return response.json();
}

export const published = () => fromSite("notebooks.json");

export function isOutdated(panel, notebooks) {
  const current = notebooks[panel.context.path];
  return Boolean(current) && current.edition !== panel.model.getMetadata("book")?.edition;
}

export const nameOf = (path) => path.split("/").pop();
export const folderOf = (path) => path.replace(/\/?[^/]*$/, "");

async function unusedPath(contents, beside, name) {
  const folder = folderOf(beside);
  const taken = (await contents.get(folder, { content: true })).content.map((entry) => entry.name);
  let unused = name;
  for (let count = 2; taken.includes(unused); count++)
    unused = name.replace(/(\.[^.]*)?$/, `-${count}$1`);
  return folder ? `${folder}/${unused}` : unused;
}

async function keepCopy(contents, path, ending, content) {
  const kept = await unusedPath(
    contents,
    path,
    nameOf(path).replace(/\.ipynb$/, `-${ending}.ipynb`),
  );
  await contents.save(kept, { type: "notebook", format: "json", content });
  return kept;
}

// Returns where the reader's version now is. It is stored before theirs is replaced.
export async function takeNewEdition(app, panel) {
  const { path } = panel.context;
  const newer = await fromSite(`../files/${path}`);
  const kept = await keepCopy(app.serviceManager.contents, path, "mine", panel.model.toJSON());
  panel.model.fromJSON(newer);
  await panel.context.save();
  return kept;
}

const typedIn = ({ cells }) =>
  JSON.stringify(cells.map(({ source }) => [source].flat().join("")).filter(Boolean));

// Jupyter would ask whether to overwrite another tab's work, in a box that a typed space
// answers with yes. It has no setting to keep both, so this replaces its check.
export function keepOtherTabsWork(app, { context, model }, tellKept) {
  const { contents } = app.serviceManager;
  let lastSaved = typedIn(model.toJSON());
  async function save(file) {
    const typed = typedIn(file.content);
    const stored = await contents.get(context.path, { content: true }).catch(() => null);
    if (stored && ![lastSaved, typed].includes(typedIn(stored.content))) {
      if (typed === lastSaved) return stored; // new outputs alone never displace edits
      tellKept(await keepCopy(contents, context.path, "other-tab", stored.content));
    }
    const saved = await contents.save(context.path, file);
    lastSaved = typed;
    return saved;
  }
  let saving = Promise.resolve();
  context._maybeSave = (file) => (saving = saving.catch(() => {}).then(() => save(file)));
}

export function whenOpenElsewhere({ context }, tell) {
  const tabs = new BroadcastChannel(new URL(context.path, import.meta.url));
  tabs.onmessage = ({ data }) => (data === "opened" ? tabs.postMessage("open here too") : tell());
  tabs.postMessage("opened");
}

const base64 = (file) =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.replace(/^data:.*?(,|$)/, ""));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });

// Puts the file beside the notebook, byte for byte, and returns what to tell the reader.
export async function upload(app, panel, file) {
  if (file.size > MOST_MEGABYTES * 1e6)
    throw new Error(`${file.name} is over the limit of ${MOST_MEGABYTES} MB.`);
  const { contents } = app.serviceManager;
  const path = await unusedPath(contents, panel.context.path, file.name);
  const [name, content] = [nameOf(path), await base64(file)];
  await contents.save(path, { type: "file", format: "base64", name, content });
  const renamed = name === file.name ? "" : `There is already a file named ${file.name}. `;
  const told = `${renamed}Your file is now "${name}", beside this notebook. It stays in this browser.`;
  if (navigator.serviceWorker?.controller) return told;
  // Without a service worker, as on plain HTTP, Python has a disk of its own.
  await panel.sessionContext.ready;
  const code = `__import__("pathlib").Path(${JSON.stringify(name)}).write_bytes(__import__("base64").b64decode("${content}"))`;
  await panel.sessionContext.session.kernel.requestExecute({ code, silent: true }).done;
  return `${told} On this connection Python forgets it at a reload or restart, so upload it again then.`;
}
