import { type Markish, type PlotOptions, plot, pointer, tip } from "@observablehq/plot";
import type { Market } from "../types.js";
import { element } from "./dom.js";

// style/colours.css gives each its value, for a light page and a dark one.
export const INK = "var(--ink)";
export const PAPER = "var(--paper)";
export const BLUE = "var(--blue)";
export const GREY = "var(--faint)";
export const GREEN = "var(--green)";
export const AMBER = "var(--amber)";
export const RED = "var(--red)";
const SERIES = 8;

/** About the width of a letter or digit in a chart, in pixels. */
export const LETTER = 6.8;

export function seriesOf({ asset, contract }: { asset: string; contract?: string }): string {
  return contract ? `${asset} ${contract}` : asset;
}

/** Gives each asset one colour. */
export function paletteFor({ assets }: Market): (asset: string) => string {
  const names = Object.keys(assets);
  return (asset) => `var(--series-${names.indexOf(asset) % SERIES})`;
}

/** A screen reader says the label in place of the marks. */
type Options = PlotOptions & { ariaLabel: string };

export function chart(width: number, options: Options): Element {
  const svg = plot({
    width,
    height: 210,
    marginLeft: 46,
    marginRight: 22,
    marginTop: 24,
    marginBottom: 36,
    ...options,
  });
  // The content security policy allows no inline style sheet: page.css has its rules.
  svg.querySelector("style")?.remove();
  svg.role = "img";
  return svg;
}

/** A chart with a named row for each of `rows`. */
export function rowChart(width: number, rows: string[], options: Options): Element {
  const longest = rows.reduce((most, row) => Math.max(most, row.length), 0);
  const marginLeft = Math.min(14 + LETTER * longest, 0.42 * width);
  const letters = Math.round((marginLeft - 14) / LETTER);
  const tickFormat = (row: string): string =>
    row.length > letters ? `${row.slice(0, letters - 9)}…${row.slice(-8)}` : row;
  const height = 52 + rows.length * (rows.length > 6 ? 16 : 28);
  const y = { domain: rows, label: null, tickSize: 0, tickFormat };
  return chart(width, { height, marginLeft, marginTop: 16, y, ...options });
}

/** Shows the title of the point nearest the pointer. */
export function tips(points: { x: unknown; y: unknown; title: string }[]): Markish {
  return tip(points, pointer({ x: "x", y: "y", title: "title", lineWidth: 24 }));
}

/** Each entry is a symbol, its colour and its meaning. */
export function legend(entries: ([string, string, string] | false)[]): HTMLElement {
  const keys = entries
    .filter((entry) => entry !== false)
    .map(([symbol, colour, meaning]) => {
      const key = element("b", "", symbol);
      key.style.color = colour;
      return element("span", "", key, " ", meaning);
    });
  return element("p", "legend", ...keys);
}
