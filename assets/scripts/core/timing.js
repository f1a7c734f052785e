/** Waiting for the clock and for the screen. */

// A tab in the background is never painted.
const LONGEST_PAINT_MS = 100;

/** @param {number} milliseconds */
export const delay = (milliseconds) => new Promise((resume) => setTimeout(resume, milliseconds));

/** Settles after the next frame. */
export function painted() {
  const frame = new Promise(requestAnimationFrame).then(() => delay(0));
  return Promise.race([frame, delay(LONGEST_PAINT_MS)]);
}
