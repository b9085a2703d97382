// Two racks with one label, and the small chain on which both stand.
import {
  arrow,
  button,
  closestOpen,
  drawing,
  each,
  LiveFigure,
  listed,
  sentence,
  slider,
  switches,
  words,
} from "./base.js";

const digits = (rack) => [...rack].map(Number);
const count = (rack) => rack.replaceAll("0", "").length;
const flipped = (rack, k) => rack.slice(0, k) + (1 - rack[k]) + rack.slice(k + 1);

export default class extends LiveFigure {
  opening() {
    this.now = { seed: 1998, isCut: this.data.isCut, i: this.data.i, isTried: false };
    this.reset();
    return this.now;
  }

  get chain() {
    return this.data.chains[Number(this.now.isCut)][this.now.i - 1];
  }

  label(rack) {
    const { isCut, i } = this.now;
    const pair = isCut ? [rack.slice(0, i), rack.slice(i)] : [rack[i - 1], rack];
    return `(${pair.map(count).join(", ")})`;
  }

  /** The slots that a delivery would fill: none, unless an order is out. */
  reach(rack) {
    return count(rack) > this.data.r ? [] : closestOpen(digits(rack), this.data.q);
  }

  delivered(rack) {
    return this.reach(rack).reduce(flipped, rack);
  }

  /** The other racks with this one's label. Any that a delivery parts from it come first. */
  twins(rack) {
    const m = rack.length;
    const next = (other) => this.label(this.delivered(other));
    return Array.from({ length: 2 ** m }, (_, k) => k.toString(2).padStart(m, 0))
      .filter((other) => other !== rack && this.label(other) === this.label(rack))
      .sort((a, b) => (next(a) === next(rack)) - (next(b) === next(rack)));
  }

  show(racks, event = "", fresh = [[], []]) {
    Object.assign(this.now, { racks, event, fresh });
  }

  pair(rack, event = "") {
    this.show([rack, this.twins(rack)[0] ?? rack], event);
  }

  reset() {
    this.show(this.chain.racks);
  }

  kind(isCut) {
    this.now.isCut = isCut;
    this.move(this.now.i);
  }

  move(i) {
    this.now.i = i;
    const [a, b] = this.now.racks;
    this.pair(a);
    if (b === this.now.racks[1] || this.label(a) === this.label(b)) return;
    this.now.event = `This label tells ${a} from ${b}, so B is now ${this.now.racks[1]}.`;
  }

  flip([which, k]) {
    const [a, b] = this.now.racks;
    if (which) this.show([a, flipped(b, k)]);
    else this.pair(flipped(a, k), "B follows, as a twin of A: a rack with its label.");
  }

  twin() {
    const [a, b] = this.now.racks;
    const twins = this.twins(a);
    if (!twins.length) return this.pair(a, "No other rack has this label.");
    const next = twins[(twins.indexOf(b) + 1) % twins.length];
    this.show([a, next], `B is now ${next}, one of ${twins.length + 1} racks with this label.`);
  }

  /** Each rack loses a random pallet. Twins have the same rates, so can follow one arrow. */
  request() {
    const { racks } = this.now;
    const pallets = racks.map((rack) => digits(rack).flatMap((full, k) => (full ? k : [])));
    const pick = (slots) => slots[Math.floor(this.random() * slots.length)];
    const after = (which, k) => (k === undefined ? racks[which] : flipped(racks[which], k));
    const first = pick(pallets[0]);
    const areTwins = this.label(racks[0]) === this.label(racks[1]);
    const isAlike = (k) => !areTwins || this.label(after(1, k)) === this.label(after(0, first));
    const taken = [first, pick(pallets[1].filter(isAlike))];
    const told = taken.map((k, which) =>
      k === undefined ? `finds ${"AB"[which]} empty` : `empties slot ${k + 1} of ${"AB"[which]}`,
    );
    const why = areTwins && first >= 0 ? " Their rates agree, so we let both take one arrow." : "";
    this.show([after(0, taken[0]), after(1, taken[1])], `A request ${listed(told)}.${why}`);
  }

  deliver() {
    const { racks } = this.now;
    const fresh = racks.map((rack) => this.reach(rack));
    const after = racks.map((rack) => this.delivered(rack));
    const told = fresh.flatMap((slots, k) =>
      slots.length ? `${slots.map((slot) => slot + 1).join(", ")} of ${"AB"[k]}` : [],
    );
    if (!told.length) {
      return this.show(racks, `Nothing is on order until the stock falls to ${this.data.r}.`);
    }
    this.now.isTried = true;
    const [a, b, nextA, nextB] = [...racks, ...after].map((rack) => this.label(rack));
    const parts = a === b && nextA !== nextB ? " <b>They had one label, and have parted.</b>" : "";
    const noun = fresh.flat().length > 1 ? "slots" : "slot";
    this.show(after, `A delivery fills ${noun} ${listed(told)}.${parts}`, fresh);
  }

  rack(rack, which) {
    const { isCut, i, fresh } = this.now;
    const slot = (full, k) => {
      const isFresh = fresh[which].includes(k);
      const look = `${isFresh ? "fresh" : ["open", "full"][full]} ${k === i - 1 && !isCut ? "watched" : ""}`;
      const name = `aria-label="slot ${k + 1} of rack ${"AB"[which]}" aria-pressed="${full > 0}"`;
      return `<span class="${k === i - 1 && isCut ? "cut" : ""}">
        ${button(isFresh ? "+" : full, "flip", `[${which},${k}]`, `class="${look}" ${name}`)}
        <small aria-hidden="true">${k + 1}</small></span>`;
    };
    return `<div class="rack" style="--slots: ${rack.length}"><b class="badge">${"AB"[which]}</b>${each(digits(rack), slot)}
      <b class="label">${this.label(rack)}</b></div>`;
  }

