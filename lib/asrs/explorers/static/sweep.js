// The sweep, one balance equation at a time. Python has worked every step.
import {
  arrow,
  button,
  drawing,
  each,
  LiveFigure,
  sentence,
  slider,
  switches,
  words,
} from "./base.js";

const typeset = (text) =>
  text.replace(
    /(\d+)\/(\d+)/g,
    '<span class="fraction"><span>$1</span><i>/</i><span>$2</span></span>',
  );

export default class extends LiveFigure {
  opening() {
    return { choice: 0, step: 0 };
  }

  choose(choice) {
    this.now = { choice, step: 0 };
  }

  go(step) {
    const { steps } = this.data.sweeps[this.now.choice];
    this.now.step = Math.max(0, Math.min(step, steps.length - 1));
  }

  grid(width, { q, cut, height, cells, steps }) {
    const { state, sources = [], isSolved } = steps[this.now.step];
    const across = Math.max(height > 2 ? 84 : 42, Math.min(136, (width - 16) / (cut + 1)));
    const [gap, tall] = [across > 80 ? 22 : 5, 34 * height + 6];
    const size = Math.max(width, 16 + across * (cut + 1));
    const left = (size + 16 - across * (cut + 1)) / 2;
    const place = ([f, g]) => [left + (f + 0.5) * across, 30 + (height - g - 0.5) * (tall + 24)];
    const bottom = 30 + height * (tall + 24);
    const cell = ({ at, step, terms, probability }) => {
      const [x, y] = place(at);
      const [isKnown, feeds] = [
        step <= this.now.step,
        sources.find(([from]) => `${from}` === `${at}`),
      ];
      const look = `${at[0] === q ? "line" : isKnown ? "known" : ""} ${feeds?.[1] ?? ""}`;
      const content = each(
        isSolved ? [probability] : terms,
        (term) => `<span>${typeset(across > 80 ? term : term.replaceAll(" ", ""))}</span>`,
      );
      return `<div class="cell ${look} ${`${state}` === `${at}` ? "held" : ""}" style="left: ${(100 * x) / size}%;
        top: ${y}px; width: ${(100 * (across - gap)) / size}%; height: ${tall}px; font-size: ${across > 80 ? 15 : across > 56 ? 13 : 11}px">
        ${isKnown ? content : "<small>?</small>"}</div>`;
    };
    const feed = ([from, look], to, weight) => {
      const isLevel = from[1] === to[1];
      const bend = look === "request" ? 0 : isLevel ? (from[1] ? 1 : -1) * (tall / 2 + 14) : 0;
      const half = [(across - gap) / 2 - (gap < 10 ? 1 : 0), tall / 2];
      return arrow(place(from), place(to), { half, bend, look: `${look} ${weight}` });
    };
    // At the start, every arrow is drawn faintly, so that the reader can see the loops.
    const arrows = each(this.now.step ? [steps[this.now.step]] : steps, (step) =>
      each(step.sources ?? [], (source) =>
        feed(source, step.state, this.now.step ? "next" : "idle"),
      ),
    );
    const column = (f) =>
      words(place([f, 0])[0], bottom + 22, across > 60 ? `f = ${f}` : f, "faint");
    const row = (g) => words(left - 8, place([0, g])[1], g, "faint");
    const shapes = `${words(place([q, 0])[0], bottom + 39, "the line", "strong delivery")}
      ${words(left - 8, 34, "g", "faint")}${words(left - 8, bottom + 22, across > 60 ? "" : "f", "faint")}
      ${each(Array(cut + 1).keys(), column)}${each(Array(height).keys(), row)}${arrows}`;
    const description = "The grid of states (f, g), with what is known of each.";
    return drawing(width, [size, bottom + 48], description, shapes, each(cells, cell));
  }

  view(width) {
    const { choice, step } = this.now;
    const sweep = this.data.sweeps[choice];
    const [{ says, lines }, last] = [sweep.steps[step], sweep.steps.length - 1];
    const racks = this.data.sweeps.map(({ name }, k) => [name, k, k === choice]);
    const line = ([left, right, note = "", look = ""]) =>
      `<span>${left}</span><span class="${look}">${typeset(right)}</span><small class="${look}">${note}</small>`;
    return `<div class="controls">${racks.length > 1 ? switches("rack", "choose", racks) : ""}
        ${button("Back", "go", step - 1, `aria-disabled="${step === 0}"`)}
        ${button("Next", "go", step + 1, `class="main" aria-disabled="${step === last}"`)}
        ${slider("step", "go", step, [0, last], `${step} of ${last}`)}</div>
      ${this.grid(width, sweep)}${sentence(says)}
      <div class="sum" aria-live="polite" aria-atomic="true">${each(lines, line)}</div>`;
  }
}
