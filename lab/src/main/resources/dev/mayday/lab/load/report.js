// Draws the result that the page carries.

/** @import { Count, Options, PlotClass, Result, Second } from "./types.js" */

/** @type {PlotClass} The page carries it as a plain script. */
const Plot = Reflect.get(globalThis, "uPlot");

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} name */
const tone = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`);
/** @param {number} value */
const number = (value) => value.toLocaleString("en", { maximumFractionDigits: 2 });
/** @param {number | null} ms */
const time = (ms) => (ms === null ? "–" : `${number(Number(ms.toPrecision(3)))} ms`);
/** @param {number} share */
const percent = (share) => `${Number((share * 100).toPrecision(3))}%`;

/** @type {Result} */
const result = JSON.parse(part("result").textContent ?? "");

/**
 * @param {string} tag
 * @param {(Node | string)[]} children
 */
function make(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

/**
 * @param {string} id
 * @param {Record<string, string>} terms
 */
function list(id, terms) {
  for (const [term, value] of Object.entries(terms)) {
    const entry = make("div", make("dt", term), make("dd", value));
    entry.classList.toggle("bad", term === "Failed" && result.failed > 0);
    part(id).append(entry);
  }
}

/**
 * @param {string} id
 * @param {string[][]} rows of which the first holds the headings
 */
function table(id, rows) {
  part(id).append(
    ...rows.map((row, i) => make("tr", ...row.map((cell) => make(i ? "td" : "th", cell)))),
  );
}

/**
 * @typedef {{label: string, values: number[], format: (value: number) => string, steps?: number[]}} Abscissa
 * @typedef {{label: string, colour: string, values: (number | null)[], dashed?: boolean}} Curve
 */

/**
 * @param {string} title
 * @param {string} caption
 * @param {Abscissa} x
 * @param {(value: number) => string} format
 * @param {Curve[]} curves
 */
function chart(title, caption, x, format, curves) {
  const frame = make("div");
  frame.className = "plot";
  part("charts").append(make("section", make("h2", title), make("p", caption), frame));
  if (curves.every(({ values }) => values.every((value) => value === null))) {
    frame.append("No call connected.");
    return;
  }
  const grid = { stroke: tone("rule"), width: 1 };
  const axis = { stroke: tone("faint"), font: "11px system-ui", grid, ticks: { show: false } };
  /** @param {(value: number) => string} write */
  const legend = (write) => (/** @type {unknown} */ _, /** @type {number | null} */ value) =>
    value === null ? "" : write(value);
  /** @type {Options} */
  const options = {
    width: 0,
    height: 0,
    padding: [8, 22, 0, 0],
    cursor: { y: false, sync: { key: x.label } },
    scales: { x: { time: false }, y: { range: (_, __, most) => [0, most > 0 ? most * 1.08 : 1] } },
    axes: [
      { ...axis, size: 24, incrs: x.steps, values: (_, marks) => marks.map(x.format) },
      { ...axis, size: 64, values: (_, marks) => marks.map(format) },
    ],
    series: [
      { label: x.label, value: legend(x.format) },
      ...curves.map(({ label, colour, dashed }) => ({
        label,
        value: legend(format),
        stroke: tone(colour),
        fill: dashed ? undefined : `${tone(colour)}12`,
        dash: dashed ? [5, 4] : undefined,
        width: 1.6,
        points: { show: x.values.length < 8 },
      })),
    ],
  };
  const plot = new Plot(options, [x.values, ...curves.map(({ values }) => values)], frame);
  new ResizeObserver(() => plot.setSize({ width: frame.clientWidth, height: 210 })).observe(frame);
}

function showHeadlines() {
  const { calls, failed, run, setup_ms: setup } = result;
  part("verdict").textContent = failed
    ? `${number(failed)} of ${number(calls)} calls failed (${percent(failed / calls)})`
    : `${number(calls)} calls, and none failed`;
  list("run", {
    Calls: run.schedule,
    "P-CSCF": run.pcscf,
    Began: `${run.began.slice(0, 19).replace("T", " ")} UTC`,
    Mix: run.mix,
    Places: run.places,
    Hold: run.hold,
  });
  for (const text of [
    result.generator.bottleneck,
    result.interrupted && "The run was interrupted.",
  ]) {
    if (text) part("notices").append(Object.assign(make("p", text), { className: "notice" }));
  }
  list("tiles", {
    Connected: number(result.connected),
    Failed: number(failed),
    "Most in a second": number(result.series.reduce((most, s) => Math.max(most, s.connected), 0)),
    "Set-up, median": time(setup.p50),
    "Set-up, p99": time(setup.p99),
    "Most held at once": number(result.most_held),
  });
}

function showCharts() {
  /** @param {(second: Second) => number | null} read */
  const each = (read) => result.series.map(read);
  const seconds = {
    label: "at",
    values: result.series.map(({ second }) => second + 1),
    format: (/** @type {number} */ value) => `${number(value)} s`,
    steps: [1, 2, 5, 10, 20, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21600, 86400],
  };
  // Each step along the axis leaves out a tenth as many calls as the one before.
  const nines = {
    label: "percentile",
    values: result.distribution.map(({ percentile }) => 2 - Math.log10(100 - percentile)),
    format: (/** @type {number} */ value) =>
      `${Number((100 - 100 / 10 ** value).toFixed(Math.max(0, Math.ceil(value) - 1)))}%`,
    steps: [1, 2],
  };
  chart("Calls a second", "The lines part where the network falls behind.", seconds, number, [
    { label: "scheduled", colour: "blue", values: each((s) => s.rate), dashed: true },
    { label: "connected", colour: "green", values: each((s) => s.connected) },
    { label: "failed", colour: "red", values: each((s) => s.failed) },
  ]);
  chart("Set-up time", "Of the calls that connected in each second.", seconds, time, [
    { label: "p50", colour: "blue", values: each((s) => s.setup_ms.p50) },
    { label: "p90", colour: "green", values: each((s) => s.setup_ms.p90) },
    { label: "p99", colour: "violet", values: each((s) => s.setup_ms.p99) },
  ]);
  chart("Calls held", "Answered and not yet ended.", seconds, number, [
    { label: "held", colour: "blue", values: each((s) => s.held) },
  ]);
  chart("Set-up time by percentile", "The whole run, with its tail drawn out.", nines, time, [
    { label: "within", colour: "violet", values: result.distribution.map(({ ms }) => ms) },
  ]);
  chart(
    "Generator: lateness",
    "The latest start in each second. It counts as set-up time.",
    seconds,
    time,
    [{ label: "late by", colour: "amber", values: each((s) => s.lag_ms) }],
  );
  chart("Generator: CPU", "Of its one thread. Near 100% it is the bottleneck.", seconds, percent, [
    { label: "busy", colour: "amber", values: each((s) => s.busy) },
  ]);
}

function showTables() {
  /** @param {[string, Count]} entry */
  const row = ([name, { calls, connected, failed, setup_ms: setup }]) => [
    name,
    ...[calls, connected, failed].map(number),
    ...[setup.p50, setup.p90, setup.p99, setup.p999, setup.max].map(time),
  ];
  table("kinds", [
    ["Kind", "Calls", "Connected", "Failed", "p50", "p90", "p99", "p99.9", "Longest"],
    ...Object.entries(result.kinds).map(row),
  ]);
  part("failed").hidden = result.failed === 0;
  table("failures", [
    ["Cause", "Calls", "Of all"],
    ...result.failures.map(({ text, count }) => [
      text,
      number(count),
      percent(count / result.calls),
    ]),
  ]);
}

showHeadlines();
showCharts();
showTables();
