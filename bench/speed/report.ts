// npm run bench [-- PART... --write]. Run nothing else meanwhile. A section that the manual has no marker for is only printed.
import { execFileSync } from "node:child_process";
import { machine, publish } from "../output.js";
import { cleanSmiles, roughChains } from "./chains.js";
import { copulaTimes } from "./copula.js";
import { bookVariants, hedgeBookTimes } from "./deals.js";
import { fileTimes } from "./files.js";
import { books, quotes } from "./http.js";
import { integrationTimes } from "./integration.js";
import { greeks, prices, scaling } from "./library.js";
import { besideQuantLib } from "./quantlib.js";
import { besideRelease, ownTimes, singleTrades } from "./release.js";

type Sections = Record<string, string>;

const plots: Sections = {};

const PARTS: Record<string, () => Sections | Promise<Sections>> = {
  trades: () => ({ machine: `Measured on ${machine()}.`, prices: prices() }),
  release: async () => ({ "trades-beside-release": besideRelease(await singleTrades()) }),
  async deals() {
    const times = await hedgeBookTimes();
    return { deals: ownTimes("On one core", times), "deals-beside-release": besideRelease(times) };
  },
  variants: () => ({ variants: bookVariants() }),
  quantlib(): Sections {
    const text = besideQuantLib();
    if (!text) console.log("QuantLib is skipped: see docs/performance.md.");
    return text ? { quantlib: text } : {};
  },
  scaling() {
    const { text, plot } = scaling();
    plots["time-by-dates.svg"] = plot;
    return { scaling: text };
  },
  greeks: () => ({ greeks: greeks() }),
  smiles: async () => ({ chains: roughChains(), "smiles-beside-release": await cleanSmiles() }),
  copula: () => ({ copula: copulaTimes() }),
  async integration() {
    const times = await integrationTimes();
    return { integration: ownTimes("Work", times), "integration-beside-release": besideRelease(times) };
  },
  files: async () => ({ files: await fileTimes() }),
  quotes: async () => ({ quotes: await quotes() }),
  books: async () => ({ books: await books() }),
};

const flags = process.argv.slice(2).filter((word) => word === "--write");
const named = process.argv.slice(2).filter((word) => word !== "--write");
for (const name of named.length > 0 ? named : Object.keys(PARTS)) {
  if (!Object.hasOwn(PARTS, name)) throw new Error(`${name} is not a part: use ${Object.keys(PARTS).join(", ")}`);
  // What V8 learns from one part would slow the next, so each has a process of its own.
  if (named.length === 1) publish("performance.md", await PARTS[name](), plots);
  else execFileSync(process.execPath, [...process.execArgv, process.argv[1], name, ...flags], { stdio: "inherit" });
}
