const POINTS = ["x", "y", "text", "textposition"];

/**
 * All of a figure but its points, as text. Null if new points would move an axis or a bar.
 * @param {Figure} figure
 */
export function frameOf({ data, layout }) {
  const isFixed = layout.xaxis?.range && layout.yaxis?.range;
  if (!isFixed || data.some(({ type }) => type !== "scatter")) return null;
  const looks = data.map((trace) =>
    Object.entries(trace).map(([key, value]) => (POINTS.includes(key) ? key : [key, value])),
  );
  return JSON.stringify([looks, layout]);
}

/**
 * The layout with the x range that is on show, if its own fits within that.
 * @param {Figure["layout"]} layout
 * @param {(number | string)[] | undefined} shown
 */
export function withinRange(layout, shown) {
  const own = layout.xaxis?.range;
  const fits = own && shown && own[0] === shown[0] && own[1] < shown[1];
  return fits ? { ...layout, xaxis: { ...layout.xaxis, range: shown } } : layout;
}
