import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { afterAll } from "vitest";
import { runPrice } from "../../src/cli/price.js";

export const TODAY = ["--date", "2026-12-21", "--rate", "0.04"];
export const CURVE = "asset,product,month,price,volatility\nWTI,NYMEX:CL,G27,74,30%\nWTI,,H27,73,30%";
export const JANUARY = { end: "2027-01" };

/** A folder for one file's tests, and the command on files there. */
export function commandInFolder() {
  const folder = mkdtempSync(`${tmpdir()}/pricer-`);
  afterAll(() => rmSync(folder, { recursive: true }));

  /** Writes the files, by name, and prices them. What stands before a name, as in `WTI=a.csv` or `--previous=a.csv`, is kept. */
  async function command(files, flags = TODAY, { env = {}, screen = {} } = {}) {
    const paths = Object.entries(files).map(([argument, contents]) => {
      const isRaw = typeof contents === "string" || Buffer.isBuffer(contents);
      const name = argument.split("=").at(-1);
      writeFileSync(`${folder}/${name}`, isRaw ? contents : JSON.stringify(contents));
      return `${argument.slice(0, -name.length)}${folder}/${name}`;
    });
    const written = { out: "", err: "" };
    const stream = (name) => ({ ...screen, write: (text) => (written[name] += text.replaceAll(`${folder}/`, "")) });
    const status = await runPrice([...paths, ...flags], { stdout: stream("out"), stderr: stream("err"), env });
    return { status, ...written };
  }
  return { folder, command };
}
