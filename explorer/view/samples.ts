// Points that the service priced, drawn with what it said of each: a ring for a warning, and a gap for a refusal.
import { dot, line, type Markish } from "@observablehq/plot";
import type { Problem, TradeResult, Warning } from "../types.js";
import { titlesOf } from "../words.js";
import { AMBER, RED, tips } from "./chart.js";
import { element } from "./dom.js";
import { failureNotice, more, newWarnings, warningNotice } from "./notices.js";

export interface Outcome {
  /** NaN if it was refused. */
  y: number;
  warnings: Warning[];
  failure: string | undefined;
}

export interface Sample<X = number> extends Outcome {
  x: X;
}

/** `y` stands only if every result has a price: a sum over some of the trades is not the book's. */
export function outcomeOf(y: number | undefined, results: ({ warnings: Warning[] } | { error: Problem })[]): Outcome {
  const failure = results.find((result) => "error" in result)?.error.errors[0].detail;
  const warnings = newWarnings(results.flatMap((result) => ("error" in result ? [] : result.warnings)));
  return { y: failure === undefined ? (y ?? Number.NaN) : Number.NaN, warnings, failure };
}

/** A warning that is `known` already, from the headline, would ring every point and say nothing of any. */
export function sampleAt<X>(x: X, outcome: Outcome, known: Warning[]): Sample<X> {
  return { ...outcome, x, warnings: newWarnings(outcome.warnings, known) };
}

export function priceSample(x: number, result: TradeResult, known: Warning[]): Sample {
  return sampleAt(x, outcomeOf("price" in result ? result.price : undefined, [result]), known);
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

/** A tip names a warning, and no more: its words would cover the plot. */
export function sampleTips<One extends Sample>(samples: One[], describe: (sample: One) => string): Markish {
  const titleOf = (sample: One): string => [describe(sample), ...titlesOf(sample.warnings)].join("\n");
  return tips(samples.map((sample) => ({ ...sample, title: titleOf(sample) })));
}

/** Says how many points have a warning or no price, and why. `where` names a point. */
export function sampleNotices<X>(samples: Sample<X>[], where: (x: X) => string): HTMLElement[] {
  const failures = samples.flatMap(({ failure }) => failure ?? []);
  const warned = samples.filter(({ warnings }) => warnings.length > 0);
  const titles = titlesOf(warned.flatMap(({ warnings }) => warnings)).join(". ");
  const details = warned.flatMap(({ x, warnings }) => warnings.map(({ detail }) => `At ${where(x)}: ${detail}`));
  const notices: HTMLElement[] = [];
  if (failures.length > 0)
    notices.push(failureNotice(`× No price at ${failures.length} of ${samples.length} points. ${failures[0]}`));
  if (warned.length > 0) {
    const title = element(
      "span",
      "",
      `○ At ${warned.length} of ${samples.length} points: `,
      element("strong", "", titles),
    );
    notices.push(warningNotice(more(details, title)));
  }
  return notices;
}
