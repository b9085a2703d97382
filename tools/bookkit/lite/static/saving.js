// Saving the open notebook, so that neither this tab's work nor another's is lost.
import { ask, link, linkTo, part, say } from "./notices.js";
import {
  asNotebook,
  contents,
  readJSON,
  saveAsNew,
  savedAt,
  typedIn,
  withEnding,
} from "./store.js";

// Jupyter would ask whether to overwrite another tab's work, in a box that a typed space
// answers with yes. It has no setting to keep both, so this replaces its check.
function keepOtherTabsWork({ context, model }, tellKept) {
  let lastSaved = typedIn(model.toJSON());
  let lastSavedAt = context.contentsModel.last_modified;
  async function save(file) {
    const { path } = context;
    const typed = typedIn(file.content);
    try {
      const isTouched = ![false, lastSavedAt].includes(await savedAt(path));
      const stored = isTouched && (await readJSON(path));
      if (stored && ![lastSaved, typed].includes(typedIn(stored))) {
        if (typed === lastSaved) return contents().get(path); // outputs never displace edits
        tellKept(await saveAsNew(withEnding(path, "other-tab"), asNotebook(stored)));
      }
    } catch (error) {
      say(`Could not look for another tab's changes before saving (${error.message}).`);
    }
    const saved = await contents().save(path, file);
    if (typed !== lastSaved) askToKeep();
    [lastSaved, lastSavedAt] = [typed, saved.last_modified];
    return saved;
  }
  // One save at a time: in all tabs or, where there are no locks, as on plain HTTP, in this one.
  let saving = Promise.resolve();
  context._maybeSave = (file) => {
    if (navigator.locks) return navigator.locks.request(context.path, () => save(file));
    saving = saving.catch(() => {}).then(() => save(file));
    return saving;
  };
  // Jupyter takes what was typed during a save for saved.
  context.saveState.connect((_, state) => {
    if (state === "completed" && typedIn(model.toJSON()) !== lastSaved) model.dirty = true;
  });
}

// Asked at the first edit, since Firefox puts the question to the reader.
let hasAsked = false;
async function askToKeep() {
  if (hasAsked) return;
  hasAsked = true;
  const told = `asrs-told-of-risk:${location.pathname}`;
  part("risk").hidden = await navigator.storage?.persist?.().catch(() => false);
  if (part("risk").hidden || localStorage.getItem(told)) return;
  const remember = () => localStorage.setItem(told, "yes");
  ask([`Your work is saved, but in this browser only. ${part("risk").textContent}`], {
    "Download all my work": () => {
      remember();
      part("backup").click();
    },
    Close: remember,
  });
}

export function keepSaved(app, panel) {
  const { context, model } = panel;
  const tabs = new BroadcastChannel(new URL(context.path, import.meta.url));
  tabs.onmessage = ({ data }) => {
    if (data === "opened") tabs.postMessage("open here too");
    if (data.kept)
      say(
        "Another tab saved over this notebook. This tab's last save is kept as ",
        linkTo(data.kept),
      );
    else
      say(
        "This notebook is open in another tab too. Edit it in one only: whenever a tab saves over " +
          "the other's work, a copy goes to Your files.",
      );
  };
  tabs.postMessage("opened");
  keepOtherTabsWork(panel, (kept) => {
    say("Another tab changed this notebook. Its version is kept as ", linkTo(kept));
    tabs.postMessage({ kept });
  });

  context.saveState.connect((_, state) => {
    if (state !== "failed") return;
    const choices = { "Download this notebook": () => part("download").click() };
    ask(["This browser did not save your work."], choices);
  });
  const saveNow = () => model.dirty && context.save().catch(() => {}); // told just above
  app.commands.commandExecuted.connect((_, { id }) => id.includes(":run") && saveNow());
  document.addEventListener("visibilitychange", saveNow);
  // Jupyter's own timer waits ten times as long as its last save took.
  let pause;
  const saveAtAPause = () => {
    clearTimeout(pause);
    pause = setTimeout(saveNow, 300);
  };
  for (const type of ["input", "keyup"]) panel.node.addEventListener(type, saveAtAPause, true);
  part("back").onclick = async (event) => {
    if (!model.dirty || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    await saveNow();
    location.assign(part("back").href);
  };
  context.pathChanged.connect((_, path) => history.replaceState(null, "", linkTo(path).href));

  navigator.storage?.persisted?.().then((isKept) => (part("risk").hidden = isKept));
  if (window.top !== window)
    say(
      "Inside another site's page, a browser may keep your work apart, or not for long. ",
      link("Open the notebook in a tab of its own", location.href),
    );
}
