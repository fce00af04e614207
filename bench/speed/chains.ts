// What cleaning costs: on a smile that needs none, beside the last release, and on a rough chain by its size.
import { type Market, type Option, type PriceRequest, price, priceBatch } from "../../dist/index.js";
import { figure, table } from "../output.js";
import { RELEASE, releasedLibrary } from "../released.js";
import { duration, timeTogether } from "./timing.js";
import { W8, type Workload } from "./workloads.js";

const BOOK = 200;
const NOISE = 0.003;

/** A skew from 60 to 150, each quote off by up to `noise` in no pattern. */
function marketOf(count: number, noise: number): Market {
  const strikes = Array.from({ length: count }, (_, j) => 60 + (90 * j) / (count - 1));
  const volatilities = strikes.map((strike, j) => {
    const k = Math.log(strike / 100);
    return 0.3 - 0.12 * k + 0.2 * k * k + noise * Math.sin(j * j);
  });
  return { rate: 0.04, assets: { A: { forward: 100, smile: [{ date: 0.5, strikes, volatilities }] } } };
}

function put(strike: number, dates: number): Option {
  const averaging = dates > 1 ? { dates: { from: 0.42, to: 0.5, count: dates } } : undefined;
  return { type: "put", strike, expiry: 0.5, legs: [{ asset: "A", weight: 1 }], averaging };
}

function onCleanSmile(name: string, quotes: number, dates: number): Workload {
  const market = marketOf(quotes, 0);
  return { name, request: (call): PriceRequest => ({ option: put(95 + 1e-9 * call, dates), market }) };
}

export async function cleanSmiles(rounds = 40): Promise<string> {
  const released = await releasedLibrary();
  const workloads = [
    onCleanSmile("A vanilla, 5 quotes", 5, 1),
    onCleanSmile("An average of 21 dates, 5 quotes", 5, 21),
    onCleanSmile("The same, 50 quotes", 50, 21),
    W8,
  ];
  const rows = workloads.map(({ name, request }) => {
    const jobs = {
      now: (call: number) => price(request(call)),
      before: (call: number) => released.price(request(call)),
    };
    // Small trades take thousands of calls to be compiled in full.
    timeTogether(jobs, rounds / 2);
    const { now, before } = timeTogether(jobs, rounds);
    return [name, duration(now), duration(before), figure(now / before, 3)];
  });
  return table(["On a clean smile", "`price()`", `Release ${RELEASE}`, "Ratio"], rows);
}

/** Beside each time stands that on the clean quotes, sent back. The gap is the smoothing, and a book pays it once. */
export function roughChains(rounds = 12): string {
  const trades = Array.from({ length: BOOK }, (_, id) => ({ id, option: put(80 + (40 * id) / BOOK, 21) }));
  const rows = [125, 250, 500, 1000].map((quotes) => {
    const market = marketOf(quotes, NOISE);
    const { smiles } = price({ option: put(95, 1), market, explain: true }).explanation ?? {};
    if (!smiles) throw new Error("The chain was not smoothed");
    const clean = { ...market, assets: { A: { forward: 100, smile: [{ date: 0.5, ...smiles[0].smile }] } } } as Market;
    const { one, oneClean, book, bookClean } = timeTogether(
      {
        one: () => price({ option: trades[0].option, market }),
        oneClean: () => price({ option: trades[0].option, market: clean }),
        book: () => priceBatch({ trades, market }),
        bookClean: () => priceBatch({ trades, market: clean }),
      },
      rounds,
    );
    return [quotes, duration(one), duration(one / quotes), duration(oneClean), duration(book), duration(bookClean)];
  });
  return table(
    ["Rough quotes", "One trade", "For each quote", "On clean quotes", `A book of ${BOOK}`, "On clean quotes"],
    rows,
  );
}
