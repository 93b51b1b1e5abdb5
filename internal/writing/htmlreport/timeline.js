// Draws each chain's jobs over time. The typedefs mirror timeline.go.
"use strict";

/**
 * @typedef {{name: string, core: string, period: number, wcet: number, deadline: number, offset: number,
 *   cuts: Record<number, [number, number]>, repeat: number}} Task
 * @typedef {{tasks: number[], kind: string, budget: number, latency: number, path: number[]}} Chain
 * @typedef {{pred: number, succ: number, predJob: number, succJob: number, hyperperiod: number}} JLD
 * @typedef {{hyperperiod: number, tasks: Task[], chains: Chain[], jlds: JLD[]}} System
 * @typedef {{start: number, end: number}} Span
 */

// Sizes in pixels. Jobs and arrows closer than DENSE are not drawn one by one.
const LABELS = 200, TOP = 44, LANE = 42, BOX = 18, AXIS = 12, DENSE = 4;

/** @param {number} t nanoseconds */
function formatTime(t) {
  /** @type {[string, number][]} */
  const units = [["s", 1e9], ["ms", 1e6], ["us", 1e3]];
  const [unit, size] = units.find((u) => t >= u[1]) ?? ["ns", 1];
  return t === 0 ? "0" : `${Number((t / size).toFixed(9))} ${unit}`;
}

/**
 * Returns a job's window under the JLDs.
 * @param {Task} task
 * @param {number} job
 * @returns {Span}
 */
function windowOf(task, job) {
  const release = task.offset + job * task.period;
  const [head, tail] = task.cuts[job % task.repeat] ?? [0, 0];
  return { start: release + head, end: release + task.deadline - tail };
}

/**
 * Adds an SVG element. Names only ever enter the page as textContent.
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 * @param {string} text
 */
function add(parent, tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return parent.appendChild(element);
}

/** One picture of a chain: a lane for each of its tasks, over a span of time. */
class Drawing {
  /**
   * @param {SVGSVGElement} svg
   * @param {System} system
   * @param {Chain} chain
   * @param {Span} view
   */
  constructor(svg, system, chain, view) {
    this.svg = svg;
    this.system = system;
    this.chain = chain;
    this.view = view;
    this.lanes = chain.tasks.map((task) => system.tasks[task]);
    this.width = svg.clientWidth - LABELS;
    this.scale = this.width / (view.end - view.start);
    this.bottom = TOP + LANE * this.lanes.length - 14;
    svg.replaceChildren();
    svg.setAttribute("height", String(this.bottom + AXIS + 8));
    this.plot = add(svg, "svg", { x: LABELS, width: this.width }); // An inner svg clips.
  }

  draw() {
    this.drawAxis();
    this.lanes.forEach((task, lane) => this.drawLane(task, lane));
    if (this.chain.path.length > 0) this.drawWorstPath();
    this.drawPrecedences();
  }

  /** @param {number} t */
  x(t) {
    return (t - this.view.start) * this.scale;
  }

  /**
   * Like x, but just outside the picture for a far time: browsers lose huge shapes.
   * @param {number} t
   */
  clampedX(t) {
    return Math.min(Math.max(this.x(t), -10), this.width + 10);
  }

  drawAxis() {
    const least = 100 / this.scale;
    const power = 10 ** Math.floor(Math.log10(least));
    const step = Math.max(1, power * ([1, 2, 5].find((m) => m * power >= least) ?? 10));
    for (let t = Math.max(0, Math.ceil(this.view.start / step)) * step; t <= this.view.end; t += step) {
      const x = this.x(t);
      add(this.plot, "path", { class: "grid", d: `M${x} ${TOP - 6}V${this.bottom}` });
      if (x > 4 && x < this.width - 20) {
        add(this.svg, "text", { class: "faint", x: LABELS + x, y: this.bottom + AXIS, "text-anchor": "middle" }, formatTime(t));
      }
    }
  }

