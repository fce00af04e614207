// Bundles the page into dist/explorer, with the licence of each library that the bundle holds.
import { copyFileSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const OUT = "dist/explorer";
/** The page is a client of the API. Of the service it may take types, and these files, none of which prices. */
const SHARED = [
  "src/math/groups.ts",
  "src/sheets/join.ts",
  "src/schema/problem.ts",
  "src/schema/products.ts",
  "src/schema/spellings.ts",
];

const { metafile } = await build({
  entryPoints: [
    { in: "explorer/main.ts", out: "page" },
    { in: "explorer/page.css", out: "page" },
  ],
  outdir: OUT,
  bundle: true,
  minify: true,
  format: "esm",
  target: "es2023",
  metafile: true,
  banner: { js: "// The licences of the libraries in this file are in licences.txt, beside it." },
});
for (const name of ["index.html", "icon.svg"]) copyFileSync(`explorer/${name}`, `${OUT}/${name}`);

const bundled = Object.values(metafile.outputs).flatMap(({ inputs }) => Object.keys(inputs));
const ofService = bundled.find((path) => path.startsWith("src/") && !SHARED.includes(path));
if (ofService) throw new Error(`The page imports ${ofService}, of which it may take only the types.`);

const packages = new Set(bundled.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
const licences = [...packages].sort().map((folder) => {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (!file) throw new Error(`${folder} has no licence file.`);
  return `${folder.split("node_modules/").at(-1)}\n\n${readFileSync(`${folder}/${file}`, "utf8").trim()}\n`;
});
writeFileSync(`${OUT}/licences.txt`, licences.join(`\n${"-".repeat(80)}\n`));
