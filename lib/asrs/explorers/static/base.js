// What the live figures share. A figure has an `opening()` state, a `view()` that turns
// its state `now` into markup, and a method for each control. Its `data` is from Python.
export class LiveFigure extends HTMLElement {
  connectedCallback() {
    if (this.shadowRoot) return;
    this.data = JSON.parse(this.dataset.figure);
    this.now = this.opening();
    const root = this.attachShadow({ mode: "open" });
    root.innerHTML = `<style>${this.constructor.style}</style><div></div>`;
    root.addEventListener("click", ({ target }) => this.act(target.closest("button")));
    root.addEventListener("input", ({ target }) => this.act(target));
    // Slides and notebooks have their own uses for the keys that work a control.
    root.addEventListener("keydown", (event) => {
      const keys = event.target.type === "range" ? /^(Arrow.*|Home|End)$/ : /^( |Enter)$/;
      if (keys.test(event.key)) event.stopPropagation();
    });
    const refit = () => this.clientWidth === this.width || this.draw();
    new ResizeObserver(() => requestAnimationFrame(refit)).observe(this);
    this.draw();
  }

  get state() {
    return structuredClone(this.now);
  }

  set state(part) {
    Object.assign(this.now, structuredClone(part));
    this.draw();
  }

  act(control) {
    if (!control) return;
    this[control.name](JSON.parse(control.value));
    this.draw();
    this.centre(this.shadowRoot.querySelector(".held"));
    this.dispatchEvent(new Event("statechange", { bubbles: true, composed: true }));
  }

  /** Bring the current state into view, in a drawing that is wide enough to scroll. */
  centre(held) {
    if (!held) return;
    const [box, frame] = [held, this].map((part) => part.getBoundingClientRect());
    held.closest(".scrolls").scrollLeft += box.x - frame.x + (box.width - frame.width) / 2;
  }

  draw() {
    const wanted = document.createElement("template");
    const [shown, width] = [this.shadowRoot.lastChild, this.clientWidth || 640];
    shown.classList.toggle("resized", width !== this.width);
    this.width = width;
    wanted.innerHTML = this.view(width);
    patch(shown, wanted.content);
  }

  /** A number in (0, 1). The generator is in the state, so a copy plays the same history. */
  random() {
    this.now.seed = (Math.imul(this.now.seed, 1664525) + 1013904223) >>> 0;
    return (this.now.seed + 0.5) / 2 ** 32;
  }
}

/** Make one tree like another in place, which keeps the focus and lets CSS move things. */
function patch(shown, wanted) {
  const children = [...wanted.childNodes];
  while (shown.childNodes.length > children.length) shown.lastChild.remove();
  for (const [k, next] of children.entries()) {
    const node = shown.childNodes[k];
    if (!node) shown.append(next);
    else if (node.isEqualNode(next)) continue;
    else if (node.nodeName !== next.nodeName || !node.attributes) node.replaceWith(next);
    else {
      for (const name of node.getAttributeNames()) {
        if (!next.hasAttribute(name)) node.removeAttribute(name);
      }
      for (const { name, value } of next.attributes) node.setAttribute(name, value);
      if (node.type === "range") node.value = next.getAttribute("value");
      patch(node, next);
    }
  }
}

export const each = (items, markup) => [...items].map(markup).join("");

/** Rule (f): the indices of the slots that a delivery fills. */
export const closestOpen = (rack, q) => rack.flatMap((full, k) => (full ? [] : k)).slice(0, q);

export const listed = (items) => new Intl.ListFormat("en-GB").format(items.map(String));

export const button = (text, name, value = 0, more = "") =>
  `<button type="button" name="${name}" value="${value}" ${more}>${text}</button>`;

/** A row of switches, each given as [text, value, whether it is on]. */
export const switches = (label, name, options) =>
  `<div class="switches" role="group" aria-label="${label}"><span>${label}</span>
    ${each(options, ([text, value, isOn]) => button(text, name, value, `aria-pressed="${isOn}"`))}
  </div>`;

export const slider = (label, name, value, [min, max, step = 1], reading = value) =>
  `<label><span>${label}</span><input type="range" name="${name}" min="${min}" max="${max}"
    step="${step}" value="${value}" aria-label="${label}" aria-valuetext="${reading}"
    autocomplete="off"><b aria-hidden="true">${reading}</b></label>`;

export const sentence = (text, isSpoken = true) =>
  `<p class="sentence" aria-live="${isSpoken ? "polite" : "off"}" aria-atomic="true">${text}</p>`;

/** A drawing scrolls if it needs more than the room, and shrinks to a printer's page. */
export const drawing = (room, [width, height], description, shapes, under = "") =>
  `<div class="scrolls" role="img" aria-label="${description}" ${width > room ? 'tabindex="0"' : ""}>
    <div style="min-width: ${width > room ? width : 0}px">${under}<svg height="${height}"
      viewBox="0 0 ${width} ${height}" preserveAspectRatio="none">${shapes}</svg></div></div>`;

export const words = (x, y, text, look = "") =>
  `<text x="${x}" y="${y}" class="${look}">${text}</text>`;

/** An arrow between the edges of two boxes of half-size `half`, bent to its left. */
export function arrow(from, to, { half, bend = 0, look, text = "", at = 0.5, lift = 0 }) {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const side = (2 * bend) / Math.hypot(dx, dy);
  const via = [from[0] + dx / 2 + side * dy, from[1] + dy / 2 - side * dx];
  const [a, b] = [from, to].map((end) => {
    const reach = Math.min(...end.map((x, k) => half[k] / Math.abs(via[k] - x)));
    return end.map((x, k) => x + reach * (via[k] - x));
  });
  const middle = bend ? via : a.map((x, k) => (x + b[k]) / 2);
  const [x, y] = middle.map(
    (v, k) => (1 - at) ** 2 * a[k] + 2 * at * (1 - at) * v + at ** 2 * b[k],
  );
  const angle = (Math.atan2(to[1] - via[1], to[0] - via[0]) * 180) / Math.PI;
  return `<g class="arrow ${look}"><path class="shaft" d="M${a}Q${middle} ${b}"/>
    <path d="M1 0l-9 4.5v-9z" transform="translate(${b}) rotate(${angle})"/>
    ${words(x, y - lift, text)}</g>`;
}
