// Draws the jobs of each chain and each core over time. The typedefs mirror timeline.go.
"use strict";

/**
 * @typedef {{name: string, core: string, period: number, wcet: number, deadline: number, offset: number,
 *   priority?: number, gap: number, free?: boolean, cuts: Record<number, [number, number]>, repeat: number}} Task
 * @typedef {{tasks: number[], kind: string, fromRelease?: boolean, budget: number, latency: number,
 *   path: [number, number, number][]}} Chain A core is drawn as a chain of the kind "core", with no path.
 * @typedef {{pred: number, succ: number, predJob: number, succJob: number, hyperperiod: number}} JLD
 * @typedef {{hyperperiod: number, tasks: Task[], chains: Chain[], cores: number[][], jlds: JLD[], outside: string}} System
 * @typedef {{start: number, end: number}} Span
 */

// Sizes in pixels. Jobs and arrows closer than DENSE are not drawn one by one.
const LABELS = 200, TOP = 44, LANE = 42, BOX = 18, AXIS = 12, DENSE = 4;

// A longer table of chains shows this many rows, and a button for the others.
const FIRST_ROWS = 15;

/** @param {number} t nanoseconds */
function formatTime(t) {
  /** @type {[string, number][]} */
  const units = [["s", 1e9], ["ms", 1e6], ["us", 1e3]];
  const [unit, size] = units.find((u) => t >= u[1]) ?? ["ns", 1];
  return t === 0 ? "0" : `${Number((t / size).toFixed(9))} ${unit}`;
}

/**
 * Returns a job's window in the table.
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
 * Returns the time from which a chain's latency counts.
 * @param {System} system
 * @param {Chain} chain one with a worst path
 */
