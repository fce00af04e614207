import { createHash, timingSafeEqual } from "node:crypto";
import type { onRequestHookHandler } from "fastify";
import { refusal } from "../schema/problem.js";

/** Digests have one length, so a comparison tells nothing of a key's. */
function digest(key: string): Buffer {
  return createHash("sha256").update(key).digest();
}

export function requireBearerKey(keys: string[]): onRequestHookHandler {
  const digests = keys.map(digest);
  return (request, _reply, done) => {
    const offered = digest(/^bearer +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1] ?? "");
    if (digests.filter((known) => timingSafeEqual(known, offered)).length > 0) done();
    else done(refusal("unauthorized", "", "Send a valid key in the header Authorization: Bearer <key>."));
  };
}
