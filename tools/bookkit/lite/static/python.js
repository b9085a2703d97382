// JupyterLite's kernel takes this module for Pyodide. It starts the real one with the
// book's packages in it, so that no notebook needs an install cell, and tells the page
// how that goes. Left to itself, Pyodide only logs a package that it could not load.
const tell = (state, text) => self.postMessage({ book: { state, text } });
const here = (address) => new URL(address, import.meta.url).href;

// The kernel insists on Jedi, which takes seconds to load. IPython completes names without it.
const WITHOUT_JEDI = `
from IPython.core.completer import IPCompleter
IPCompleter.use_jedi = property(lambda _: False, lambda *_: None)
`;
const IPYTHON_CONFIG = 'c.InteractiveShellApp.extensions = ["book_kernel"]'; // in_kernel.py
const TYPES = { mjs: "javascript", wasm: "application/wasm" };

async function fetched(address, options) {
  const response = await fetch(address, options);
  if (!response.ok) throw new Error(`the server answered ${response.status}`);
  const type = response.headers.get("Content-Type") ?? "no type";
  if (!type.includes(TYPES[address.split(".").pop()] ?? "")) {
    await fetch(address, { cache: "reload" }); // or the wrong type would outlive its cure
    throw new Error(`the server sends it with the wrong type, ${type}`);
  }
  return response;
}

async function loading(what, address, load) {
  tell("loading", `Loading ${what}…`);
  try {
    return await load();
  } catch (error) {
    tell("failed", `Could not load ${what} from ${address} (${error.message}).`);
    throw error;
  }
}

async function strictly(load) {
  const errors = [];
  await load({ errorCallback: (message) => errors.push(message) });
  if (errors.length) throw new Error(errors.join(" "));
}

// For in_kernel.py. An import cannot wait for a promise, so the request is synchronous.
function packagesOnImport(pyodide, archives, extractDir) {
  const inLock = Object.values(pyodide.lockfile.packages).flatMap(({ imports }) => imports);
  function unpack(name) {
    if (!archives.has(name)) return false;
    try {
      const request = new XMLHttpRequest();
      request.open("GET", archives.get(name), false);
      request.responseType = "arraybuffer";
      request.send();
      if (request.status !== 200) throw new Error(`the server answered ${request.status}`);
      pyodide.unpackArchive(request.response, "zip", { extractDir });
      return true;
    } catch (error) {
      tell("missing", `Could not load ${name} from ${archives.get(name)} (${error.message}).`);
      return false;
    }
  }
  return { unpack, offers: (name) => archives.has(name) || inLock.includes(name) };
}

async function start() {
  const listed = here("python.json");
  const { address, interpreter, packages, archive, workbooks } = await loading(
    "Python",
    listed,
    async () => (await fetched(listed, { cache: "no-cache" })).json(),
  );
  const indexURL = here(address);
  const pyodide = await loading("Python", indexURL, async () => {
    // Pyodide waits for ever if one of these is missing or mistyped, so we ask for them first.
    await Promise.all(
      interpreter.map((name) =>
        fetched(indexURL + name)
          .then((response) => response.blob())
          .catch((error) => Promise.reject(new Error(`${name}: ${error.message}`))),
      ),
    );
    const real = await import(`${indexURL}pyodide.mjs`);
    return real.loadPyodide({ indexURL });
  });
  await loading("NumPy, SciPy and Matplotlib", indexURL, () =>
    strictly((callbacks) => pyodide.loadPackage(packages, callbacks)),
  );
  const extractDir = pyodide.runPython("__import__('site').getsitepackages()[0]");
  await loading("the book's solver", here(archive), async () => {
    pyodide.unpackArchive(await (await fetched(here(archive))).arrayBuffer(), "zip", {
      extractDir,
    });
  });
  const { loadPackagesFromImports } = pyodide;
  pyodide.loadPackagesFromImports = (code) =>
    strictly((callbacks) => loadPackagesFromImports(code, callbacks)).catch((error) =>
      tell("missing", `Could not load a package from ${indexURL} (${error.message}).`),
    );
  const archives = new Map([
    ["pandas", indexURL + pyodide.lockfile.packages.pandas.file_name],
    ["openpyxl", here(workbooks)],
  ]);
  pyodide.registerJsModule("book_site", {
    ...packagesOnImport(pyodide, archives, extractDir),
    tell,
  });
  pyodide.FS.mkdirTree("/etc/ipython");
  pyodide.FS.writeFile("/etc/ipython/ipython_config.py", IPYTHON_CONFIG);
  tell("loading", "Starting Python…");
  pyodide.runPython(WITHOUT_JEDI);
  return pyodide;
}

let starting;
export const started = () => (starting ??= start());

export async function loadPyodide({ stdout, stderr }) {
  const pyodide = await started();
  pyodide.setStdout({ batched: stdout });
  pyodide.setStderr({ batched: stderr });
  return pyodide;
}
