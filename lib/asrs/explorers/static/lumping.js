// The test of lumpability: a partition's blocks, and the rates out of one of them.
import { button, each, LiveFigure, sentence, slider, switches } from "./base.js";

export default class extends LiveFigure {
  opening() {
    return { sees: [true, false, false, false], i: 1, block: 0 };
  }

  /** Each block is [label, groups], and each group [racks, their rates into other blocks]. */
  get blocks() {
    return this.data.partitions[this.now.sees.map(Number).join("")][this.now.i - 1];
  }

  see(k) {
    this.now.sees[k] = !this.now.sees[k];
    this.move(this.now.i);
  }

  /** Turn to a block that fails, or else to the largest, where agreement means most. */
  move(i) {
    this.now.i = i;
    const merit = this.blocks.map(([, groups]) => (groups[1] ? Infinity : groups[0][0].length));
    this.pick(merit.indexOf(Math.max(...merit)));
  }

  pick(block) {
    this.now.block = block;
  }

  rack(rack) {
    const { sees, i } = this.now;
    const mark = `${sees[0] ? "watched" : ""} ${sees[1] || sees[2] ? "cut" : ""}`;
    const slot = (full, k) =>
      `<i class="${["open", "full"][full]} ${k === i - 1 ? mark : ""}">${full}</i>`;
    return `<span class="strip" role="img" aria-label="${rack}">${each(rack, slot)}</span>`;
  }

  card([label, groups], k) {
    const racks = groups.flatMap(([members]) => members);
    const columns = Math.min(Math.ceil(racks.length / 4), Math.floor(22 / this.data.slots));
    const [look, spoken, mark] = groups[1] ? ["fails", "differ", "✗"] : ["passes", "agree", "✓"];
    return button(
      `<b>${this.name(label)} <span class="${look}" role="img" aria-label="rows ${spoken}">${mark}</span></b>
        <span class="members" aria-hidden="true" style="--columns: ${columns}">${each(racks, (rack) => this.rack(rack))}</span>`,
      "pick",
      k,
      `class="card" aria-pressed="${k === this.now.block}"`,
    );
  }

  /** What a label says, as in "slot 1 open, stock 2". */
  meaning(label) {
    const { sees, i } = this.now;
    const parts = [
      (x) => `slot ${i} ${["open", "full"][x]}`,
      (f) => `${f} up to slot ${i}`,
      (g) => `${g} beyond slot ${i}`,
      (n) => `stock ${n}`,
    ].filter((_, k) => sees[k]);
    return parts.map((part, k) => part(label.match(/\d+/g)[k])).join(", ") || "every rack";
  }

  /** A lone digit would say too little. */
  name(label) {
    return label.includes(",") ? label.replaceAll(" ", "\u00a0") : `“${this.meaning(label)}”`;
  }

  view() {
    const { sees, i, block } = this.now;
    const { features, sizes, slots } = this.data;
    const [label, groups] = this.blocks[block] ?? this.blocks[0];
    const rows = groups.flatMap(([racks, rates]) => racks.map((rack) => [rack, rates]));
    // The first rack of the second group moves up, beside a rack from which it differs.
    if (groups[1]) rows.splice(1, 0, ...rows.splice(groups[0][0].length, 1));
    const targets = [...new Set(groups.flatMap(([, rates]) => Object.keys(rates)))].sort();
    const rate = (k, target) => rows[k][1][target] ?? "0";
    const clash = groups[1] && targets.find((target) => rate(0, target) !== rate(1, target));
    const cell = (k, target) => {
      const text = rate(k, target);
      return `<td class="${k < 2 && target === clash ? "clash" : ""}"><span style="--size: ${sizes[text] ?? 0}"
        class="rate ${text.includes("λ") ? "delivery" : text === "0" ? "" : "request"}">${text}</span></td>`;
    };
    const row = ([rack], k) =>
      `<tr><th scope="row">${this.rack(rack)}</th>${each(targets, (target) => cell(k, target))}</tr>`;
    const fails = this.blocks.some(([, parts]) => parts[1]);
    const verdict = fails
      ? `<b>Not lumpable.</b> In a block marked ✗, two racks have different rates. Can you mend the label?`
      : `<b>Lumpable.</b> The rows agree in every block, so ${2 ** slots} racks become
        ${this.blocks[1] ? `${this.blocks.length} states` : "one state, which tells us nothing"}.`;
    const finding = clash
      ? `Racks ${rows[0][0]} and ${rows[1][0]} look alike to the observer, but enter block ${this.name(clash)}
        at rates ${rate(0, clash)} and ${rate(1, clash)}.`
      : rows[1]
        ? `All ${rows.length} racks of block ${this.name(label)} have the same total rate into each other block.`
        : `Block ${this.name(label)} has only one rack, so its rows cannot differ.`;
    const seen = features.filter((_, k) => sees[k]);
    const options = features.map((name, k) => [name, k, sees[k]]);
    return `<div class="controls several">${switches("the observer sees", "see", options)}
        ${slider("i", "move", i, [1, slots])}</div>
      <p class="verdict ${fails ? "fails" : ""}" aria-live="polite">${verdict}</p>
      <div class="halves"><div><p class="heading">Pick a block.${seen[1] ? ` Each is named by (${seen.join(", ")}).` : ""}</p>
          <div class="cards ${this.blocks.length < 7 ? "few" : ""}">${each(this.blocks, (entry, k) => this.card(entry, k))}</div></div>
        <div><p class="heading">The block with ${this.meaning(label)}</p>${sentence(finding)}
          <div class="scrolls" tabindex="0" role="group" aria-label="Total rates into other blocks">
          <table><thead><tr><th scope="col">from rack</th>${each(targets, (to) => `<th scope="col">${targets[2] ? "" : "rate "}into ${this.name(to)}</th>`)}</tr></thead>
          <tbody>${each(rows, row)}</tbody></table></div></div></div>`;
  }
}
