import { cpSync, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { price } from "../../src/index.js";
import { mixedBook } from "../support/books.js";
import { example } from "../support/requests.js";
import { ROOT, startServer } from "../support/server.js";
import { findProgram, run, scratchFolder } from "../support/tools.js";

const crack = example("crack-spread-average");

async function expectToServe(command, cwd) {
  const server = await startServer({}, command, cwd);
  onTestFinished(() => server.stop());
  const request = { ...crack, method: { name: "integration" } };
  expect((await server.post("/v1/price", request)).body).toEqual(price(request));
  for (const path of ["/docs", "/explore", "/explore/page.js"]) expect((await server.send(path)).status).toBe(200);
  return server;
}

/** The working tree as a new repository, with nothing built or installed. */
function cleanCopy() {
  const folder = scratchFolder();
  for (const file of run(ROOT, "git", "ls-files", "--cached", "--others", "--exclude-standard").trim().split("\n"))
    if (existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file));
  run(folder, "git", "init", "--quiet");
  run(folder, "git", "add", ".");
  run(
    folder,
    "git",
    "-c",
    "user.name=test",
    "-c",
    "user.email=test@example.invalid",
    "commit",
    "--quiet",
    "--message",
    "Copy",
  );
  return folder;
}

test.each([
  [
    "npm pack",
    (folder) => `./${run(ROOT, "npm", "pack", "--silent", "--pack-destination", folder).trim().split("\n").at(-1)}`,
  ],
  ["a git URL", () => `git+file://${cleanCopy()}`],
])("installed from %s, the command and the library work", async (_, source) => {
  const folder = scratchFolder();
  writeFileSync(`${folder}/package.json`, "{}");
  run(folder, "npm", "install", source(folder));
  const command = `${folder}/node_modules/.bin/asian-basket-pricer`;
  expect(run(folder, command, "--version").trim()).toBe(
    JSON.parse(readFileSync(`${ROOT}package.json`, "utf8")).version,
  );
  expect(run(folder, command, "--help")).toContain("API_KEYS");
  const installed = `${folder}/node_modules/asian-basket-pricer`;
  const tables = ["book", "curve"].map((name) => `${installed}/examples/${name}.csv`);
  expect(run(folder, command, "price", ...tables, "--date", "2026-12-21", "--rate", "0.04", "--hedge")).toMatch(
    /All deals +[-\d,.]+[\s\S]*Lots/,
  );
  const links = [...readFileSync(`${installed}/README.md`, "utf8").matchAll(/\]\((?!http|#)([^)#]+)/g)];
  expect(links.length).toBeGreaterThan(5);
  expect(links.map(([, path]) => path).filter((path) => !existsSync(`${installed}/${path}`))).toEqual([]);
  await expectToServe([command], folder);
  const script = `import("asian-basket-pricer").then(({ price }) => console.log(String(price(${JSON.stringify(crack)}).price)))`;
  expect(Number(run(folder, process.execPath, "--eval", script))).toBe(price(crack).price);
});

test("the Dockerfile's steps, replayed in empty folders, give a service that passes its health check", async () => {
  const stages = [];
  const commands = {};
  for (const line of readFileSync(`${ROOT}Dockerfile`, "utf8").split("\n")) {
    const [instruction, ...words] = line.split(" ");
    const folder = stages.at(-1);
    if (instruction === "FROM") stages.push(scratchFolder());
    if (instruction === "RUN") run(folder, "sh", "-c", words.join(" "));
    if (instruction === "CMD" || instruction === "HEALTHCHECK")
      commands[instruction] = JSON.parse(line.slice(line.indexOf("[")));
    if (instruction !== "COPY") continue;
    const target = join(folder, words.pop());
    mkdirSync(target, { recursive: true });
    const sources =
      words[0] === "--from=build"
        ? words.slice(1).map((path) => path.replace("/app", stages[0]))
        : words.map((path) => ROOT + path);
    for (const source of sources)
      cpSync(source, statSync(source).isDirectory() ? target : join(target, basename(source)), {
        recursive: true,
        verbatimSymlinks: true,
      });
  }
  expect(existsSync(`${stages[1]}/node_modules/typescript`)).toBe(false);
  const { url } = await expectToServe(commands.CMD, stages[1]);
  expect(run(stages[1], "env", `PORT=${new URL(url).port}`, ...commands.HEALTHCHECK)).toBe("");
});

test("the image's Node gives this one's answer, bit for bit, as --server needs", () => {
  const book = mixedBook(30, 3);
  const spreads = (method, averaging) => ({
    market: book.market,
    method,
    greeks: ["delta", "vega"],
    deals: [0, 4, 8].map((strike) => ({
      id: strike,
      option: {
        type: "call",
        strike,
        expiry: "2027-06-30",
        averaging,
        legs: [
          { asset: "BRENT", weight: 1 },
          { asset: "WTI", weight: -1 },
        ],
      },
    })),
  });
  const threeDays = { dates: ["2027-04-30", "2027-05-28", "2027-06-30"] };
  const twoDays = { dates: threeDays.dates.slice(1) };
  const file = `${scratchFolder()}/book.json`;
  const [, major] = /FROM node:(\d+)/.exec(readFileSync(`${ROOT}Dockerfile`, "utf8"));
  for (const request of [
    book,
    spreads({ name: "integration" }, threeDays),
    spreads({ name: "integration", rule: "grid", level: 1 }, twoDays),
    spreads({ name: "copula" }, threeDays),
  ]) {
    writeFileSync(file, JSON.stringify(request));
    const command = ["dist/server.js", "price", file, "--json"];
    const there = run(ROOT, "npx", "--yes", "--package", `node@${major}`, "--", "node", ...command);
    expect(there === run(ROOT, process.execPath, ...command), JSON.stringify(request.method)).toBe(true);
  }
});

test("SIGTERM to npm start drains the server, even if the server is sent one too", async () => {
  for (const isSentToBoth of [false, true]) {
    const npm = await startServer(
      { SHUTDOWN_DELAY_MS: "500", HOME: scratchFolder(), npm_config_update_notifier: "false" },
      ["npm", "start", "--silent"],
    );
    const { pid } = JSON.parse(npm.lines[0]);
    onTestFinished(() => existsSync(`/proc/${pid}`) && process.kill(pid, "SIGKILL"));
    if (isSentToBoth) {
      process.kill(pid, "SIGTERM");
      await vi.waitFor(() => expect(npm.lines.join()).toContain("draining"), { interval: 5, timeout: 10_000 });
    }
    expect(await npm.stop("SIGTERM")).toBe(0);
    await expect(npm.send("/healthz")).rejects.toThrow();
  }
});

test("the compose file is valid", () => {
  expect(run(ROOT, findProgram("docker-compose"), "config", "--services").trim().split("\n").sort()).toEqual([
    "gateway",
    "pricer",
  ]);
});
