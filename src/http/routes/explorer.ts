import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { FastifyInstance } from "fastify";
import { packaged } from "../package.js";

/** The page loads its own files, calls its own service, and may turn no string into markup or code. */
const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "base-uri 'none'",
  "form-action 'none'",
  "frame-ancestors 'none'",
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
].join("; ");

const TYPES = {
  "index.html": "text/html",
  "page.js": "text/javascript",
  "page.css": "text/css",
  "icon.svg": "image/svg+xml",
  "licences.txt": "text/plain",
};

/** Serves what the build left in dist/explorer. The files hold no data, so they need no key. */
export function explorerRoutes(app: FastifyInstance): void {
  for (const [name, type] of Object.entries(TYPES)) {
    const bytes = readFileSync(packaged(`dist/explorer/${name}`));
    const etag = `"${createHash("sha256").update(bytes).digest("base64url")}"`;
    const headers = {
      etag,
      "cache-control": "no-cache",
      "content-security-policy": POLICY,
      "x-content-type-options": "nosniff",
    };
    app.get(name === "index.html" ? "/explore" : `/explore/${name}`, (request, reply) => {
      reply.headers(headers);
      if (request.headers["if-none-match"]?.includes(etag)) return reply.code(304).send();
      return reply.type(`${type}; charset=utf-8`).send(bytes);
    });
  }
  // The page's links are relative, which keeps any prefix, and they count from its address with no slash.
  app.get("/explore/", (_request, reply) => reply.redirect("../explore"));
}