  diagram(width, labels) {
    const { isCut, i, racks } = this.now;
    const m = racks[0].length;
    const [columns, rows] = isCut ? [i, m - i] : [m, 1];
    const across = Math.max(52, Math.min(rows > 1 ? 190 : 132, (width - 60) / columns));
    const [up, size] = [Math.max(78, 112 / (rows || 1)), Math.max(width, columns * across + 48)];
    const place = (label) => {
      const [a, b] = label.match(/\d+/g).map(Number);
      const [x, y] = isCut ? [a, b] : [b, a];
      return [size / 2 + (x - columns / 2) * across, 58 + (rows - y) * up];
    };
    const half = [across < 80 ? 20 : 27, 14];
    const outward = (y) => (rows && y === 58 + rows * up ? -1 : 1);
    const draw = ([from, to, rate]) => {
      const [a, b] = [place(from), place(to)];
      const [isDelivery, isLevel] = [rate.includes("λ"), a[1] === b[1]];
      const [isNext, isInDoubt] = [labels.includes(from), rate.includes("or")];
      const shown = isInDoubt && !this.now.isTried ? "λ?" : rate;
      const isRoomy = across >= 80 && (rows < 2 || !isDelivery);
      return arrow(a, b, {
        half: half.map((reach) => reach + 2),
        bend: !isDelivery ? 0 : isLevel ? 42 * outward(a[1]) : a[0] === b[0] ? -56 : isCut ? 18 : 0,
        look: `${isDelivery ? "delivery" : "request"} ${isNext ? "next" : isInDoubt ? "" : "idle"}`,
        text: isNext || isInDoubt || isRoomy ? shown : "",
        at: isLevel || a[0] === b[0] ? 0.5 : isDelivery ? 0.36 : isRoomy ? 0.24 : 0.5,
        lift: isLevel && !isDelivery ? outward(a[1]) * (isRoomy ? 11 : -22) : isInDoubt ? 11 : 0,
      });
    };
    const node = (label) => `<g transform="translate(${place(label)})">
      <rect class="state ${labels.includes(label) ? "held" : ""}" x="${-half[0]}" y="-14"
        width="${2 * half[0]}" height="28" rx="9"/>${words(0, 0, across < 80 ? label.replace(" ", "") : label)}</g>`;
    const marker = (label, k) => {
      const [x, y] = place(label);
      return `<g class="moves" style="transform: translate(${x + 20 * k - 10}px, ${y - 22 * outward(y)}px)">
        <circle r="10"/>${words(0, 0, "AB"[k], "inverse")}</g>`;
    };
    const { arrows } = this.chain;
    const next = arrows.filter(([from]) => labels.includes(from));
    const spoken = each(next, ([from, to, rate]) => ` ${from} to ${to} at rate ${rate}.`);
    const shapes = `<g>${each([...arrows.filter((other) => !next.includes(other)), ...next], draw)}</g>
      <g>${each(new Set(arrows.map(([from]) => from)), node)}</g>${each(labels, marker)}`;
    return drawing(width, [size, rows * up + 118], `The small chain.${spoken}`, shapes);
  }

  view(width) {
    const { isCut, i, racks, event, isTried } = this.now;
    const labels = racks.map((rack) => this.label(rack));
    const [a, b] = labels;
    const alike = racks[0] === racks[1] ? ", and are now alike in every slot" : "";
    const where =
      a === b ? `A and B have the label ${a}${alike}.` : `A is in ${a}, but B is in ${b}.`;
    const kinds = [
      ["(slot i, stock)", false, !isCut],
      ["(up to i, beyond i)", true, isCut],
    ];
    const meaning = isCut
      ? `(f, g): there are f pallets up to slot ${i} and g beyond it`
      : `(x, n): slot ${i} is open (x = 0) or full (x = 1), and the stock is n`;
    const willPart = new Set(racks.map((rack) => this.label(this.delivered(rack)))).size > 1;
    const hint =
      this.chain.lumps || willPart || !isTried
        ? "Will they stay together? Click a slot of A, and B follows."
        : "Reset sets up two racks that this label cannot keep together.";
    const gloss = `${isCut ? "Fᵢ counts the pallets up to slot i, and " : ""}Xᵢ = 1 if slot i is full.`;
    const [look, verdict] = isTried
      ? this.chain.lumps
        ? ["", `${this.chain.verdict} <small>${gloss}</small>`]
        : ["fails", this.chain.verdict]
      : ["asks", "Is this label lumpable? Make your prediction, and then press Deliver."];
    const isEarly = racks.every((rack) => count(rack) > this.data.r);
    return `<div class="controls">${switches("label", "kind", kinds)}
        ${slider(isCut ? "cut i" : "slot i", "move", i, [1, racks[0].length])}</div>
      <div class="racks">${each(racks, (rack, which) => this.rack(rack, which))}</div>
      <div class="controls">${button("Request", "request", 0, 'class="request"')}
        ${button("Deliver", "deliver", 0, `class="delivery" aria-disabled="${isEarly}"`)}
        ${button("New twin", "twin")}${button("Reset", "reset")}</div>
      ${sentence(`${event} ${where} ${event || a !== b ? "" : hint}`)}
      <p class="heading">Each box is a label ${meaning}.
        Solid arrows are requests and dashed ones deliveries, with their rates.</p>${this.diagram(width, labels)}
      <p class="verdict ${look}" aria-live="polite">${verdict}</p>`;
  }
}
