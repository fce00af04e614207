// Texts that take the most heap or time for each byte.
const name = (k, width) => `"${k.toString(36).padStart(width, "_")}"`;
const LETTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

/** Eight letters, in an order that `k` picks. */
function shuffled(k) {
  const letters = new Set();
  for (let state = k + 1; letters.size < 8; letters.add(LETTERS[state % 52])) state = (state * 48_271) % 2_147_483_647;
  return [...letters];
}

/** The k-th entry of a list, by kind. */
export const DENSE = {
  "integer names": () => '{"34":0.5}',
  "escaped integer names": () => '{"\\u00334":0.5}',
  "many integer names": () => `{${[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 286].map((key) => `"${key}":0`)}}`,
  "new names": (k) => `{${name(k, 5)}:0}`,
  "names in new orders": (k) => `{${shuffled(k).map((letter) => `"${letter}":0`)}}`,
  "one large object": (k) => `{${Array.from({ length: 20_000 }, (_, j) => `${name(20_000 * k + j, 5)}:0`)}}`,
  "empty objects": () => "{}",
  "short lists": () => "[-0]",
  "new strings": (k) => name(k, 5),
  "numbers in quotes": () => '"1"',
  digits: () => "1",
};

/** Entries, with their commas, up to `bytes`. */
export function entries(entry, bytes) {
  if (entry.length === 0) return `${entry()},`.repeat(bytes / (entry().length + 1)).slice(0, -1);
  const list = [];
  for (let length = entry(0).length; length < bytes; length += list.at(-1).length + 1) list.push(entry(list.length));
  return list.join();
}
