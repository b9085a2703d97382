// Running and stopping cells, with the reader's place kept in view.
import { attempt, part, say } from "./notices.js";
import { state } from "./status.js";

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

async function runAll(app, { content: notebook }, started) {
  await started;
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

// A new Python knows nothing of the old controls, which would be dead or show as errors.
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

export function connectRunning(app, panel, started) {
  const { content: notebook, sessionContext } = panel;
  let stopped;
  // A browser cannot interrupt Python, so the only way to end a cell is a new Python.
  const stop = attempt("stop Python", async () => {
    if (state() !== "busy") return;
    stopped = say(
      "Stopped, by restarting Python. Your notebook is kept, but Python has forgotten its " +
        "variables. Change or delete the cell that ran on, and then press Run all.",
    );
    await sessionContext.restartKernel();
    for (const cell of notebook.model.cells) if (cell.type === "code") cell.executionState = "idle";
  });
  part("stop").onclick = stop;
  app.commands.commandExecuted.connect((_, { id }) => id.includes(":interrupt") && stop());
  part("run").disabled = false;
  part("run").onclick = () => {
    stopped?.remove();
    runAll(app, panel, started);
  };
  retireWidgets(notebook);
  sessionContext.statusChanged.connect(
    (_, status) => status === "restarting" && retireWidgets(notebook),
  );
  panel.revealed.then(() => showExercise(notebook));
}
