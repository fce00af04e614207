import { afterAll, expect, test } from "vitest";
import { startServer } from "../support/server.js";

const server = await startServer({ WORKERS: "1", BASE_PATH: "/desk", API_KEYS: "0123456789abcdef0123" });
afterAll(() => server.stop());

test("the page and each file that it names are served with no key, under a strict policy", async () => {
  const { text, headers } = await server.send("/desk/explore");
  expect(headers["content-security-policy"]).toMatch(/^default-src 'none'; /);
  expect(headers["content-security-policy"]).not.toMatch(/unsafe|\*|:/);
  const links = [...text.matchAll(/(?:href|src)="(.*?)"/g)].map(([, link]) => link);
  expect(links).toContain("explore/page.js");
  for (const link of links) expect((await server.send(`/desk/${link}`)).status, link).toBe(200);
  expect((await server.send("/explore/licences.txt")).text).toMatch(
    /@observablehq\/plot\n\nCopyright[\s\S]*d3-scale\n\nCopyright/,
  );
});

test("a browser's copy is used again only if it is this build's", async () => {
  const statusFor = async (etag) =>
    (await server.send("/explore/page.js", { headers: { "if-none-match": etag } })).status;
  const { headers } = await server.send("/explore/page.js");
  expect([await statusFor(headers.etag), await statusFor('"older"')]).toEqual([304, 200]);
});