  /**
   * @param {Task} task
   * @param {number} lane
   */
  drawLane(task, lane) {
    const y = TOP + lane * LANE;
    const letters = [...task.name];
    const name = letters.length > 24 ? `${letters.slice(0, 11).join("")}…${letters.slice(-12).join("")}` : task.name;
    add(add(this.svg, "text", { class: "label", y: y + 8 }, name), "title", {}, task.name);
    const facts = `every ${formatTime(task.period)}${task.core && ` on ${task.core}`}`;
    add(this.svg, "text", { class: "faint", y: y + 21 }, facts.length > 32 ? `${facts.slice(0, 31)}…` : facts);

    const first = Math.max(0, Math.floor((this.view.start - task.offset) / task.period));
    const last = Math.floor((this.view.end - task.offset) / task.period);
    if (task.period * this.scale < DENSE) {
      this.box("dense", lane, { start: task.offset, end: this.view.end });
      add(this.plot, "text", { class: "job", x: this.width / 2, y: y + 12.5 }, `${last - first + 1} jobs: zoom in to tell them apart`);
      return;
    }
    for (let job = first; job <= last; job++) {
      const start = task.offset + job * task.period;
      if (task.cuts[job % task.repeat]) this.box("nominal", lane, { start, end: start + task.deadline });
      this.drawJob("window", lane, job);
    }
  }

  /**
   * @param {string} style
   * @param {number} lane
   * @param {Span} span
   */
  box(style, lane, span) {
    const x = this.clampedX(span.start);
    const width = Math.max(this.clampedX(span.end) - x - 2, style === "worst" ? 3 : 1);
    return add(this.plot, "rect", { class: style, x: x + 1, y: TOP + lane * LANE, width, height: BOX, rx: 2 });
  }

  /**
   * @param {string} style
   * @param {number} lane
   * @param {number} job
   */
  drawJob(style, lane, job) {
    const task = this.lanes[lane], span = windowOf(task, job), number = String(job + 1);
    add(this.box(style, lane, span), "title", {},
      `${task.name} job ${number}: ${formatTime(span.start)} to ${formatTime(span.end)}, WCET ${formatTime(task.wcet)}`);
    const left = this.clampedX(span.start), right = this.clampedX(span.end);
    if (right - left > 6 * number.length + 6) {
      add(this.plot, "text", { class: "job", x: (left + right) / 2, y: TOP + lane * LANE + 12.5 }, number);
    }
  }

  /**
   * Returns the ends of a line between two jobs. Where their windows overlap, it is upright.
   * @param {number} fromLane
   * @param {number} fromJob
   * @param {number} toLane
   * @param {number} toJob
   */
  link(fromLane, fromJob, toLane, toJob) {
    const from = windowOf(this.lanes[fromLane], fromJob), to = windowOf(this.lanes[toLane], toJob);
    const middle = (Math.max(from.start, to.start) + Math.min(from.end, to.end)) / 2;
    const inside = (/** @type {Span} */ span) => {
      const inset = Math.min(4 / this.scale, (span.end - span.start) / 2);
      return this.x(Math.min(Math.max(middle, span.start + inset), span.end - inset));
    };
    const down = toLane > fromLane ? BOX : 0;
    return { x1: inside(from), y1: TOP + fromLane * LANE + down, x2: inside(to), y2: TOP + toLane * LANE + BOX - down };
  }

  drawWorstPath() {
    const { path, kind, latency, budget } = this.chain, sink = path.length - 1;
    for (let lane = 0; lane < sink; lane++) {
      const { x1, y1, x2, y2 } = this.link(lane, path[lane], lane + 1, path[lane + 1]);
      add(this.plot, "path", { class: "flow", d: `M${x1} ${y1}L${x2} ${y2}` });
    }
    path.forEach((job, lane) => this.drawJob("worst", lane, job));
    if (kind === "reaction") this.drawJob("next", sink, path[sink] + 1);

    const start = windowOf(this.lanes[0], path[0]).start;
    const left = this.clampedX(start), right = this.clampedX(start + latency);
    add(this.plot, "path", { class: "span", d: `M${left} ${TOP - 4}v-9H${right}v9` });
    this.caption("latency", (left + right) / 2, TOP - 9, `${kind} ${formatTime(latency)}`);
    if (budget > 0) {
      const x = this.clampedX(start + budget);
      add(this.plot, "path", { class: "limit", d: `M${x} ${TOP - 22}V${this.bottom}` });
      this.caption("limit", x, TOP - 26, `budget ${formatTime(budget)}`);
    }
  }

