// Points that the service priced, drawn with what it said of each: a ring for a warning, and a gap for a refusal.
import { dot, line, type Markish } from "@observablehq/plot";
import type { TradeResult, Warning } from "../../src/index.js";
import { AMBER, RED, tips } from "./chart.js";
import { element } from "./dom.js";
import { failureNotice, newWarnings, warningNotice } from "./notices.js";

export interface Sample<X = number> {
  x: X;
  /** NaN if it was refused. */
  y: number;
  warnings: Warning[];
  failure: string | undefined;
}

/** `y` stands only if every result has a price: a sum over some of the trades is not the book's. */
export function sampleOf<X>(x: X, y: number | undefined, results: TradeResult[]): Sample<X> {
  const failure = results.find((result) => "error" in result)?.error.errors[0].detail;
  const warnings = newWarnings(results.flatMap((result) => ("error" in result ? [] : result.warnings)));
  return { x, y: failure === undefined ? (y ?? Number.NaN) : Number.NaN, warnings, failure };
}

export function priceSample(x: number, result: TradeResult): Sample {
  return sampleOf(x, "price" in result ? result.price : undefined, [result]);
}

const XY = { x: "x", y: "y" };

/** Rings and crosses. */
export function flagMarks(samples: Sample[]): Markish[] {
  const warned = samples.filter(({ warnings }) => warnings.length > 0);
  const failed = samples.filter(({ failure }) => failure !== undefined);
  return [
    dot(warned, { ...XY, r: 4, stroke: AMBER, strokeWidth: 1.2, className: "warned" }),
    dot(failed, { x: "x", frameAnchor: "bottom", dy: -6, symbol: "times", stroke: RED, className: "failed" }),
  ];
}

export function curveMarks(samples: Sample[], colour: string): Markish[] {
  return [
    line(samples, { ...XY, stroke: colour, strokeWidth: 2 }),
    dot(samples, { ...XY, r: 1.8, fill: colour, className: "samples" }),
    ...flagMarks(samples),
  ];
}

export function sampleTips<One extends Sample>(samples: One[], describe: (sample: One) => string): Markish {
  const titleOf = (sample: One): string =>
    [describe(sample), ...sample.warnings.map(({ detail }) => detail)].join("\n");
  return tips(samples.map((sample) => ({ ...sample, title: titleOf(sample) })));
}

/** Says how many points have a warning or no price, and why. */
export function sampleNotices(samples: Sample<unknown>[]): HTMLElement[] {
  const failures = samples.flatMap(({ failure }) => failure ?? []);
  const warned = samples.filter(({ warnings }) => warnings.length > 0);
  const codes = [...new Set(warned.flatMap(({ warnings }) => warnings.map(({ code }) => code)))].join(", ");
  const notices: HTMLElement[] = [];
  if (failures.length > 0)
    notices.push(failureNotice(`× No price at ${failures.length} of ${samples.length} points. ${failures[0]}`));
  if (warned.length > 0)
    notices.push(
      warningNotice(`○ Warning at ${warned.length} of ${samples.length} points: `, element("strong", "", codes)),
    );
  return notices;
}
