// What the bar tells the reader. Each notice stays until it is closed or acted on.
export const part = (name) => document.getElementById(`book-${name}`);
export const make = (tag, properties) => Object.assign(document.createElement(tag), properties);
export const notebookAt = (path) => `index.html?path=${encodeURIComponent(path)}`;
export const link = (textContent, href) => make("a", { textContent, href, target: "_blank" });
export const linkTo = (path) => link(path.split("/").pop(), notebookAt(path));

// A failure says what was being done, and never passes in silence.
export const attempt = (what, action) => async () => {
  try {
    await action();
  } catch (error) {
    say(`Could not ${what}: ${error.message ?? error}`);
  }
};

// `choices` gives each button's label, and what it does once it has closed the notice.
export function ask(words, choices) {
  const notice = make("div", { className: "book-row book-notice" });
  notice.appendChild(make("span")).append(...words);
  for (const [textContent, action] of Object.entries({ ...choices, Close: choices.Close })) {
    const onclick = () => {
      notice.remove();
      action?.();
    };
    notice.append(make("button", { type: "button", textContent, onclick }));
  }
  [...part("notices").children].find((old) => old.innerHTML === notice.innerHTML)?.remove();
  part("notices").prepend(notice);
  return notice;
}

export const say = (...words) => ask(words, {});

export function download(name, text, type) {
  make("a", { href: URL.createObjectURL(new Blob([text], { type })), download: name }).click();
}
