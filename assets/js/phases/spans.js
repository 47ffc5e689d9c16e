// Edits of a map's two axes. Each gives the parts of the question that change.

import { withValue } from "../scenario.js";

/**
 * @typedef {import("./phases.js").Question} Question
 * @typedef {{name: string, low: number, high: number}} Span
 * @typedef {Record<string, {usual: Span, limits: number[]}>} Parameters
 */

export const AXES = ["across", "up"];

/**
 * What each control of the axes does. To choose the other axis's parameter swaps the two.
 * @param {() => Question} present
 * @param {Parameters} parameters
 * @param {(news: Partial<Question>) => void} ask
 */
export function spanControls(present, parameters, ask) {
  const controls = {};
  for (const [axis, other] of [AXES, AXES.toReversed()]) {
    controls[`${axis}.name`] = (name) => {
      const question = present();
      const swapped = { [axis]: question[other], [other]: question[axis] };
      ask(name === question[other].name ? swapped : { [axis]: parameters[name].usual });
    };
    for (const path of [`${axis}.low`, `${axis}.high`]) {
      controls[path] = (value) => ask(withValue(present(), path, value));
    }
  }
  return controls;
}

/**
 * @param {Span} span
 * @returns {number[]} A range twice as wide.
 */
export const widened = ({ low, high }) => [1.5 * low - 0.5 * high, 1.5 * high - 0.5 * low];

/**
 * @param {Question} question
 * @param {number[][]} ranges Across and up.
 * @param {Parameters} parameters
 * @returns {Partial<Question>} With the ranges rounded, and within their limits.
 */
export function zoomed(question, ranges, parameters) {
  const spans = AXES.map((axis, k) => {
    const { name } = question[axis];
    const [least, most] = parameters[name].limits;
    const decimals = Math.max(2 - Math.floor(Math.log10(ranges[k][1] - ranges[k][0])), 0);
    const [low, high] = ranges[k].map((end) =>
      Math.min(Math.max(Number(end.toFixed(decimals)), least), most),
    );
    return [axis, { name, low, high }];
  });
  return Object.fromEntries(spans);
}
