// A reader's files, in JupyterLite's storage, and the site's notebooks behind them.
export const nameOf = (path) => path.split("/").pop();
export const folderOf = (path) => path.replace(/\/?[^/]*$/, "");
export const withEnding = (path, ending) => path.replace(/(\.[^./]*)?$/, `-${ending}$1`);
export const contents = () => window.jupyterapp.serviceManager.contents;

export async function fromSite(path) {
  const response = await fetch(new URL(path, import.meta.url), { cache: "no-store" });
  if (!response.ok) throw new Error(`the site answered ${response.status}`);
  return response.json();
}

export const list = async (folder) => (await contents().get(folder, { content: true })).content;

// Returns when the file was last saved, or false if there is none.
export const savedAt = (path) =>
  contents()
    .get(path)
    .then(
      (file) => file.last_modified,
      (error) => error.response?.status !== 404 && Promise.reject(error),
    );

export const exists = async (path) => (await savedAt(path)) !== false;

// An upload may have been stored as a plain file, so the format must be asked for.
export const readJSON = async (path) =>
  (await contents().get(path, { content: true, format: "json" })).content;

export const isNotebook = (content) =>
  content?.nbformat >= 4 && Boolean(content.metadata) && Array.isArray(content.cells);

export const asNotebook = (content) => ({ type: "notebook", format: "json", content });

export const typedIn = ({ cells }) =>
  JSON.stringify(cells.map(({ source }) => [source].flat().join("")).filter(Boolean));

// Stores the file at this path or, if that is taken, under a number. Returns where.
export async function saveAsNew(path, { type, format, content }) {
  let unused = path;
  for (let count = 2; await exists(unused); count++) unused = withEnding(path, count);
  await contents().save(unused, { type, format, content });
  return unused;
}
