// What a trade should know of the volatilities that it reads, whatever its strike.

import { SAME_TIME } from "../market/time/dates.js";
import { nameOf } from "../market/underlying.js";
import type { Chain } from "../market/volatility/chain.js";
import { countUpTo } from "../math/vector.js";
import type { Notice } from "../schema/notice.js";
import type { Model } from "./model.js";
import { shapeOf } from "./smile/sources.js";

/** Read at this many times its own time, a smile by strike or moneyness has lost half its slope in x. */
const FARTHEST_READING = 4;

/** The time of a source's last observation. A quanto's currency has none, and is read until the last that it converts. */
function lastTimeOf({ sources, parts: { times, columns } }: Model, source: number): number {
  const isRead = (column: number): boolean => column === source || sources[column].asset.currency === sources[source];
  let p = times.length - 1;
  while (p > 0 && !isRead(columns[p])) p--;
  return times[p];
}

/** How many pillars bear on the volatility up to a time. */
function pillarsUpTo(times: number[], time: number): number {
  return countUpTo(times, time - SAME_TIME) + 1;
}

/** The smiles of a source that bear on the trade. Earlier ones than its dates need do so through a covariance alone. */
export function chainsRead(model: Model, source: number): Chain[] {
  const { surface } = model.sources[source];
  if (!surface || surface.chains.length === 1) return surface?.chains ?? [];
  const { times } = surface.curve;
  const isAlone = model.sources.length === 1 && model.sources[0].volatility.floored.length === 0;
  const first = isAlone ? Math.max(countUpTo(times, model.parts.times[1] + SAME_TIME) - 1, 0) : 0;
  return surface.chains.slice(first, pillarsUpTo(times, lastTimeOf(model, source)));
}

function warnOfFloor(model: Model, source: number, warnings: Notice[]): void {
  const underlying = model.sources[source];
  const { floored, curve } = underlying.volatility;
  const pillars = pillarsUpTo(curve.times, lastTimeOf(model, source));
  const read = floored.filter((k) => k < pillars);
  if (read.length === 0) return;
  const others = read.length > 1 ? `, as at ${read.length - 1} later dates` : "";
  const words = `The total variance of ${nameOf(underlying)} at the money would fall from ${curve.dates[read[0] - 1]} to ${curve.dates[read[0]]}, so it is held level there${others}.`;
  warnings.push({ code: "variance-floored", subject: underlying.asset.name, words });
}

function warnIfOutlived(model: Model, source: number, warnings: Notice[]): void {
  const last = shapeOf(model, source)?.smiles.at(-1);
  if (!last || last.axis === "deltas" || last.points.length === 1) return;
  const time = lastTimeOf(model, source);
  if (time <= FARTHEST_READING * last.time) return;
  const words = `The last smile of ${nameOf(model.sources[source])} is read at ${(time / last.time).toFixed(1)} times its own time to expiry. Quoted by ${last.axis}, it is flatter there than it looks: add a later smile, or quote it by deltas.`;
  warnings.push({ code: "smile-extrapolated", subject: `last smile ${model.sources[source].asset.name}`, words });
}

export function warnOfVolatilities(model: Model, warnings: Notice[]): void {
  const { sources, motion } = model;
  let findings: Notice[] | undefined;
  for (let source = 0; source < sources.length; source++) {
    if (motion.volatilities[source].floored.length > 0) warnOfFloor(model, source, warnings);
    if (!sources[source].surface) continue;
    warnIfOutlived(model, source, warnings);
    for (const chain of chainsRead(model, source)) {
      if (chain.findings.length === 0) continue;
      findings ??= [];
      findings.push(...chain.findings);
    }
  }
  if (findings) for (const finding of findings) warnings.push(finding);
}
