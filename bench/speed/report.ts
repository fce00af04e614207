// npm run bench [-- --write]. Run nothing else meanwhile.
import { machine, publish } from "../output.js";
import { books, quotes } from "./http.js";
import { integrationBesideRelease } from "./integration.js";
import { greeks, integrationBesideQuantLib, prices, scaling } from "./library.js";
import { timeQuantLib } from "./quantlib.js";
import { againstRelease } from "./release.js";

const quantLib = timeQuantLib();
const pricesTable = prices(quantLib.rows);
const { text, plot } = scaling();
const sections = {
  machine: `Measured on ${machine()}, ${quantLib.version ? `beside QuantLib ${quantLib.version} through Python` : "without QuantLib"}.`,
  prices: pricesTable,
  release: await againstRelease(),
  scaling: text,
  greeks: greeks(),
  integration: await integrationBesideRelease(),
  sobol: integrationBesideQuantLib(quantLib.rows),
  quotes: await quotes(),
  books: await books(),
};
publish("performance.md", sections, { "time-by-dates.svg": plot });
