import assert from "node:assert/strict";
import test from "node:test";
import { pauseAfter, refusal } from "../../assets/scripts/core/replies.js";

/** @param {string} code */
const problem = (code) => JSON.stringify({ code, detail: "Why." });

test("the server's own refusal is final and keeps its words, unless it is only busy", () => {
  assert.deepEqual(refusal(413, problem("too-large")), { status: "failed", message: "Why." });
  assert.equal(refusal(500, problem("internal-server-error")).status, "failed");
  assert.equal(refusal(503, problem("busy")).status, "busy");
});

test("a proxy's page is tried again if the fault may pass", () => {
  const statuses = [502, 503, 408, 429, 403].map((x) => refusal(x, "<html>").status);
  assert.deepEqual(statuses, ["lost", "lost", "lost", "busy", "failed"]);
  assert.match(refusal(413, "null").message, /too large/);
});

test("lost requests are tried ever less often, but three times a minute at least", (t) => {
  t.mock.method(Math, "random", () => 1);
  const pauses = [1, 2, 3, 99].map((losses) => pauseAfter({ status: "lost" }, losses));
  assert.deepEqual(pauses, [1000, 2000, 4000, 20_000]);
  assert.equal(pauseAfter({ status: "pending", pause: 0.25 }, 3), 250);
});
