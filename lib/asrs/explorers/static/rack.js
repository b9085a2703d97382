// The rack, playing the rules at random, above each slot's share of time full.
import {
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

const [LEFT, FEW] = [36, 20];
const [RACK, TOP, BOTTOM] = [4, 88, 278];
const short = (rate) => Number(rate.toPrecision(4));
const whole = (number) => number.toLocaleString("en-GB");

export default class extends LiveFigure {
  connectedCallback() {
    super.connectedCallback();
    this.watcher ??= new IntersectionObserver((changes) => {
      this.isInSight = changes.at(-1).isIntersecting;
      this.draw();
    });
    this.watcher.observe(this);
  }

  get model() {
    return this.data.models[this.now.choice];
  }

  get state() {
    return super.state;
  }

  set state({ advance = 0, ...part }) {
    if (part.choice !== undefined) this.choose(part.choice);
    super.state = { isUntouched: false, ...part };
    this.advance(advance);
    this.draw();
  }

  opening() {
    const mayMove = !matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.now = { seed: 1998, playing: this.data.play && mayMove, isUntouched: true };
    this.choose(this.data.choice);
    return this.now;
  }

  act(control) {
    if (control) this.now.isUntouched = false;
    super.act(control);
  }

  /** For one who only watches: slowly, then ever faster until the bars settle, then slowly. */
  tour() {
    const { events, rack } = this.now;
    if (!this.now.isUntouched || rack.length > FEW) return;
    this.now.speed =
      events < 12 || events > 50_000 ? 0 : Math.floor(2 * Math.log10(events)) / 2 - 0.5;
  }

  choose(choice) {
    const { length } = this.data.models[choice].exact;
    if (length !== this.now.rack?.length) this.now.speed = length > FEW ? 2 : 0;
    this.now.choice = choice;
    this.reset();
  }

  reset() {
    const rack = this.model.exact.map(() => 1);
    // A slot's time full is `credit`, plus the clock if it is full now.
    const [pallets, credit] = [[...rack.keys()], rack.map(() => 0)];
    Object.assign(this.now, { rack, pallets, credit, clock: 0, events: 0, last: "start" });
  }

  take() {
    const { now } = this;
    now.last = now.pallets.length ? "request" : "lost";
    if (now.last === "lost") return;
    const k = Math.floor(this.random() * now.pallets.length);
    now.taken = now.pallets[k];
    now.pallets[k] = now.pallets.at(-1);
    now.pallets.pop();
    now.rack[now.taken] = 0;
    now.credit[now.taken] += now.clock;
  }

  fill() {
    const { now } = this;
    now.last = "delivery";
    now.filled = closestOpen(now.rack, this.model.q);
    now.pallets.push(...now.filled);
    for (const slot of now.filled) {
      now.rack[slot] = 1;
      now.credit[slot] -= now.clock;
    }
  }

  advance(events) {
    const { now, model } = this;
    for (let k = 0; k < events; k++) {
      const rate = model.mu + (now.pallets.length <= model.r ? model.lambda : 0);
      now.clock -= Math.log(this.random()) / rate;
      if (this.random() * rate < model.mu) this.take();
      else this.fill();
    }
    now.events += events;
  }

  // Events caused by hand take no time, so that the reader cannot bias the bars.
  request() {
    this.now.playing = false;
    this.take();
  }

  deliver() {
    this.now.playing = false;
    if (this.now.pallets.length <= this.model.r) this.fill();
    else this.now.last = "early";
  }

  step() {
    this.now.playing = false;
    this.advance(1);
  }

  play() {
    this.now.playing = !this.now.playing;
    this.owed = 1;
  }

  speed(power) {
    this.now.speed = power;
  }

  get perSecond() {
    return Number((10 ** this.now.speed).toPrecision(1));
  }

  get isFast() {
    return this.now.playing && this.perSecond > 3;
  }

  draw() {
    super.draw();
    this.schedule(performance.now());
  }

  schedule(before) {
    if (this.frame || !this.now.playing || !this.isInSight) return;
    this.frame = requestAnimationFrame(() => {
      const time = performance.now();
      // A slide that has been left may keep its place, and only become transparent.
      if (this.now.playing && this.checkVisibility?.({ opacityProperty: true }) !== false) {
        this.owed = (this.owed ?? 0) + Math.min((time - before) / 1000, 0.1) * this.perSecond;
        this.advance(Math.floor(this.owed));
        this.tour();
        if (this.owed >= 1) this.draw();
        this.owed %= 1;
      }
      this.frame = null;
      this.schedule(time);
    });
  }

  story() {
    const { last, taken, filled = [], pallets } = this.now;
    const [{ r, q }, stock] = [this.model, pallets.length];
    if (this.isFast) return "Chance chooses the events, and the bars settle.";
    const slots = filled.map((k) => k + 1);
    const reached = q > 6 ? `the ${q} closest open slots, up to slot ${slots.at(-1)}` : "";
    const order = stock === r ? `, so an order for ${q} goes out` : "";
    return {
      start: "Every slot is full. Press Request, or let chance choose with Play.",
      request: `A request empties slot ${taken + 1}. The stock is&nbsp;${stock}${order}.`,
      lost: "A request finds the rack empty, and is lost.",
      delivery: `A delivery fills ${reached || `slot${q > 1 ? "s" : ""} ${listed(slots)}`}. The stock is&nbsp;${stock}.`,
      early: `Nothing is on order until the stock falls to ${r}.`,
    }[last];
  }

  /** The stock as a gauge, with the open order drawn on to its end. */
  gauge() {
    const [{ r, q, exact }, stock] = [this.model, this.now.pallets.length];
    const x = (pallets) => `${(100 * pallets) / exact.length}%`;
    const span = (from, size, look) =>
      `<rect class="${look}" x="${x(from)}" y="17" width="${x(size)}" height="8" rx="2"/>`;
    return `<svg class="gauge" height="42" aria-hidden="true">
      ${span(0, exact.length, "open")}${span(0, stock, "full")}
      ${span(stock, stock <= r ? q : 0, "ordered")}
      <rect x="${x(r)}" y="15" width="1.5" height="13"/>${words(x(r), 36, `r = ${r}`, "faint")}
      ${words(0, 7, `stock ${stock}`, "start strong")}
      ${words("100%", 7, stock <= r ? `${q} on order` : "", "end strong delivery")}</svg>`;
  }

  /** Pallets come from the I/O point and leave by it. Many slots are drawn as stripes. */
  slots(x, pitch) {
    const { rack, last, filled, taken } = this.now;
    const fresh = last === "delivery" ? filled : [];
    if (pitch < 24) {
      const wide = pitch < 6 ? pitch : pitch - 1;
      const stripes = (slots, look) =>
        `<path class="${look}" d="${each(slots, (k) => `M${x(k)} ${RACK}h${wide}v52h${-wide}z`)}"/>`;
      return `${stripes(rack.keys(), "open")}${stripes(this.now.pallets, "full")}
        ${stripes(fresh, "fresh")}${words(x(taken + 0.5 || 0), RACK + 63, last === "request" ? "▲" : "")}`;
    }
    const side = Math.min(pitch - 8, 84);
    const box = `x="${-side / 2}" y="-26" width="${side}" height="52" rx="3"`;
    const [edge, foot] = [side / 2 - 2, side / 7];
    const feet = each([-edge, -foot / 2, edge - foot], (left) => `M${left} 21h${foot}v5h${-foot}z`);
    const load = `M${2 - edge} -24H${edge - 2}V15H${2 - edge}zM${-edge} 17H${edge}v4H${-edge}z${feet}`;
    const place = (k) => `translate(${x(k + 0.5)}px, ${RACK + 26}px)`;
    const pallet = (full, k) => {
      const at = full ? place(k) : `translate(14px, ${RACK + 26}px) scale(0.3); opacity: 0`;
      return `<g class="${this.isFast ? "" : "moves"}" style="transform: ${at}">
        <path class="${fresh.includes(k) ? "fresh" : "full"}" d="${load}"/>
        ${words(0, -6, fresh.includes(k) ? "+" : 1, "digit")}</g>`;
    };
    const slot = (k) =>
      `<g style="transform: ${place(k)}"><rect class="open" ${box}/>${words(0, 0, 0, "faint")}</g>`;
    return each(rack.keys(), slot) + each(rack, pallet);
  }

  chart(x, pitch, shares, kin) {
    const { exact } = this.model;
    const y = (share) => (BOTTOM - share * (BOTTOM - TOP)).toFixed(1);
    const thick = pitch < 24 ? pitch : Math.min(pitch - 8, 84);
    const bar = (share, k) =>
      `M${x(k + 0.5) - thick / 2} ${BOTTOM}V${y(share)}h${thick}V${BOTTOM}z`;
    const curve = (values, look) =>
      `<path class="${look}" d="M${values.map((p, k) => [x(k + 0.5).toFixed(1), y(p)]).join("L")}"/>`;
    const level = (p) =>
      `<path class="grid" d="M${LEFT} ${y(p)}H${x(exact.length)}"/>${words(LEFT - 6, y(p), p, "end faint")}`;
    const every = [1, 2, 5, 10, 50, 100].find((slots) => slots * pitch >= 40) ?? 200;
    const ticks = exact.map((_, k) => k + 1).filter((slot) => slot % every === 0);
    const figures = (p, k) => `<circle cx="${x(k + 0.5)}" cy="${y(p)}" r="4"/>
      ${words(x(k + 0.5), y(p) - 14, p.toFixed(3), "strong")}
      ${words(x(k + 0.5), BOTTOM - 12, shares[k].toFixed(3))}`;
    // The answer waits until time has passed, so that the reader can predict it.
    const plot = this.now.clock
      ? `<path class="share" d="${each(shares, bar)}"/>
        ${each(kin, (model) => curve(model.exact, "other"))}${curve(exact, "exact")}
        ${each(pitch > 44 ? exact : [], figures)}`
      : `${words(x(exact.length / 2), y(0.8), "How often is each slot full?", "strong")}
        ${words(x(exact.length / 2), y(0.68), "Press Play, and bars will grow here.", "faint")}`;
    return `${each([0, 0.5, 1], level)}<g>${plot}</g>${words(0, BOTTOM + 14, "slot", "start faint")}
      ${each(ticks, (slot) => words(x(slot - 0.5), BOTTOM + 14, slot, "faint"))}`;
  }

  view(width) {
    const { now, model } = this;
    const { models } = this.data;
    const pitch = (width - LEFT - 12) / now.rack.length;
    const x = (slots) => LEFT + slots * pitch;
    const shares = now.credit.map((time, k) => (now.clock ? time / now.clock + now.rack[k] : 0));
    const gap = Math.max(...shares.map((share, k) => Math.abs(share - model.exact[k])));
    const kin = models.filter(({ name }) => name === model.name);
    const names = [...new Set(models.map(({ name }) => name))];
    const first = (name) => models.findIndex((other) => other.name === name);
    const racks = names.map((name) => [name, first(name), name === model.name]);
    const rates = kin.map((other) => [short(other.lambda), models.indexOf(other), other === model]);
    const isEarly = !now.playing && now.pallets.length > model.r;
    const tally = `${whole(now.events)} event${now.events > 1 ? "s" : ""}, largest gap ${gap.toFixed(3)}`;
    // A rack that empties several times a second would flash, so it is shown in glimpses.
    const wouldFlash = now.playing && this.perSecond > 2 * model.q;
    if (!wouldFlash || !(performance.now() < this.glimpse?.until)) {
      const until = performance.now() + 400;
      this.glimpse = { until, gauge: this.gauge(), slots: this.slots(x, pitch) };
    }
    const shapes = `${words(14, RACK + 26, "I/O", "faint")}
      <path class="shelf" d="M0 ${RACK + 54}H${x(now.rack.length)}"/>
      <g>${this.glimpse.slots}</g>${this.chart(x, pitch, shares, kin)}`;
    const description = "The rack, and under each slot a bar for its share of time full.";
    return `<div class="controls">${racks.length > 1 ? switches("rack", "choose", racks) : ""}
        ${rates.length > 1 ? switches("λ", "choose", rates) : ""}</div>
      <div class="controls">${button("Request", "request", 0, 'class="request"')}
        ${button("Deliver", "deliver", 0, `class="delivery" aria-disabled="${isEarly}"`)}
        ${this.glimpse.gauge}</div>
      ${drawing(width, [width, BOTTOM + 24], description, shapes)}
      <p class="key"><span><i class="share"></i> share of time full so far</span>
        <span><i class="exact"></i> exact, for λ = ${short(model.lambda)} and μ = ${short(model.mu)}${kin[1] ? " (grey: other λ)" : ""}</span>
        <span class="tally">${now.clock ? tally : "no time has passed yet"}</span></p>
      <div class="controls">${button(now.playing ? "Pause" : "Play", "play", 0, 'class="main"')}
        ${button("Step", "step")}${button("Reset", "reset")}
        ${slider("speed", "speed", now.speed, [0, 6, 0.5], `${whole(this.perSecond)} a second`)}
      </div>${sentence(this.story(), !now.playing)}`;
  }
}
