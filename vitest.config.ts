import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

const DIST = fileURLToPath(new URL("dist/", import.meta.url));

export default defineConfig({
  test: {
    projects: [
      {
        // Tests run the build as Node loads it. Vitest's own loader turns each import into a lookup, which slows the kernels.
        resolve: { alias: [{ find: /^(?:\.\.\/)+src\/(.+\.js)$/, replacement: `${DIST}$1` }] },
        test: {
          name: "unit",
          server: { deps: { external: [/\/dist\//] } },
          include: ["test/**/*.test.ts"],
          exclude: ["test/system/**"],
          // Files share their imports, and the code that has been compiled by then.
          isolate: false,
          maxWorkers: 2,
          execArgv: ["--min-semi-space-size=64"],
          testTimeout: 120_000,
          hookTimeout: 60_000,
        },
      },
      {
        test: {
          name: "system",
          include: ["test/system/*.test.ts"],
          fileParallelism: false,
          testTimeout: 300_000,
          hookTimeout: 120_000,
        },
      },
    ],
  },
});
