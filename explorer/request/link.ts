// A request's text as part of an address: deflated, in base64url.

/** Browsers take an address of about 2 MB at most. */
const MOST_LETTERS = 1e6;
/** A link may come from anyone, and a few bytes can inflate to very many. */
const MOST_BYTES = 2 ** 24;

export function toBase64(bytes: Uint8Array): string {
  return btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
}

export function fromBase64(letters: string): Uint8Array<ArrayBuffer> {
  return Uint8Array.from(atob(letters), (one) => one.charCodeAt(0));
}

/** Undefined if the text is too long for a link. */
export async function pack(text: string): Promise<string | undefined> {
  const deflated = new Blob([text]).stream().pipeThrough(new CompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(deflated).arrayBuffer());
  if (bytes.length > 0.75 * MOST_LETTERS || new Blob([text]).size > MOST_BYTES) return undefined;
  return toBase64(bytes).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Undefined if the link is damaged. Deflate has a checksum, so one that was cut short gives no part of a request. */
export async function unpack(packed: string): Promise<string | undefined> {
  let size = 0;
  const bounded = new TransformStream<Uint8Array, Uint8Array>({
    transform(chunk, out) {
      size += chunk.length;
      if (size > MOST_BYTES) throw new Error("The link holds too much.");
      out.enqueue(chunk);
    },
  });
  try {
    const bytes = fromBase64(packed.replaceAll("-", "+").replaceAll("_", "/"));
    const inflated = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
    return await new Response(inflated.pipeThrough(bounded)).text();
  } catch {
    return undefined;
  }
}
