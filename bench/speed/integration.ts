// The integration engine beside the release, in one run.
import { existsSync, readFileSync } from "node:fs";
import type { PriceRequest } from "../../dist/index.js";
import * as ours from "../../dist/index.js";
import { drawTrade } from "../accuracy/trades.js";
import { releasedLibrary } from "../released.js";
import type { Comparison } from "./release.js";
import { timeTogether } from "./timing.js";
import { W3 } from "./workloads.js";

type Library = Pick<typeof ours, "price">;

const CASES = new URL("../../../shared/cases/generated.json", import.meta.url);
const SIZES = { desk: 250, stress: 150 };

/** The reference cases where they are at hand, else as many drawn trades. */
function tradesOf(set: keyof typeof SIZES): PriceRequest[] {
  if (!existsSync(CASES)) return Array.from({ length: SIZES[set] }, (_, seed) => drawTrade(set, seed).request);
  const cases: { group: string; request: PriceRequest }[] = JSON.parse(readFileSync(CASES, "utf8"));
  return cases.filter(({ group }) => group === set).map(({ request }) => request);
}

export async function integrationTimes(): Promise<Comparison[]> {
  const released: Library = await releasedLibrary();
  const timed = (
    name: string,
    rounds: number,
    job: (library: Library, call: number) => unknown,
    each = 1,
  ): Comparison => {
    const { now, before } = timeTogether(
      { now: (call) => job(ours, call), before: (call) => job(released, call) },
      rounds,
    );
    return { name, now: now / each, before: before / each };
  };
  const all = (requests: PriceRequest[]) => (library: Library) => requests.map((request) => library.price(request));
  const [desk, stress] = [tradesOf("desk"), tradesOf("stress")];
  const integrated = desk.filter((request) => ours.price(request).method.name === "integration");
  const met = all(stress)(ours).filter(({ warnings }) => warnings.length === 0).length;
  return [
    timed(`${desk.length} \`desk\` trades, in all`, 12, all(desk)),
    timed("W3 by `integration`", 20, (library, call) =>
      library.price({ ...W3.request(call), method: { name: "integration" } }),
    ),
    timed(
      `All Greeks of an integrated \`desk\` trade, mean of ${integrated.length}`,
      5,
      all(integrated.map((request) => ({ ...request, greeks: true }))),
      integrated.length,
    ),
    timed(`${stress.length} \`stress\` trades, in all (${met} within 1 bp)`, 1, all(stress)),
  ];
}
