// The integration engine beside the release, in one run. Run alone, it takes the names of the rows wanted.
import { existsSync, readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import type { PriceRequest } from "../../dist/index.js";
import * as ours from "../../dist/index.js";
import { drawTrade } from "../accuracy/trades.js";
import { figure, table } from "../output.js";
import { RELEASE, releasedLibrary } from "../released.js";
import { duration, timeTogether } from "./timing.js";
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

/** Krekel's basket, which the expansion's estimate refuses. */
function h1(call: number): PriceRequest {
  const names = ["A", "B", "C", "D"];
  const assets = Object.fromEntries(names.map((name) => [name, { spot: 100, volatility: 0.4 }]));
  return {
    option: {
      type: "call",
      strike: 100 + 1e-9 * call,
      expiry: 5,
      legs: names.map((asset) => ({ asset, weight: 0.25 })),
    },
    market: { rate: 0, assets, correlation: 0.5 },
  };
}

export const INTEGRATION_ROWS = ["desk", "H1", "W3", "greeks", "stress"] as const;

/** A table in Markdown. The release takes half a minute over the `stress` row. */
export async function integrationBesideRelease(wanted: readonly string[] = INTEGRATION_ROWS): Promise<string> {
  const released: Library = await releasedLibrary();
  const row = (name: string, now: number, before: number): string[] => [
    name,
    duration(now),
    duration(before),
    `${figure(before / now)}×`,
  ];
  const repeated = (
    name: string,
    rounds: number,
    job: (library: Library, call: number) => unknown,
    each = 1,
  ): string[] => {
    timeTogether({ ours: (call) => job(ours, call) }, 8);
    const { now, before } = timeTogether(
      { now: (call) => job(ours, call), before: (call) => job(released, call) },
      rounds,
    );
    return row(name, now / each, before / each);
  };
  const all = (requests: PriceRequest[]) => (library: Library) => requests.map((request) => library.price(request));
  const desk = tradesOf("desk");

  const rows: Record<(typeof INTEGRATION_ROWS)[number], () => string[]> = {
    desk: () => repeated(`${desk.length} \`desk\` trades, in all`, 3, all(desk)),
    H1: () => repeated("H1", 30, (library, call) => library.price(h1(call))),
    W3: () =>
      repeated("W3 by `integration`", 9, (library, call) =>
        library.price({ ...W3.request(call), method: { name: "integration" } }),
      ),
    greeks() {
      const integrated = desk.filter((request) => ours.price(request).method.name === "integration");
      const job = all(integrated.map((request) => ({ ...request, greeks: true })));
      return repeated(
        `All Greeks of an integrated \`desk\` trade, mean of ${integrated.length}`,
        3,
        job,
        integrated.length,
      );
    },
    stress() {
      const requests = tradesOf("stress");
      const totals = [ours, released].map((library) => ({ library, time: 0, met: 0 }));
      for (const { library } of totals) all(desk)(library);
      // Once warm, each trade is priced by both in turn, so that a shared machine's slow spells fall on both alike.
      for (const request of requests)
        for (const total of totals) {
          const start = performance.now();
          total.met += Number(total.library.price(request).warnings.length === 0);
          total.time += performance.now() - start;
        }
      const [now, before] = totals;
      return row(
        `${requests.length} \`stress\` trades, in all (${now.met} and ${before.met} within 1 bp)`,
        now.time,
        before.time,
      );
    },
  };
  return table(
    ["Work", "Now", `Release ${RELEASE}`, "Speed-up"],
    INTEGRATION_ROWS.filter((name) => wanted.includes(name)).map((name) => rows[name]()),
  );
}

if (import.meta.url === pathToFileURL(process.argv[1]).href)
  console.log(await integrationBesideRelease(process.argv.length > 2 ? process.argv.slice(2) : undefined));
