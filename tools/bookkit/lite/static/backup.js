// All of a reader's work as one file. Readers hold such files, so every later release must open
//   {"book": "which-slots-are-full", "version": 1, "answers": {ID: RECORD},
//    "files": [{"path": "exercises/a.csv", "format": "base64" | "text" | "json", "content": ...}]}
// `answers` are those given on the site's pages. Those given in notebooks are among the files.
import { download, linkTo, say } from "./notices.js";
import * as store from "./store.js";
import { parsed, refuseOver } from "./uploads.js";

const HEAD = { book: "which-slots-are-full", version: 1 };
const MOST_MEGABYTES = 400;

// A listing holds the content of the files in the browser, and not of those on the site.
async function filesIn(folder) {
  const files = [];
  for (const { path, type, format, content } of await store.list(folder)) {
    if (type === "directory") files.push(...(await filesIn(path)));
    else if (content != null) files.push({ path, format, content });
  }
  return files;
}

export async function backUp({ context, model }) {
  await context.save().catch(() => {});
  const files = await filesIn("");
  // If the save failed, or another tab has saved since, the screen has work of its own.
  const shown = { path: context.path, format: "json", content: model.toJSON() };
  if (!files.some((file) => file.path === shown.path && isSame(file, shown))) files.push(shown);
  const answers = Object.fromEntries(practiceAnswers.read());
  const all = new Blob([JSON.stringify({ ...HEAD, answers, files })]);
  refuseOver(MOST_MEGABYTES, { name: "Your work, with its uploads,", size: all.size });
  download(
    `which-slots-my-work-${new Date().toISOString().slice(0, 10)}.json`,
    all,
    "application/json",
  );
}

const gist = ({ content }) =>
  store.isNotebook(content) ? store.typedIn(content) : JSON.stringify(content);
const isSame = (one, other) => gist(one) === gist(other);
const hasRun = ({ content }) =>
  store.isNotebook(content) && content.cells.some(({ outputs }) => outputs?.length);

const isFile = (file) =>
  typeof file?.path === "string" &&
  file.path.split("/").every((name) => !["", ".", ".."].includes(name)) &&
  (file.format === "json" ||
    (["text", "base64"].includes(file.format) && typeof file.content === "string"));

async function makeFolder(path) {
  if (!path) return;
  await makeFolder(store.folderOf(path));
  if (!(await store.exists(path))) await store.contents().save(path, { type: "directory" });
}

// Returns null unless both are answers in the form that we know. Those already here prevail.
async function mergedAnswers({ path, format, content }) {
  if (store.nameOf(path) !== "practice-answers.json") return null;
  try {
    const here = await store.readJSON(path);
    const theirs =
      format === "json" ? content : JSON.parse(format === "text" ? content : atob(content));
    if (here.version !== 1 || theirs.version !== 1) return null;
    return { ...here, answers: { ...theirs.answers, ...here.answers } };
  } catch {
    return null;
  }
}

// Returns the path of a copy, if the file's own place holds other work.
async function restoreFile(file, panel, notebooks) {
  const { path, format, content } = file;
  await makeFolder(store.folderOf(path));
  const answers = await mergedAnswers(file);
  if (answers) {
    await store.contents().save(path, { format: "text", content: JSON.stringify(answers) });
    return;
  }
  if (!(await store.exists(path))) return void (await store.saveAsNew(path, file));

  const here = await store.contents().get(path, { content: true });
  async function takeItsPlace() {
    if (path !== panel.context.path)
      return void (await store.contents().save(path, { format, content }));
    panel.model.fromJSON(content);
    await panel.context.save();
  }
  if (isSame(here, file)) return hasRun(file) && !hasRun(here) ? takeItsPlace() : undefined;
  if (notebooks[path] && store.isNotebook(content)) {
    const published = { content: await store.fromSite(`../files/${path}`) };
    if (isSame(file, published)) return; // nothing was typed in it
    if (isSame(here, published)) return takeItsPlace();
  }
  const copy = store.withEnding(path, "restored");
  const stem = copy.slice(0, copy.lastIndexOf("-restored") + "-restored".length);
  const beside = await store.list(store.folderOf(path));
  const earlier = beside.find((other) => other.path.startsWith(stem) && isSame(other, file));
  return earlier?.path ?? store.saveAsNew(copy, file);
}

export async function restore(panel, chosen) {
  refuseOver(MOST_MEGABYTES, chosen);
  const all = await parsed(chosen);
  if (all?.book === HEAD.book && all.version > HEAD.version)
    throw new Error(`${chosen.name} comes from a later release of the book.`);
  if (
    all?.book !== HEAD.book ||
    !all.answers ||
    !Array.isArray(all.files) ||
    !all.files.every(isFile)
  )
    throw new Error(`${chosen.name} is damaged, or was not made by Download all my work.`);
  await panel.context.save();
  const notebooks = await store.fromSite("notebooks.json");
  const copies = [];
  for (const file of all.files) {
    const copy = await restoreFile(file, panel, notebooks);
    if (copy)
      copies.push(
        copies.length ? ", " : "",
        copy.endsWith(".ipynb") ? linkTo(copy) : store.nameOf(copy),
      );
  }
  const here = practiceAnswers.read();
  practiceAnswers.update(
    Object.fromEntries(Object.entries(all.answers).filter(([id]) => !here.has(id))),
  );
  if (!practiceAnswers.areSaved())
    say("This browser did not save the answers from the book's pages.");
  const beside = copies.length
    ? " Where this browser had another version, yours from the file is beside it: "
    : "";
  say(
    "Your work is restored, and nothing here was overwritten. ",
    `A notebook shows its restored answers after Run all.${beside}`,
    ...copies,
  );
}