  /**
   * Writes text around x, whole, unless x is out of view.
   * @param {string} style
   * @param {number} x
   * @param {number} y
   * @param {string} text
   */
  caption(style, x, y, text) {
    if (x < 0 || x > this.width) return;
    const half = 3.8 * text.length;
    add(this.plot, "text", { class: `halo ${style}`, x: Math.min(Math.max(x, half), this.width - half), y, "text-anchor": "middle" }, text);
  }

  /** Draws the JLDs among the chain's tasks: along its edges if they lie on any. */
  drawPrecedences() {
    const tasks = this.chain.tasks;
    /** @type {Set<string>} */
    const taken = new Set();
    for (const jld of this.system.jlds) {
      const from = tasks.indexOf(jld.pred), to = tasks.lastIndexOf(jld.succ);
      if (from < 0 || to < 0 || from === to) continue;
      const edges = [...tasks.keys()].filter((lane) => tasks[lane] === jld.pred && tasks[lane + 1] === jld.succ);
      for (const lane of edges) this.drawJLD(jld, lane, lane + 1, taken);
      if (edges.length === 0) this.drawJLD(jld, from, to, taken);
    }
  }

  /**
   * @param {JLD} jld
   * @param {number} from
   * @param {number} to
   * @param {Set<string>} taken the places that have an arrow
   */
  drawJLD(jld, from, to, taken) {
    const pred = this.lanes[from], succ = this.lanes[to], h = jld.hyperperiod;
    const release = succ.offset + jld.succJob * succ.period;
    const stride = Math.ceil((2 * DENSE) / (h * this.scale));
    for (let n = Math.floor((this.view.start - release) / h) - 1; release + (n - 1) * h < this.view.end; n += stride) {
      const predJob = jld.predJob + n * (h / pred.period), succJob = jld.succJob + n * (h / succ.period);
      if (predJob < 0 || succJob < 0) continue;
      const { x1, y1, x2, y2 } = this.link(from, predJob, to, succJob);
      const place = `${from} ${to} ${Math.round(x1 / DENSE)} ${Math.round(x2 / DENSE)}`;
      if (taken.has(place) || Math.max(x1, x2) < 0 || Math.min(x1, x2) > this.width) continue;
      taken.add(place);
      const angle = Math.atan2(y2 - y1, x2 - x1);
      const barb = (/** @type {number} */ turn) => `${x2 - 7 * Math.cos(angle + turn)} ${y2 - 7 * Math.sin(angle + turn)}`;
      const arrow = add(this.plot, "path", { class: "precedence", d: `M${x1} ${y1}L${x2} ${y2}M${barb(0.45)}L${x2} ${y2}L${barb(-0.45)}` });
      add(arrow, "title", {}, `${pred.name} job ${predJob + 1} before ${succ.name} job ${succJob + 1}, every ${formatTime(h)}`);
    }
  }
}

/** A chain's picture, with the buttons and gestures that move it. */
class Timeline {
  /**
   * @param {Element} holder
   * @param {System} system
   * @param {Chain} chain
   */
  constructor(holder, system, chain) {
    holder.append(/** @type {HTMLTemplateElement} */ (document.getElementById("timeline")).content.cloneNode(true));
    this.svg = /** @type {SVGSVGElement} */ (holder.querySelector("svg"));
    this.system = system;
    this.chain = chain;
    const offset = Math.max(...chain.tasks.map((task) => system.tasks[task].offset));
    const start = chain.path.length > 0 ? windowOf(system.tasks[chain.tasks[0]], chain.path[0]).start : 0;
    const length = Math.max(chain.latency, Math.min(chain.budget, 2 * chain.latency));
    this.all = { start: 0, end: offset + system.hyperperiod };
    this.path = length > 0 ? { start, end: start + length } : this.all;
    this.view = this.path;
    this.fit(this.path);
    this.listen(holder);
    new ResizeObserver(() => requestAnimationFrame(() => this.show(this.view.start, this.length))).observe(holder);
  }

