// The real worker, but for bodies that tell it to die, or to hang with no heartbeat.
import "../../dist/workers/worker.js";

const { parse } = JSON;
JSON.parse = (text) => {
  if (text === "die") process.exit(1);
  while (text === "hang");
  return parse(text);
};
