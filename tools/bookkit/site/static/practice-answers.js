// A reader's answers, kept in the browser in the form that practice/_answers.py describes.
// Each copy of the book has its own key, since all sites on a host share one storage.
globalThis.practiceAnswers = (() => {
  const VERSION = 1;
  const root = new URL("..", document.currentScript.src);
  const key = `asrs-practice:${root.pathname}`;
  let unsaved = {};

  const isObject = (value) => value?.constructor === Object;
  const isText = (value) => typeof value === "string";
  const isWhole = (record) =>
    isText(record?.entry) &&
    isText(record.verdict) &&
    Array.isArray(record.steps) &&
    record.steps.every(isText);

  // Throws a SyntaxError if the storage is damaged, and another if it must be left alone.
  function stored() {
    const text = localStorage.getItem(key);
    if (text === null) return { version: VERSION, answers: {} };
    const all = JSON.parse(text);
    if (all?.version !== undefined && all.version !== VERSION) throw Error("another release");
    if (!all?.version || !isObject(all.answers)) throw SyntaxError("damaged");
    return all;
  }

  function read() {
    let answers = {};
    try {
      answers = stored().answers;
    } catch {}
    const records = Object.entries({ ...answers, ...unsaved });
    return new Map(records.filter(([, record]) => isWhole(record)));
  }

  // Stores some records, and removes those given as null.
  function update(changes) {
    Object.assign(unsaved, changes);
    try {
      let all = { version: VERSION, answers: {} };
      try {
        all = stored(); // read anew: other tabs share the storage
      } catch (error) {
        if (!(error instanceof SyntaxError)) throw error;
        localStorage.setItem(`${key}:damaged`, localStorage.getItem(key));
      }
      for (const [id, record] of Object.entries(unsaved)) {
        if (record) all.answers[id] = record;
        else delete all.answers[id];
      }
      localStorage.setItem(key, JSON.stringify(all));
      unsaved = {};
    } catch {} // the changes stay in `unsaved` until the page closes
  }

  return { root, key, read, update, areSaved: () => !Object.keys(unsaved).length };
})();
