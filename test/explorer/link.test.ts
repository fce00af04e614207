import { deflateSync } from "node:zlib";
import fc from "fast-check";
import { expect, test } from "vitest";
import { pack, unpack } from "../../explorer/request/link.js";

test("any text comes back from its link, which an address need not escape", async () => {
  await fc.assert(
    fc.asyncProperty(fc.string({ unit: "grapheme" }), async (text) => {
      const packed = await pack(text);
      expect(packed).toMatch(/^[\w-]+$/);
      expect(await unpack(packed)).toBe(text);
    }),
    { seed: 1, numRuns: 30 },
  );
});

test("a link that is altered, is not one, or inflates past the limit, gives nothing", async () => {
  const packed = await pack('{"option": {"strike": 65}}');
  const altered = `${packed.slice(0, 20)}${packed[20] === "A" ? "B" : "A"}${packed.slice(21)}`;
  for (const link of [altered, "%%", deflateSync(Buffer.alloc(2 ** 24 + 1)).toString("base64url")])
    expect(await unpack(link)).toBeUndefined();
});
