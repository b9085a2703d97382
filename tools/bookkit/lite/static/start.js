// Written into the page, so that it runs even where no other script will load.
(async () => {
  const part = (name) => document.getElementById(`book-${name}`);
  function showInstead(name) {
    part("bar").hidden = true;
    part(name).hidden = false;
  }
  if (location.protocol === "file:") return showInstead("from-disk");
  try {
    localStorage.getItem("mode");
    await new Promise((onsuccess, onerror) =>
      Object.assign(indexedDB.open("asrs-probe"), { onsuccess, onerror }),
    ).then(({ target }) => target.result.close());
  } catch {
    part("own-tab").href = location.href;
    return showInstead("no-storage");
  }
  try {
    await import("../book/bar.js");
  } catch (error) {
    const response = await fetch("../book/bar.js", { cache: "no-store" }).catch(() => null);
    const type = response?.ok ? response.headers.get("Content-Type") : "javascript";
    part("status").dataset.state = "failed";
    part("status").textContent = /javascript/.test(type)
      ? `Could not open the notebook (${error.message}). Check the connection and reload the page.`
      : `The server sends .js files with the wrong type, ${type}. ${part("status").dataset.cure}`;
  }
})();
