// A reader's file goes beside the notebook, byte for byte, and displaces none without a copy.
import { ask, attempt, linkTo, part, say } from "./notices.js";
import * as store from "./store.js";

const MOST_MEGABYTES = 50;

export function whenChosen(button, what, action) {
  button.onclick = () => {
    part("file").value = "";
    part("file").onchange = attempt(
      what,
      () => part("file").files[0] && action(part("file").files[0]),
    );
    part("file").click();
  };
}

export function refuseOver(megabytes, { name, size }) {
  if (size > megabytes * 1e6) throw new Error(`${name} is over the limit of ${megabytes} MB.`);
}

export async function parsed(file) {
  const text = await file.text();
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

const base64 = (file) =>
  new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.replace(/^data:.*?(,|$)/, ""));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });

const toldOf = new Map(); // the notice about each name's last upload

async function handToPython({ sessionContext }, path, content, more = "") {
  const name = store.nameOf(path);
  const told = `Your file is now "${name}", beside this notebook. It stays in this browser. ${more}`;
  if (navigator.serviceWorker?.controller) return toldOf.set(path, say(told));
  // Without a service worker, as on plain HTTP, Python has a disk of its own.
  await sessionContext.ready;
  const code = `__import__("pathlib").Path(${JSON.stringify(name)}).write_bytes(__import__("base64").b64decode("${content}"))`;
  await sessionContext.session.kernel.requestExecute({ code, silent: true }).done;
  say(
    `${told} On this connection Python forgets it at a reload or restart, so upload it again then.`,
  );
}

export async function upload(panel, chosen) {
  refuseOver(MOST_MEGABYTES, chosen);
  const name = chosen.name.replaceAll("%", "percent"); // the store would read it as a code
  const path = panel.context.path.replace(/[^/]*$/, () => name);
  if (/\.ipynb$/i.test(name)) {
    const notebook = await parsed(chosen);
    if (!store.isNotebook(notebook)) throw new Error(`${name} is damaged, or is not a notebook.`);
    const kept = await store.saveAsNew(path, store.asNotebook(notebook));
    return say("Your notebook is uploaded. Open it: ", linkTo(kept));
  }
  const file = { type: "file", format: "base64", content: await base64(chosen) };
  const add = async () => handToPython(panel, await store.saveAsNew(path, file), file.content);
  if (!(await store.exists(path))) return add();

  const old = await store.contents().get(path, { content: true });
  if (old.type === "directory") return add();
  if (old.content === file.content) return handToPython(panel, path, file.content);
  async function replace() {
    const kept = store.nameOf(await store.saveAsNew(store.withEnding(path, "old"), old));
    await store.contents().save(path, file);
    await handToPython(
      panel,
      path,
      file.content,
      `The old one is kept as "${kept}". Run the cells that read it again.`,
    );
  }
  toldOf.get(path)?.remove();
  ask(
    [`There is already a file named "${name}". Until you replace it, Python reads the old one.`],
    {
      "Replace it": attempt("replace the file", replace),
      "Keep both": attempt("upload the file", add),
    },
  );
}
