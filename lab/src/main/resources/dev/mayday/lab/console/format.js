/** @import { Summary } from "./types.js" */

/** @param {number} millis */
export function duration(millis) {
  if (millis >= 1000) return `${(millis / 1000).toFixed(2)} s`;
  return `${millis.toFixed(millis >= 100 ? 0 : 1)} ms`;
}

/** @param {number} value */
export function count(value) {
  return value.toLocaleString("en", { maximumFractionDigits: value < 10 ? 1 : 0 });
}

/** @param {number} epochMillis */
export function timeOfDay(epochMillis) {
  return new Date(epochMillis).toLocaleTimeString("en-GB");
}

/**
 * The user part of a PSAP's URI, which is its name in the simulator.
 * @param {string} uri
 */
export function userOf(uri) {
  return uri.replace(/^\w+:/, "").replace(/[@;].*/, "");
}

/** @param {Summary} call */
export function subject(call) {
  const target = call.service || call.dialled;
  return call.method === "INVITE" ? target : `${call.method} ${target}`;
}

/**
 * The word for a call's state, and the class that colours it.
 * @param {Summary} call
 * @returns {[string, string]}
 */
export function verdict(call) {
  const status = call.outcome.slice(0, 3);
  /** @type {Record<Summary["state"], [string, string]>} */
  const verdicts = {
    CALLING: Date.now() - call.start > 40_000 ? ["No answer", "bad"] : ["Calling", "info"],
    RINGING: ["Ringing", "info"],
    LIVE: ["Live", "good live"],
    ENDED: ["Ended", "plain"],
    DONE: [status, "plain"],
    CANCELLED: ["Cancelled", "plain"],
    REDIRECTED: [status, "warn"],
    FAILED: [status || "Malformed", "bad"],
  };
  return verdicts[call.state];
}
