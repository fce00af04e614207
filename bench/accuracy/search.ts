// npx tsx bench/accuracy/search.ts [climbs] [first] [tolerance in bp]
// Climbs towards the trade that the default method gets most wrong. The worst are those that the estimate only just lets
// the expansion take, so every step scales the volatilities to there.
import { PricingError, price } from "../../src/index.js";
import { CORNERS, EXPIRY, requestOf, type Sketch, scaled } from "./corners.js";
import { Draws } from "./trades.js";

const [CLIMBS = 40, FIRST = 0, TOLERANCE = 1] = process.argv.slice(2).map(Number);
const STARTS = 60;
const STEPS = 400;

interface Found {
  sketch: Sketch;
  /** The error over the tolerance, less half of what the reference may be off by. */
  miss: number;
}

const louder = (sketch: Sketch, factor: number): Sketch =>
  scaled(
    sketch,
    () => 1,
    () => factor,
  );

function accepted(sketch: Sketch): { value: number; tolerance: number } | undefined {
  try {
    const response = price({ ...requestOf(sketch), method: { name: "expansion" } });
    const tolerance = TOLERANCE * response.tolerance;
    return response.errorEstimate <= tolerance ? { value: response.price, tolerance } : undefined;
  } catch (error) {
    // No such correlations, or no finite expansion.
    if (error instanceof PricingError) return undefined;
    throw error;
  }
}

/** The sketch at the highest volatilities, of up to `most` times its own, at which the expansion is accepted. */
function atFrontier(start: Sketch, most: number): Found {
  let factor = most;
  while (factor > 0.1 && !accepted(louder(start, factor))) factor /= 1.06;
  for (let step = 1.03; step > 1.003; step = Math.sqrt(step))
    if (accepted(louder(start, factor * step))) factor *= step;
  const sketch = louder(start, factor);
  const expansion = accepted(sketch);
  if (!expansion) return { sketch, miss: -Infinity };
  const { value, tolerance } = expansion;
  const request = { ...requestOf(sketch), method: { name: "integration" as const }, tolerance: tolerance / 4 };
  const reference = price(request, { maxIntegrationSeconds: 0.03 });
  return { sketch, miss: (Math.abs(value - reference.price) - reference.errorEstimate / 2) / tolerance };
}

/** Two to five legs of either sign, some of them averages, on one asset or on several. */
function drawSketch(draws: Draws, count: number): Sketch {
  const averages = draws.pick([0, 0, 0.5]);
  const legs = Array.from({ length: count }, (_, k): Sketch["legs"][number] => {
    const to = draws.between(0.3, 1) * EXPIRY;
    const weight = k === 0 ? 1 : draws.pick([1, -1, -1]) * draws.logBetween(0.02, 1.2);
    const isAverage = draws.between(0, 1) < averages;
    return [weight, draws.logBetween(0.25, 0.7), isAverage ? [draws.between(0.02, 0.97) * to, to, 5] : undefined];
  });
  const apart = draws.logBetween(0.03, 3);
  const rows = legs.map(() => [1, ...legs.map(() => apart * draws.between(-1, 1))]);
  const units = rows.map((row) => row.map((x) => x / Math.hypot(...row)));
  const pairs = units.flatMap((a, k) => units.slice(0, k).map((b) => a.reduce((total, x, j) => total + x * b[j], 0)));
  const strike = draws.pick([1, -1]) * draws.logBetween(0.5, 200);
  return { strike, legs, pairs: averages > 0 ? draws.pick([pairs, undefined]) : pairs };
}

function nudged(sketch: Sketch, draws: Draws): Sketch {
  const reach = draws.logBetween(0.02, 0.5);
  const move = (): number => draws.pick([0, reach * draws.between(-1, 1)]);
  const pairs = sketch.pairs?.map((rho) => Math.tanh(Math.atanh(rho) + move()));
  return scaled(
    { ...sketch, pairs },
    () => Math.exp(move()),
    () => Math.exp(move() / 3),
  );
}

/** The first climbs start from the known corners. */
function climb(index: number): Found {
  const draws = new Draws(index);
  const known = Object.values(CORNERS).at(index);
  const starts = known ? [known] : Array.from({ length: STARTS }, () => drawSketch(draws, 2 + (index % 4)));
  let best = starts.map((start) => atFrontier(start, known ? 1.1 : 2.5)).reduce((a, b) => (b.miss > a.miss ? b : a));
  for (let step = 0; step < STEPS; step++) {
    const next = atFrontier(nudged(best.sketch, draws), 1.1);
    if (next.miss > best.miss) best = next;
  }
  return best;
}

const short = (_: string, value: unknown): unknown =>
  typeof value === "number" ? Number(value.toPrecision(4)) : value;
for (let index = FIRST; index < FIRST + CLIMBS; index++) {
  const { miss, sketch } = climb(index);
  console.log(`${miss.toFixed(2)} tolerances: ${JSON.stringify(sketch, short)}`);
}
