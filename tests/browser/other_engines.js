// Playwright cannot drive Debian's Firefox or WebKit. So this script, put in the notebook's
// page, is the reader: it runs a chapter, edits, stops a cell, reloads and reports what it saw.
const part = (name) => document.getElementById(`book-${name}`);
const panel = () => window.jupyterapp.shell.currentWidget;
const state = () => part("status").dataset.state;
const report = (seen) => fetch("/report", { method: "POST", body: JSON.stringify(seen) });

async function until(isSo) {
  while (!(await isSo())) {
    if (state() === "failed") throw new Error(part("status").textContent);
    await new Promise((go) => setTimeout(go, 250));
  }
}

function runNewCell(source) {
  panel().model.sharedModel.insertCell(0, { cell_type: "code", source });
  panel().content.activeCellIndex = 0;
  return window.jupyterapp.commands.execute("notebook:run-cell");
}

const firstOutput = () => panel().content.widgets[0].outputArea?.node.textContent ?? "";

async function firstVisit() {
  part("run").click();
  const code = [...panel().model.cells].filter(({ type }) => type === "code");
  const hasFailed = ({ outputs }) => outputs.toJSON().some(({ ename }) => ename);
  await until(() => code.every((cell) => cell.executionCount) || code.some(hasFailed));
  await until(() => state() === "ready");
  await report({ cells: panel().model.toJSON().cells, status: part("status").textContent });

  await runNewCell("import openpyxl\nopenpyxl.Workbook().save('empty.xlsx')");
  await until(firstOutput);
  await report(firstOutput());
  runNewCell("while True: print('on and on')");
  await until(() => firstOutput().includes("Too much output"));
  part("stop").click();
  await until(() => state() === "ready" && !panel().model.dirty);
  await report(part("notices").textContent);
  sessionStorage.hasReloaded = true;
  window.addEventListener("beforeunload", (event) => event.stopImmediatePropagation(), true);
  location.reload();
}

async function secondVisit() {
  const files = await window.jupyterapp.serviceManager.contents.get("solutions", { content: true });
  await report({
    first: panel().model.cells.get(0).sharedModel.source,
    files: files.content.map(({ name }) => name),
  });
}

until(() => !part("run").disabled)
  .then(sessionStorage.hasReloaded ? secondVisit : firstVisit)
  .catch((error) => report({ failure: `${error}` }));
