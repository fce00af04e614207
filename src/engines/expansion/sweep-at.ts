// Which sweep serves a sum, by its number of columns.
import { cosineAndSine } from "../../math/cosine-sine.js";
import type { Vector } from "../../math/vector.js";
import { heartbeat } from "../heartbeat.js";
import { type LognormalSum, layoutOf, lognormalSum } from "../sum.js";
import { NARROW_WIDTH, narrowSweep } from "./narrow-sweep.js";
import { PAIR_WIDTH, pairSweep, reversePairSweep } from "./pair-sweep.js";
import { reverseSweep } from "./reverse-sweep.js";
import { type Amplitudes, type FrequencySums, sweep } from "./sweep.js";

/** Sets `turns` for one frequency, and sweeps. */
export function sweepAt(
  sum: LognormalSum,
  amplitudes: Amplitudes,
  omega: number,
  turns: Vector,
  tape?: Vector,
): FrequencySums {
  heartbeat();
  cosineAndSine(omega, amplitudes.phase, turns);
  if (sum.width > NARROW_WIDTH) return sweep(sum, amplitudes, turns, tape);
  return sum.width > PAIR_WIDTH ? narrowSweep(sum, amplitudes, turns, tape) : pairSweep(sum, amplitudes, turns, tape);
}

/** The reverse sweep that reads the tape of `sweepAt`. */
export function reverseFor({ width }: LognormalSum): typeof reverseSweep {
  return width > PAIR_WIDTH ? reverseSweep : reversePairSweep;
}

// On Node 20, a branch first taken in the middle of a long schedule leaves an unrolled sweep at half speed for good: it is
// recompiled from inside the loop, and stays so. Taking every branch on a short one first prevents that.
const sample = (length: number): Vector => new Float64Array(length).fill(0.3);
for (let round = 0; round < 64; round++) {
  const width = 1 + (round % NARROW_WIDTH);
  // Every column is seen, and then they end in turn.
  const columns = new Array<number>(width + 2).fill(0);
  for (let i = 1; i < width; i++) columns[i] = width - i;
  const terms = sample(columns.length);
  const sum = lognormalSum(
    terms,
    layoutOf(
      terms.map((_, i) => i),
      columns,
      width,
    ),
    sample(width * terms.length),
  );
  sweepAt(sum, { phase: terms, x: terms, y: terms }, 1, sample(12), round % 3 ? sample(72) : undefined);
}