  get length() {
    return this.view.end - this.view.start;
  }

  /**
   * @param {number} start
   * @param {number} length
   */
  show(start, length) {
    start = Math.max(start, -0.01 * length);
    this.view = { start, end: start + length };
    if (this.svg.clientWidth > LABELS) new Drawing(this.svg, this.system, this.chain, this.view).draw();
  }

  /** @param {Span} span */
  fit(span) {
    const length = span.end - span.start;
    this.show(span.start - 0.06 * length, 1.12 * length);
  }

  /**
   * @param {number} factor
   * @param {number} at the point that stays, from 0 at the left to 1 at the right
   */
  zoom(factor, at) {
    // The least length keeps steps of the axis above the precision of a number.
    const least = Math.max(100, this.view.end * 1e-9), most = 4 * Math.max(this.all.end, this.path.end);
    const length = Math.min(Math.max(this.length * factor, least), most);
    this.show(this.view.start + at * (this.length - length), length);
  }

  /** @param {Element} holder */
  listen(holder) {
    const svg = this.svg;
    const pan = (/** @type {number} */ share) => this.show(this.view.start + share * this.length, this.length);
    const at = (/** @type {MouseEvent} */ e) => (e.clientX - svg.getBoundingClientRect().left - LABELS) / (svg.clientWidth - LABELS);
    /** @type {Record<string, () => void>} */
    const actions = {
      path: () => this.fit(this.path), all: () => this.fit(this.all),
      left: () => pan(-0.5), right: () => pan(0.5), in: () => this.zoom(0.5, 0.5), out: () => this.zoom(2, 0.5),
    };
    for (const button of holder.querySelectorAll("button")) button.addEventListener("click", actions[button.name]);
    svg.addEventListener("dblclick", (e) => this.zoom(0.25, at(e)));
    svg.addEventListener("wheel", (e) => {
      if (!e.ctrlKey && !e.metaKey) return;
      e.preventDefault();
      this.zoom(2 ** Math.max(-1, Math.min(1, e.deltaY / 150)), at(e));
    }, { passive: false });
    let grabbed = 0;
    svg.addEventListener("pointerdown", (e) => {
      grabbed = at(e);
      svg.setPointerCapture(e.pointerId);
    });
    svg.addEventListener("pointermove", (e) => {
      if (!svg.hasPointerCapture(e.pointerId)) return;
      pan(grabbed - at(e));
      grabbed = at(e);
    });
  }
}

/**
 * Makes each chain's row open its timeline, which is drawn when first shown.
 * @param {Element} article
 */
function setUp(article) {
  /** @type {System} */
  const system = JSON.parse(article.querySelector("script")?.textContent ?? "");
  article.querySelectorAll(".chains > tbody").forEach((body, i) => {
    const [row, detail] = /** @type {HTMLTableSectionElement} */ (body).rows;
    const holder = /** @type {Element} */ (detail.querySelector(".timeline"));
    const setOpen = (/** @type {boolean} */ open) => {
      detail.hidden = !open;
      row.querySelector("button")?.setAttribute("aria-expanded", String(open));
      if (open && !holder.hasChildNodes()) new Timeline(holder, system, system.chains[i]);
    };
    row.addEventListener("click", () => setOpen(Boolean(detail.hidden)));
    setOpen(!detail.hidden);
  });
}

for (const article of document.querySelectorAll("article")) {
  const folded = article.closest("details");
  if (folded) folded.addEventListener("toggle", () => setUp(article), { once: true });
  else setUp(article);
}
