// Tables and plots for the reports.
import { readFileSync, writeFileSync } from "node:fs";
import { cpus } from "node:os";

export function table(header: string[], rows: (string | number)[][]): string {
  return [header, header.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |`).join("\n");
}

export function quantile(values: number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.min(Math.floor(share * values.length), values.length - 1)];
}

/** Two or three significant digits, with thousands marked. */
export function figure(value: number, digits = 2): string {
  return Math.abs(value) < 1e-3 && value !== 0
    ? value.toExponential(0)
    : value.toLocaleString("en-US", { maximumSignificantDigits: digits });
}

export function machine(): string {
  return `${cpus()[0].model.trim()}, ${cpus().length} virtual CPUs, Node ${process.versions.node}`;
}

/** Prints each section and, with --write, puts it between its markers in a page of docs/. */
export function publish(page: string, sections: Record<string, string>, plots: Record<string, string>): void {
  for (const [name, text] of Object.entries(sections)) console.log(`\n## ${name}\n\n${text}`);
  if (!process.argv.includes("--write")) return;
  const inDocs = (name: string): URL => new URL(`../docs/${name}`, import.meta.url);
  let document = readFileSync(inDocs(page), "utf8");
  for (const [name, text] of Object.entries(sections))
    document = document.replace(
      new RegExp(`(<!-- ${name} -->)[^]*?(<!-- end -->)`),
      (_, open, close) => `${open}\n${text}\n${close}`,
    );
  writeFileSync(inDocs(page), document);
  for (const [name, svg] of Object.entries(plots)) writeFileSync(inDocs(name), svg);
}

export interface Series {
  name: string;
  points: [number, number][];
  joined?: boolean;
}

export interface Axis {
  label: string;
  /** Powers of ten. Points beyond them are drawn on the edge. */
  from: number;
  to: number;
}

const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#555555"];

export function logLogPlot(title: string, x: Axis, y: Axis, series: Series[]): string {
  const [left, right, top, bottom] = [80, 700, 60, 400];
  const place = (value: number, { from, to }: Axis, start: number, end: number): string =>
    (start + (end - start) * Math.min(Math.max((Math.log10(value) - from) / (to - from), 0), 1)).toFixed(1);
  const px = (value: number): string => place(value, x, left, right);
  const py = (value: number): string => place(value, y, bottom, top);
  const decades = ({ from, to }: Axis): number[] =>
    Array.from({ length: to - from + 1 }, (_, k) => Number(`1e${from + k}`));
  const parts = [
    ...decades(x).map(
      (v) =>
        `<path d="M${px(v)} ${top}V${bottom}" stroke="#ddd"/><text x="${px(v)}" y="${bottom + 18}" text-anchor="middle">${figure(v)}</text>`,
    ),
    ...decades(y).map(
      (v) =>
        `<path d="M${left} ${py(v)}H${right}" stroke="#ddd"/><text x="${left - 6}" y="${py(v)}" dy="4" text-anchor="end">${figure(v)}</text>`,
    ),
    ...series.map(({ name, points, joined }, k) => {
      const path = points
        .map(([a, b], i) => (joined ? `${i ? "L" : "M"}${px(a)} ${py(b)}` : `M${px(a)} ${py(b)}h0`))
        .join("");
      const style = joined ? 'stroke-width="2"' : 'stroke-width="4" stroke-opacity="0.55" stroke-linecap="round"';
      return `<path d="${path}" fill="none" stroke="${COLOURS[k]}" ${style}/><text x="${left + 215 * k}" y="48" fill="${COLOURS[k]}">● ${name}</text>`;
    }),
    `<text x="${left}" y="24" font-size="15" font-weight="bold">${title}</text>`,
    `<text x="${(left + right) / 2}" y="${bottom + 40}" text-anchor="middle">${x.label}</text>`,
    `<text transform="translate(16 ${(top + bottom) / 2}) rotate(-90)" text-anchor="middle">${y.label}</text>`,
  ];
  return `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 730 455" font-family="sans-serif" font-size="12">\n<rect width="730" height="455" fill="#fff"/>\n${parts.join("\n")}\n</svg>\n`;
}
