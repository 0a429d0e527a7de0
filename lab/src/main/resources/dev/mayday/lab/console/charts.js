// The last five minutes, from the services' own metrics: these count every call, sampled or not.

/** @import { Sample, Status } from "./types.js" */
import uPlot from "/vendor/uplot.js";
import { byId, colour, element, say } from "./dom.js";
import { count, duration } from "./format.js";

const WINDOW_S = 300;

/**
 * @typedef {object} Measure
 * @property {string} title
 * @property {string} service whose metrics it comes from
 * @property {{key: keyof Sample, label: string, tone: string}[]} series
 * @property {(value: number) => string} format
 * @property {string} [absent] what no data means while the service is up
 */

/** @type {Measure[]} */
const MEASURES = [
  {
    title: "Calls a second",
    service: "P-CSCF",
    format: count,
    series: [{ key: "calls", label: "", tone: "info" }],
  },
  {
    title: "Failures a second",
    service: "P-CSCF",
    format: count,
    series: [
      { key: "failed", label: "failed or 380", tone: "bad" },
      { key: "failovers", label: "fail-overs", tone: "warn" },
    ],
  },
  {
    title: "Set-up time",
    service: "P-CSCF",
    format: duration,
    absent: "No call was set up lately.",
    series: [
      { key: "setupMean", label: "mean", tone: "info" },
      { key: "setup99", label: "p99", tone: "violet" },
    ],
  },
  {
    title: "Free reference keys",
    service: "LRF",
    format: count,
    absent: "The LRF has no pool of keys.",
    series: [{ key: "freeKeys", label: "", tone: "good" }],
  },
];

/**
 * @param {number} value
 * @param {Measure} measure
 */
function brief(value, measure) {
  const [unit, thousand] = measure.format === duration ? ["ms", "s"] : ["", "k"];
  return value >= 1000 ? value / 1000 + thousand : value + (value ? unit : "");
}

/**
 * @param {Measure} measure
 * @param {(index: number | null) => void} pointedAt
 * @returns {uPlot.Options}
 */
function options(measure, pointedAt) {
  const axis = {
    stroke: () => colour("muted"),
    font: `10px ${getComputedStyle(document.body).fontFamily}`,
    ticks: { show: false },
    gap: 3,
  };
  return {
    width: 0,
    height: 0,
    padding: [8, 20, 0, 0],
    legend: { show: false },
    cursor: { y: false, drag: { x: false, y: false } },
    hooks: { setCursor: [(plot) => pointedAt(plot.cursor.idx ?? null)] },
    scales: {
      x: {
        range: (_, first, last) => [Math.max(last - WINDOW_S, Math.min(first, last - 60)), last],
      },
      y: { range: (_, __, most) => [0, Math.max(1, most * 1.1)] },
    },
    axes: [
      { ...axis, size: 16, space: 56, grid: { show: false }, values: "{HH}:{mm}:{ss}" },
      {
        ...axis,
        size: 36,
        space: 20,
        values: (_, ticks) => ticks.map((tick) => brief(tick, measure)),
        grid: { stroke: () => colour("line"), width: 1 },
      },
    ],
    series: [
      {},
      ...measure.series.map(({ tone }) => ({
        stroke: () => colour(tone),
        fill: () => `${colour(tone)}1c`,
        width: 1.5,
        // A lone call makes no line.
        points: { show: measure.format === duration, size: 3, fill: () => colour(tone) },
      })),
    ],
  };
}

/**
 * Adds a chart to the page, and returns the function that updates it.
 * @param {Measure} measure
 */
function chart(measure) {
  const values = element("p", "values");
  const frame = element("div", "plot");
  const note = element("p", "empty");
  byId("charts").append(
    element("figure", "card", element("figcaption", "", measure.title), values, frame, note),
  );
  /** @type {Sample[]} */
  let samples = [];

  /** @param {number | null} index */
  const showValues = (index) => {
    const shown = measure.series.map(({ key, label, tone }) => {
      const value = (
        index === null ? samples.findLast((sample) => sample[key] !== null) : samples[index]
      )?.[key];
      return element(
        "span",
        tone,
        element("b", "", typeof value === "number" ? measure.format(value) : "–"),
        ` ${label}`,
      );
    });
    values.replaceChildren(...shown);
  };
  const plot = new uPlot(
    options(measure, showValues),
    [[], ...measure.series.map(() => [])],
    frame,
  );
  new ResizeObserver(() =>
    plot.setSize({ width: frame.clientWidth, height: frame.clientHeight }),
  ).observe(frame);

  return (/** @type {Status} */ status) => {
    samples = status.samples;
    const health = status.services.find(({ name }) => name === measure.service);
    const isEmpty = samples.every((sample) => sample[measure.series[0].key] === null);
    let problem = isEmpty ? (measure.absent ?? "Waiting for the first figures.") : "";
    if (!health) problem = `The console's settings name no ${measure.service}.`;
    else if (!health.up) problem = `The ${measure.service}'s metrics cannot be read.`;
    say(note, problem);
    plot.setData([
      samples.map(({ time }) => time),
      ...measure.series.map(({ key }) => samples.map((sample) => sample[key])),
    ]);
    showValues(plot.cursor.idx ?? null);
  };
}

const charts = MEASURES.map(chart);

/** @param {Status} status */
export function showCharts(status) {
  charts.forEach((update) => update(status));
}
