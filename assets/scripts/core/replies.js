/** What a reply means for the next request. */

/**
 * @typedef {Record<string, any> & {status: string}} Reply
 *   `status` is done, failed or invalid in the end, and pending, busy or lost before that.
 */

const BUSY_MS = 1500;
const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 10_000;

/**
 * The reply that an HTTP error stands for. It may come from a proxy, with any text.
 * @param {number} status
 * @param {string} text
 * @returns {Reply}
 */
export function refusal(status, text) {
  let problem;
  try {
    problem = JSON.parse(text);
  } catch {}
  if (problem?.code === "busy" || status === 429) return { status: "busy" };
  if (problem?.code && problem.detail) return { status: "failed", message: problem.detail };
  if (status >= 500 || status === 408) return { status: "lost" };
  const reason = status === 413 ? "as too large" : `with status ${status}`;
  return { status: "failed", message: `The server refused the request ${reason}.` };
}

/**
 * Milliseconds until the next try. By chance they differ, so that a crowd doesn't return at once.
 * @param {Reply} reply
 * @param {number} losses how many tries have been lost
 */
export function pauseAfter({ status, pause }, losses) {
  if (status === "pending") return 1000 * pause;
  const retry = Math.min(FIRST_RETRY_MS * 2 ** (losses - 1), LONGEST_RETRY_MS);
  return (status === "busy" ? BUSY_MS : retry) * (1 + Math.random());
}
