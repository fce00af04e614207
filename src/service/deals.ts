export { DealsJob, type DealsPart, openDeals, valueDeals } from "./deals/job.js";
