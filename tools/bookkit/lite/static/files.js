// JupyterLite's list of files always opens at the top, so go on to the notebook's folder.
const path = new URLSearchParams(location.search).get("folder");
if (path) {
  while (!window.jupyterapp) await new Promise((go) => setTimeout(go, 100));
  await window.jupyterapp.restored;
  await window.jupyterapp.commands.execute("filebrowser:go-to-path", { path });
}
