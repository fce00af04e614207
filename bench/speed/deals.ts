// The hedge book B1, beside the last release and beside books like it.
import { type BatchRequest, type DealsRequest, priceBatch, priceDeals, type Scenario } from "../../dist/index.js";
import { figure, table } from "../output.js";
import { releasedLibrary } from "../released.js";
import { type HedgeBook, hedgeBook, UNTUNED_SEED } from "./hedge-book.js";
import { bytesFor } from "./memory.js";
import { mixedBook } from "./mixed-book.js";
import type { Comparison } from "./release.js";
import { timeTogether } from "./timing.js";
import { W9 } from "./workloads.js";

type Request = DealsRequest<"full">;

const RISK: Partial<Request> = { greeks: ["delta", "vega", "theta"], hedge: true };
const STRIKES = 200;

function ladder(): BatchRequest {
  const { option, market } = W9.request(0);
  // As parsed from a request, where no two trades share an object.
  const trades = Array.from({ length: STRIKES }, (_, id) => ({
    id,
    option: structuredClone({ ...option, strike: 55 + 0.2 * id }),
  }));
  return { market, trades };
}

/** The same moves, dying away along the curve. */
function byContract({ id, level = {}, volatility = {} }: Scenario): Scenario {
  const fading = (move: number, months: number): number[] =>
    Array.from({ length: 27 }, (_, k) => move * Math.exp(-k / months));
  const moves = Object.keys(level).map((name) => [
    name,
    { level: fading(level[name], 24), volatility: fading(volatility[name], 12) },
  ]);
  return { id, contracts: Object.fromEntries(moves) };
}

/** The same smiles, each quote at about its strike. */
function byStrike(market: Request["market"]): Request["market"] {
  const moved = structuredClone(market);
  for (const { contracts = [] } of Object.values(moved.assets))
    for (const [k, contract] of contracts.entries()) {
      const { volatilities = [] } = contract.smile ?? {};
      const strikeAt = (x: number, j: number): number =>
        Number(contract.price) * Math.exp(x * volatilities[j] * Math.sqrt((k + 1) / 12));
      contract.smile = { strikes: [-1.28, -0.67, 0, 0.67, 1.28].map(strikeAt), volatilities };
    }
  return moved;
}

/** A benchmark of refusals would be quick. */
function valued(request: Request): unknown {
  const answer = priceDeals(request);
  if (answer.failed > 0 || answer.scenarios?.some(({ failed }) => failed > 0)) throw new Error("A deal failed");
  return answer;
}

export async function hedgeBookTimes(): Promise<Comparison[]> {
  const released = await releasedLibrary();
  const book = hedgeBook(UNTUNED_SEED);
  const { deals, market, scenarios } = book;
  const compare = (name: string, request: Request, quick: boolean, rounds: number): Comparison => ({
    name,
    ...timeTogether({ now: () => valued({ ...request, quick }), before: () => released.priceDeals(request) }, rounds),
  });
  // The release has no `quick`, so one run of its scenarios serves both rows.
  const night = timeTogether(
    {
      exact: () => valued(book),
      before: () => released.priceDeals(book),
      quick: () => valued({ ...book, quick: true }),
    },
    7,
  );
  const batch = ladder();
  const strikes = timeTogether({ now: () => priceBatch(batch), before: () => released.priceBatch(batch) }, 80);
  return [
    compare("B1's values", { deals, market }, false, 9),
    compare("With `quick`", { deals, market }, true, 15),
    compare("With `quick`, delta, vega, theta and the hedge", { deals, market, ...RISK }, true, 9),
    compare("With `quick` and all Greeks", { deals, market, greeks: true }, true, 3),
    { name: `Under its ${scenarios.length} scenarios`, now: night.exact, before: night.before },
    { name: "The same with `quick`", now: night.quick, before: night.before },
    compare("With `quick`, and moves by contract", { ...book, scenarios: scenarios.map(byContract) }, true, 3),
    compare("With `quick`, and smiles by strike", { ...book, market: byStrike(market) }, true, 3),
    {
      name: `${STRIKES} strikes of W9 in one batch, for each price`,
      now: strikes.now / STRIKES,
      before: strikes.before / STRIKES,
    },
  ];
}

/** A month earlier, when every quote was a little different. */
function monthBefore(market: Request["market"]): Request["market"] {
  const earlier = structuredClone(market);
  for (const { contracts = [] } of Object.values(earlier.assets))
    for (const contract of contracts) {
      contract.price = 0.96 * Number(contract.price);
      if (contract.smile) contract.smile.volatilities = contract.smile.volatilities?.map((quote) => quote + 0.015);
    }
  return { ...earlier, valuationDate: "2026-11-20", rate: 0.042, correlation: 0.85 };
}

/** Each as a multiple of B1's own time. */
export function bookVariants(): string {
  const [book, mixed] = [hedgeBook(UNTUNED_SEED), mixedBook(UNTUNED_SEED)];
  const values = ({ deals, market }: HedgeBook): Request => ({ deals, market });
  const row = (name: string, own: Request, other: Request, rounds: number): string[] => [
    name,
    ...[false, true].map((quick) => {
      const jobs = { own: () => valued({ ...own, quick }), other: () => valued({ ...other, quick }) };
      const times = timeTogether(jobs, rounds);
      return `${figure(times.other / times.own)}×`;
    }),
  ];
  const tenth = { ...book, deals: book.deals.slice(0, book.deals.length / 10), scenarios: book.scenarios.slice(0, 25) };
  const scaling = timeTogether({ small: () => valued(tenth), large: () => valued({ ...tenth, deals: book.deals }) }, 2);
  const memory = bytesFor("deals", book.deals.length) / bytesFor("deals", tenth.deals.length);
  console.log(
    `Ten times the deals, under 25 scenarios: ${figure(scaling.large / scaling.small)} times the time, ${figure(memory)} times the memory.`,
  );
  return table(
    ["Time over B1's", "Exact", "With `quick`"],
    [
      row("B1's values with `previous`", values(book), { ...values(book), previous: monthBefore(book.market) }, 7),
      row("B2's values", values(book), values(mixed), 7),
      row("B2's delta, vega, theta and hedge", { ...values(book), ...RISK }, { ...values(mixed), ...RISK }, 3),
      row("B2 under its scenarios", book, mixed, 3),
    ],
  );
}
