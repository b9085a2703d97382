// Runs a page's questions as practice/_widgets.py runs a notebook's, and shows the counts.
(() => {
  const { markPractice, markPracticeStep } = practiceMarking;
  const LONGEST_STORED = 1000;
  const unseal = (seal) => JSON.parse(atob(seal));
  const needsHelp = (verdict) => verdict === "mistake" || verdict === "wrong";
  const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
  let cleared = []; // the pairs [id, record] that Undo would bring back

  class Field {
    checked = "";
    verdict = "";

    constructor(form, content, marker, onCheck) {
      Object.assign(this, { form, content, marker });
      form.addEventListener("input", () => this.say("", ""));
      form.addEventListener("submit", (event) => {
        event.preventDefault();
        const entry = form.elements.entry.value;
        const [verdict, message] = marker(content, entry);
        if (verdict === "unread") {
          const kept = ` Your earlier answer, ${this.checked}, is kept.`;
          return this.say(
            verdict,
            ["", "unread"].includes(this.verdict) ? message : message + kept,
          );
        }
        this.show(entry);
        onCheck();
      });
      // On Back, a browser may put other values in the controls.
      addEventListener("pageshow", () => {
        if (form.elements.entry.value !== this.checked) this.say("", "");
      });
    }

    // Puts an entry in place and marks it, without storing it.
    show(entry) {
      for (const input of this.form.querySelectorAll("input")) {
        if (input.type === "radio") input.defaultChecked = input.value === entry;
        else input.defaultValue = entry;
      }
      this.form.reset(); // Safari does this on Back, so the defaults must hold the entry
      const [verdict, message] = entry ? this.marker(this.content, entry) : ["", ""];
      [this.checked, this.verdict] = [entry, verdict];
      this.say(verdict, message);
    }

    say(verdict, message) {
      const reply = this.form.querySelector("[role=status]");
      const link = needsHelp(verdict) && helpLink(this.form, this.content.help);
      reply.dataset.verdict = verdict;
      if (!link) return reply.replaceChildren(message);
      reply.replaceChildren(message.slice(0, message.lastIndexOf(link.text)), link, ".");
    }
  }

  function helpLink(form, text) {
    if (form.dataset.section) return make("a", { href: `#${form.dataset.section}`, text });
    let hint = form.closest(".check");
    while (hint && !hint.matches(".hint, .exercise")) hint = hint.previousElementSibling;
    if (!text || !hint?.matches(".hint")) return null;
    const onclick = () => hint.querySelector(".toggle-button-hidden")?.click();
    return make("a", { href: `#${hint.id}`, text, onclick });
  }

  class Question {
    constructor(form) {
      const content = unseal(form.dataset.seal);
      const store = () => this.store();
      this.id = content.id;
      this.main = new Field(form, content, markPractice, store);
      this.list = form.parentElement.querySelector("template")?.content.firstChild;
      this.steps = [...(this.list?.querySelectorAll("form") ?? [])].map(
        (stepForm, k) => new Field(stepForm, content.steps[k], markPracticeStep, store),
      );
      this.count = make("p", { className: "practice-count" });
      form.parentElement.append(this.count);
    }

    restore(record) {
      const entries = record ? [record.entry, ...record.steps] : [];
      const fields = [this.main, ...this.steps];
      // What is typed but not yet checked stays, unless the stored answer has changed.
      if (fields.some((field, k) => field.checked !== (entries[k] ?? ""))) this.show(entries);
    }

    show(entries) {
      for (const [k, field] of [this.main, ...this.steps].entries()) field.show(entries[k] ?? "");
      this.offerSteps(this.steps.some((step) => step.checked));
    }

    offerSteps(wereOffered) {
      const { verdict } = this.main;
      if (!needsHelp(verdict) && (!wereOffered || verdict === "right")) this.list?.remove();
      else if (this.list && !this.list.isConnected) this.count.before(this.list);
    }

    store() {
      this.offerSteps(this.list?.isConnected);
      const fields = [this.main, ...this.steps];
      const [entry, ...steps] = fields.map((field) => field.checked.slice(0, LONGEST_STORED));
      if (this.id) {
        practiceAnswers.update({ [this.id]: { entry, verdict: this.main.verdict, steps } });
      }
      cleared = [];
      recount();
    }
  }

  const forms = document.querySelectorAll(".practice form[data-seal]");
  const questions = [...forms].map((form) => new Question(form));
  const total = make("span", { role: "status" });
  const clear = make("button", { type: "button", onclick: clearOrUndo });
  if (questions.length) {
    const box = make("p", { className: "practice-total" });
    box.append(total, clear);
    document.querySelector("article > section").append(box);
  }

  function clearOrUndo() {
    const records = practiceAnswers.read();
    if (cleared.length) {
      practiceAnswers.update(Object.fromEntries(cleared.filter(([id]) => !records.has(id))));
      cleared = [];
    } else {
      cleared = [...records].filter(([id]) => questions.some((question) => question.id === id));
      practiceAnswers.update(Object.fromEntries(cleared.map(([id]) => [id, null])));
      for (const question of questions) question.show([]);
    }
    restore();
  }

  function restore() {
    const records = practiceAnswers.read();
    cleared = cleared.filter(([id]) => !records.has(id)); // another tab's newer answer stays
    for (const question of questions) question.restore(records.get(question.id));
    recount();
  }

  function recount() {
    const right = questions.filter(({ main }) => main.verdict === "right").length;
    const tally = `${right} of ${questions.length} right in this chapter.`;
    const warning = practiceAnswers.areSaved() ? "" : " Answers cannot be saved in this browser.";
    for (const { main, count } of questions) count.textContent = main.checked && tally + warning;
    total.textContent = tally + (warning || " Your answers are kept in this browser only.");
    clear.textContent = cleared.length ? "Undo" : "Clear this chapter's answers";
    clear.hidden = !cleared.length && !questions.some(({ main }) => main.checked);
    countInContents();
  }

  // Every entry is marked afresh, since a key may have changed since it was stored.
  function countInContents() {
    const records = practiceAnswers.read();
    for (const link of document.querySelectorAll(".bd-docs-nav a[href]")) {
      const page = link.pathname.slice(practiceAnswers.root.pathname.length);
      const keys = ((records.size && PRACTICE_INDEX[page]) || []).map(unseal);
      const verdicts = keys
        .filter(({ id }) => records.has(id))
        .map((key) => markPractice(key, records.get(key.id).entry)[0]);
      link.querySelector(".practice-badge")?.remove();
      if (!verdicts.length) continue;
      const right = verdicts.filter((verdict) => verdict === "right").length;
      const textContent = ` ${right} of ${keys.length} right`;
      link.append(make("span", { className: "practice-badge", textContent }));
    }
  }

  // After the page is parsed, the hints have their ids. Another tab may answer, too.
  document.addEventListener("DOMContentLoaded", restore);
  addEventListener("pageshow", (event) => event.persisted && restore());
  addEventListener(
    "storage",
    ({ key }) => (key ?? practiceAnswers.key) === practiceAnswers.key && restore(),
  );
})();
