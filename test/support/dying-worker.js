// The real worker, but for a body that tells it to die.
import runTask from "../../dist/workers/worker.js";

export default function runOrDie(task) {
  if (Buffer.from(task.input.body.bytes).toString() === "die") process.exit(1);
  return runTask(task);
}
