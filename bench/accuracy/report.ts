// npm run accuracy [-- PART... --write]
import { publish } from "../output.js";
import { bookTable } from "./books.js";
import { expansionReport } from "./expansion.js";
import { smileTrust } from "./smile-trust.js";
import { smileTable } from "./smiles.js";
import { tightSpreads, trust } from "./trust.js";

const plots: Record<string, string> = {};

const PARTS: Record<string, () => Record<string, string>> = {
  expansion() {
    const { sections, plot } = expansionReport();
    plots["error-by-variance.svg"] = plot;
    return sections;
  },
  trust: () => ({ trust: trust() }),
  tight: () => ({ tight: tightSpreads() }),
  smiles: () => ({ smiles: smileTrust() }),
  books: () => ({ books: bookTable() }),
  copula: () => ({ copula: smileTable() }),
};

const named = process.argv.slice(2).filter((word) => word !== "--write");
for (const name of named.length > 0 ? named : Object.keys(PARTS)) {
  if (!Object.hasOwn(PARTS, name)) throw new Error(`${name} is not a part: use ${Object.keys(PARTS).join(", ")}`);
  publish("accuracy.md", PARTS[name](), plots);
}
