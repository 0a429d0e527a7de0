// What `mayday load --json` prints.

import type Plot from "/vendor/uplot.js";

export type PlotClass = typeof Plot;
export type Options = Plot.Options;

export type Times = Record<"p50" | "p90" | "p99" | "p999" | "max", number | null>;

export interface Count {
  calls: number;
  connected: number;
  failed: number;
  setup_ms: Times;
}

export interface Second {
  second: number;
  rate: number;
  connected: number;
  failed: number;
  held: number;
  setup_ms: Times;
  lag_ms: number;
  busy: number;
}

export interface Result extends Count {
  most_held: number;
  interrupted: boolean;
  failures: { text: string; count: number }[];
  kinds: Record<string, Count>;
  generator: { bottleneck: string | null };
  run: Record<"began" | "pcscf" | "schedule" | "mix" | "places" | "hold", string>;
  distribution: { percentile: number; ms: number }[];
  series: Second[];
}
