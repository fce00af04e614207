import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";

function read(path: string): string {
  try {
    return readFileSync(path, "utf8").trim();
  } catch {
    return "";
  }
}

/** The CPUs that this process may really use. Node 20 counts the host's, and overlooks a container's quota. */
export function usableCpus(cgroupRoot = "/sys/fs/cgroup"): number {
  const version1 = (name: string): string => read(`${cgroupRoot}/cpu/cpu.cfs_${name}_us`);
  const [quota, period] = (read(`${cgroupRoot}/cpu.max`) || `${version1("quota")} ${version1("period")}`)
    .split(" ")
    .map(Number);
  const allowed = quota > 0 && period > 0 ? Math.max(1, Math.round(quota / period)) : Infinity;
  return Math.min(availableParallelism(), allowed);
}
