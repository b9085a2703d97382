// The open notebook and the published one that it came from.
import { ask, attempt, linkTo, notebookAt, part, say } from "./notices.js";
import { asNotebook, fromSite, nameOf, saveAsNew, withEnding } from "./store.js";

// The reader's version is stored before it is replaced.
async function takePublished({ context, model }, told) {
  const published = await fromSite(`../files/${context.path}`);
  const kept = await saveAsNew(withEnding(context.path, "mine"), asNotebook(model.toJSON()));
  model.fromJSON(published);
  say(`${told} Yours is kept as `, linkTo(kept));
  await context.save();
}

export async function showEdition(panel) {
  const { path } = panel.context;
  const notebooks = await fromSite("notebooks.json");
  const book = panel.model.getMetadata("book");
  // A notebook from the class pack has only its name to go by.
  const namesake = Object.keys(notebooks).find((listed) =>
    nameOf(path).startsWith(nameOf(listed).replace(".ipynb", "")),
  );
  const ours = notebooks[path] ?? notebooks[book?.path] ?? notebooks[namesake];
  if (!ours) return;
  Object.assign(part("back"), { href: `../../${ours.page}`, text: `← Back to ${ours.title}` });
  if (ours.other) {
    const text = ours.other.startsWith("solutions/") ? "With solutions" : "Without solutions";
    Object.assign(part("other"), { href: notebookAt(ours.other), text, hidden: false });
  }
  if (!notebooks[path]) return;

  let offer;
  const take = (told) =>
    attempt("get the published notebook", async () => {
      await takePublished(panel, told);
      offer?.remove();
    });
  Object.assign(part("again"), { onclick: take("This is the published notebook."), hidden: false });
  if (ours.edition !== book?.edition)
    offer = ask(
      ["The book has a newer version of this notebook. If you get it, yours is kept beside it."],
      { "Get the new version": take("This is the new version.") },
    );
}
