import assert from "node:assert/strict";
import { test } from "node:test";
import { recoloured } from "../../assets/scripts/charts/colours.js";
import { frameOf, withinRange } from "../../assets/scripts/charts/frame.js";
import { standalone } from "../../assets/scripts/charts/image.js";
import { rowsOf, toCsv } from "../../assets/scripts/charts/rows.js";

const layout = { xaxis: { title: { text: "Day" } }, yaxis: { title: { text: "Dead (people)" } } };
const series = (name, x, y) => ({ name, x, y });

test("series on the same days get a column each, headed with the unit", () => {
  const data = [series("&lt;5", [0, 7], [1, 2]), series("old", [0, 7], [3, 4])];
  assert.deepEqual(rowsOf({ data, layout }), [
    ["Day", "<5: Dead (people)", "old: Dead (people)"],
    [0, 1, 3],
    [7, 2, 4],
  ]);
});

test("other series get a row for each point, and guides get none", () => {
  const guide = { ...series("guide", [0], [0]), meta: { table: false } };
  assert.deepEqual(
    rowsOf({ data: [series("a", [0], [1]), series("b", [5], [2]), guide], layout }),
    [
      ["Series", "Day", "Dead (people)"],
      ["a", 0, 1],
      ["b", 5, 2],
    ],
  );
});

test("a spreadsheet reads names as text", () => {
  assert.equal(toCsv([["=1+1", 'a,"b"', -2]]), '\ufeff\'=1+1,"a,""b""",-2\r\n');
});

test("the dark scheme changes colours and their tints, and no names", () => {
  const trace = { name: "#000000", line: { color: "#000000" }, fillcolor: "rgba(0,0,0,0.2)" };
  assert.deepEqual(recoloured(trace, { "#000000": "#ff8000" }), {
    name: "#000000",
    line: { color: "#ff8000" },
    fillcolor: "rgba(255,128,0,0.2)",
  });
});

test("an image carries its title, its scenario and its source, as text", () => {
  const meta = { subtitle: "<b>Kenya", source: "Source: mgsir" };
  const { title, annotations } = standalone({ data: [], layout: { meta } }, "Deaths").layout;
  assert.deepEqual([title.text, title.subtitle.text], ["Deaths", "&lt;b>Kenya"]);
  assert.equal(annotations[0].text, "Source: mgsir");
});

test("only new points within fixed axes leave a figure's frame as it is", () => {
  const frame = (name, y, range) =>
    frameOf({
      data: [{ type: "scatter", ...series(name, [0], [y]) }],
      layout: { xaxis: { range: [0, 1] }, yaxis: { range } },
    });
  assert.equal(frame("a", 1, [0, 5]), frame("a", 2, [0, 5]));
  assert.notEqual(frame("a", 1, [0, 5]), frame("b", 1, [0, 5]));
  assert.notEqual(frame("a", 1, [0, 5]), frame("a", 1, [0, 6]));
  assert.equal(frame("a", 1, undefined), null);
});

test("an x range is kept only while the new one fits within it", () => {
  const range = (own, shown) => withinRange({ xaxis: { range: own } }, shown).xaxis.range;
  assert.deepEqual(range([0, 300], [0, 546]), [0, 546]);
  assert.deepEqual(range([0, 600], [0, 546]), [0, 600]);
  assert.deepEqual(range([0, 300], undefined), [0, 300]);
  const [start, june] = ["2027-01-04", "2027-06-01"];
  assert.deepEqual(range([start, "2027-03-01"], [start, june]), [start, june]);
  assert.deepEqual(range([0, 300], [start, june]), [0, 300]);
});
