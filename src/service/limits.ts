/** What one request may ask for. Work is in seconds of one core, estimated from a request's size and not from a clock. */
export interface Limits {
  maxTrades: number;
  maxScenarioPairs: number;
  maxAssets: number;
  maxObservations: number;
  maxWorkSeconds: number;
  /** How long the integration engine refines one price before it reports the tolerance as not met. */
  maxIntegrationSeconds: number;
  maxResponseBytes: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = Object.freeze({
  maxTrades: 10_000,
  maxScenarioPairs: 200_000,
  maxAssets: 200,
  maxObservations: 20_000,
  maxWorkSeconds: 60,
  maxIntegrationSeconds: 6,
  maxResponseBytes: 128 * 2 ** 20,
});

export const NANOSECONDS = 1e9;