function startOf(system, chain) {
  const task = system.tasks[chain.tasks[0]], [job, release] = chain.path[0];
  const skipped = chain.kind === "reduced-reaction" ? 1 : 0;
  if (task.free) return release + skipped * task.gap;
  if (chain.fromRelease) return task.offset + (job + skipped) * task.period;
  return skipped ? windowOf(task, job + 1).start : release;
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

/** One picture of a chain or a core: a lane for each of its tasks, over a span of time. */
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
    if (this.chain.kind !== "core") this.drawPrecedences();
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
    const priority = task.priority === undefined ? "" : `, prio ${task.priority}`;
    const facts = `every ${formatTime(task.period)}${priority}${task.core && this.chain.kind !== "core" ? ` on ${task.core}` : ""}`;
    add(this.svg, "text", { class: "faint", y: y + 21 }, facts.length > 32 ? `${facts.slice(0, 31)}…` : facts);
    if (task.free) {
      add(this.plot, "text", { class: "faint", x: 8, y: y + 12.5 }, `free-running, WCET ${formatTime(task.wcet)}`);
      return;
    }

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
      this.drawJob("window", lane, job, windowOf(task, job));
      this.drawMove(lane, job, start);
    }
  }

  /**
   * Underlines the time by which a job's release is moved.
   * @param {number} lane
   * @param {number} job
   * @param {number} own its own release
   */
  drawMove(lane, job, own) {
    const task = this.lanes[lane], moved = windowOf(task, job).start, y = TOP + lane * LANE + BOX + 3;
    if (moved === own) return;
    const line = add(this.plot, "path", { class: "moved", d: `M${this.clampedX(own) + 1} ${y}H${this.clampedX(moved) + 1}v-8` });
    add(line, "title", {}, `${task.name} job ${job + 1}: released at ${formatTime(moved)}, ${formatTime(moved - own)} later`);
  }

  /**
   * @param {string} style
   * @param {number} lane
   * @param {Span} span
   */
  box(style, lane, span) {
    const x = this.clampedX(span.start);
    const width = Math.max(this.clampedX(span.end) - x - 2, style === "worst" ? 3 : 2);
    return add(this.plot, "rect", { class: style, x: x + 1, y: TOP + lane * LANE, width, height: BOX, rx: 2 });
  }

  /**
   * @param {string} style
   * @param {number} lane
   * @param {number} job -1 for one of a free-running task
   * @param {Span} span
   */
  drawJob(style, lane, job, span) {
    const task = this.lanes[lane], number = job < 0 ? "any" : String(job + 1);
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
   * @param {Span} from
   * @param {number} toLane
   * @param {Span} to
   */
  link(fromLane, from, toLane, to) {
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
    const spans = path.map(([, start, end]) => ({ start, end }));
    for (let lane = 0; lane < sink; lane++) {
      const { x1, y1, x2, y2 } = this.link(lane, spans[lane], lane + 1, spans[lane + 1]);
      add(this.plot, "path", { class: "flow", d: `M${x1} ${y1}L${x2} ${y2}` });
    }
    path.forEach(([job], lane) => this.drawJob("worst", lane, job, spans[lane]));
    const next = path[sink][0] + 1;
    if (kind !== "age" && next > 0) this.drawJob("next", sink, next, windowOf(this.lanes[sink], next));

    const start = startOf(this.system, this.chain);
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
      const { x1, y1, x2, y2 } = this.link(from, windowOf(pred, predJob), to, windowOf(succ, succJob));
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

/** A picture, with the buttons and gestures that move it. */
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
    /** @type {Element} */ (holder.querySelector(".outside")).textContent = system.outside;
    const tasks = chain.tasks.map((task) => system.tasks[task]), periods = tasks.map((task) => task.period);
    this.all = { start: 0, end: Math.max(...tasks.map((task) => task.offset)) + Math.max(system.hyperperiod, ...periods) };
    if (chain.path.length > 0) {
      const length = Math.max(chain.latency, Math.min(chain.budget, 2 * chain.latency));
      this.path = { start: chain.path[0][1], end: startOf(system, chain) + length };
      if (chain.fromRelease) this.path.start = Math.min(this.path.start, startOf(system, chain));
    } else {
      // As much as still shows single jobs.
      const shortest = Math.min(...tasks.filter((task) => !task.free).map((task) => task.period));
      this.path = { start: 0, end: Math.min(this.all.end, 60 * shortest) };
    }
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
 * Hides the end of a long table behind a button, but no row that is open or marked.
 * @param {HTMLTableElement} table
 */
function shorten(table) {
  const bodies = [...table.tBodies];
  const rest = bodies.filter((body) => !body.matches(".bad, :has([aria-expanded=true])")).slice(FIRST_ROWS);
  if (rest.length < 5) return;
  for (const body of rest) body.classList.add("cut");
  const button = Object.assign(document.createElement("button"), { className: "more", textContent: `Show all ${bodies.length} chains` });
  button.addEventListener("click", () => {
    for (const body of rest) body.classList.remove("cut");
    button.remove();
  });
  table.after(button);
}

/**
 * Makes the row of each chain and core open its timeline, which is drawn when first shown.
 * @param {Element} article
 */
function setUp(article) {
  /** @type {System} */
  const system = JSON.parse(article.querySelector("script")?.textContent ?? "");
  for (const table of article.querySelectorAll(".chains")) shorten(/** @type {HTMLTableElement} */ (table));
  article.querySelectorAll(".opens > tbody").forEach((body) => {
    const i = Number(body.getAttribute("data-index"));
    const chain = body.closest(".cores") ? { tasks: system.cores[i], kind: "core", budget: 0, latency: 0, path: [] } : system.chains[i];
    const [row, detail] = /** @type {HTMLTableSectionElement} */ (body).rows;
    const holder = /** @type {Element} */ (detail.querySelector(".timeline"));
    const setOpen = (/** @type {boolean} */ open) => {
      detail.hidden = !open;
      row.querySelector("button")?.setAttribute("aria-expanded", String(open));
      if (open && !holder.hasChildNodes()) new Timeline(holder, system, chain);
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
