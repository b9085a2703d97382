// The notebook as it stands on the screen, as one page that needs no other file and no script.
import { download, make } from "./notices.js";
import { nameOf } from "./store.js";

const STYLE = `
body { max-width: 48em; margin: 2em auto; padding: 0 1em; font: 11pt/1.45 system-ui, sans-serif; }
pre { margin: 0.6em 0; font-size: 9pt; white-space: pre-wrap; overflow-wrap: anywhere; }
body > pre { padding: 0.6em; border: 1px solid #bbb; background: #f6f6f6; }
img, svg { max-width: 100%; height: auto; }
@page { margin: 18mm; }
mjx-container, tr { break-inside: avoid; }
label { margin-right: 0.5em; }
h1, h2, h3 { break-after: avoid; }
table { border-collapse: collapse; }
td, th { padding: 0.15em 0.6em; border-bottom: 1px solid #ccc; }
.lm-mod-hidden, .jp-InternalAnchorLink, .jp-collapseHeadingButton { display: none; }`;

async function embedded(address) {
  const reader = new FileReader();
  reader.readAsDataURL(await (await fetch(address)).blob());
  return new Promise((done) => (reader.onload = () => done(reader.result)));
}

async function stylesOfMathematics() {
  const rules = [...document.styleSheets].flatMap((sheet) => [...sheet.cssRules]);
  const used = [...document.fonts].filter(({ status }) => status === "loaded");
  const texts = rules.map(async ({ cssText, style, selectorText }) => {
    if (selectorText) return /mjx|\.TEX-/i.test(selectorText) ? cssText : "";
    const [, address] = cssText.match(/^@font-face.*MJX.*?url\("?([^")]+)/s) ?? [];
    const isUsed = used.some(({ family }) => family === style?.getPropertyValue("font-family"));
    if (!address || !isUsed) return "";
    return cssText.replace(address, await embedded(address).catch(() => ""));
  });
  return (await Promise.all(texts)).join("");
}

async function copyOf(node) {
  const copy = node.cloneNode(true);
  for (const field of copy.querySelectorAll("input")) {
    field.setAttribute("value", field.value);
    field.toggleAttribute("checked", field.checked);
  }
  const chosen = [...node.querySelectorAll("select")].map((list) => list.selectedOptions[0]?.text);
  for (const list of copy.querySelectorAll("select")) list.replaceWith(chosen.shift() ?? "");
  for (const image of copy.querySelectorAll("img[src^='blob:']"))
    image.src = await embedded(image.src);
  for (const anchor of copy.querySelectorAll("a[href]:not([href^='#'])"))
    anchor.setAttribute("href", anchor.href);
  for (const control of copy.querySelectorAll("button, script")) control.remove();
  return copy.outerHTML;
}

async function htmlOf(cell) {
  const { type, sharedModel, outputs } = cell.model;
  if (type === "markdown" && cell.rendered) return copyOf(cell.renderer.node);
  const parts = cell.inputHidden
    ? []
    : [make("pre", { textContent: sharedModel.source }).outerHTML];
  for (const [index, { node }] of (cell.outputArea?.widgets ?? []).entries()) {
    const still = outputs.get(index)?.data["image/png"]; // a live figure comes with one
    const output = node.querySelector(".jp-OutputArea-output") ?? node;
    const isLive = still && output.querySelector("script");
    parts.push(
      await copyOf(isLive ? make("img", { src: `data:image/png;base64,${still}` }) : output),
    );
  }
  return parts.join("");
}

export async function saveAsPage({ content: notebook, context }) {
  await Promise.all(notebook.widgets.map((cell) => cell.ready)); // Jupyter draws them one by one
  await new Promise((go) => setTimeout(go, 500)); // and typesets them after that
  const name = nameOf(context.path).replace(/\.ipynb$/, "");
  const cells = await Promise.all(notebook.widgets.map(htmlOf));
  const page = `<!doctype html><html lang="en"><meta charset="utf-8">
<meta name="viewport" content="width=device-width">${make("title", { text: name }).outerHTML}
<style>${await stylesOfMathematics()}${STYLE}</style><body>${cells.join("\n")}</body></html>`;
  download(`${name}.html`, page, "text/html");
}
