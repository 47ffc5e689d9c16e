import assert from "node:assert/strict";
import { test } from "node:test";
import { Refusal } from "../../assets/js/api.js";
import { Run } from "../../assets/js/player/run.js";

globalThis.cancelAnimationFrame = () => {};

const START = { a: 1, b: 1, duration: 10, changes: [] };
const turn = () => new Promise((resolve) => setTimeout(resolve));

/** A run whose first request has been answered, and a server that answers when it is told to. */
async function started() {
  const [asked, links, props, messages] = [[], [], {}, {}];
  const run = new Run({
    load: (scenario, _, edits) =>
      new Promise((resolve, reject) => asked.push({ scenario, edits, resolve, reject })),
    report: (values) => Object.assign(props, values),
    tell: (text, topic) => Object.assign(messages, { [topic]: text }),
    keep: ({ link }) => links.push(link),
  });
  const answer = async (scenario = asked.at(-1).scenario) => {
    const animation = { duration: 10, frames: 11, link: `a=${scenario.a}`, changes: [] };
    asked.at(-1).resolve({ animation, scenario });
    await turn();
    await turn();
  };
  const refuse = async (...why) => {
    asked.at(-1).reject(new Refusal(...why));
    await turn();
  };
  run.settings.autoplay = false;
  run.take({ scenario: { ...START } }, true);
  await answer();
  return { run, asked, links, props, messages, answer, refuse };
}

test("a run that has no scenario yet reports none", () => {
  new Run({ report: () => assert.fail("It reported.") }).press(false);
});

test("a drag has one request in flight, and reaches the callbacks when it ends", async () => {
  const { run, asked, props, answer } = await started();
  run.press(true);
  for (const value of [2, 3, 4]) run.set(["a"], value);
  await answer();
  assert.deepEqual(
    asked.map(({ scenario }) => scenario.a),
    [1, 2, 4],
  );
  assert.equal(props.scenario, undefined);
  run.press(false);
  assert.equal(props.scenario.a, 4);
});

test("a callback's scenario does not take a held slider's value away", async () => {
  const { run } = await started();
  run.press(true);
  run.set(["a"], 2);
  run.take({ scenario: { ...START, b: 7 } });
  assert.deepEqual([run.valueAt("a"), run.valueAt("b")], [2, 7]);
});

test("a refused value goes back, and leaves nothing to undo", async () => {
  const { run, props, messages, refuse } = await started();
  run.set(["a"], 99);
  await refuse("Too large.", 400);
  assert.deepEqual([props.scenario.a, messages.input, run.status], [1, "Too large.", "ready"]);
  run.press(false);
  assert.equal(props.can_undo, false);
});

test("a failed run keeps its scenario, and has no words", async () => {
  const { run, refuse } = await started();
  run.set(["a"], 9);
  await refuse("Too stiff.", 422);
  assert.deepEqual([run.valueAt("a"), run.status, run.words], [9, "failed", null]);
});

test("undo takes back a whole drag", async () => {
  const { run, answer } = await started();
  run.press(true);
  for (const value of [2, 3]) {
    run.set(["a"], value);
    await answer();
  }
  run.press(false);
  run.undo();
  assert.equal(run.valueAt("a"), 1);
});

test("a timed drag is one edit for Python, at the time of its first step", async () => {
  const { run, asked, answer } = await started();
  run.settings.timed = true;
  run.clock.seek(0.5);
  run.press(true);
  run.set(["a"], 2, "A");
  run.clock.seek(0.6);
  run.set(["a"], 3, "A");
  await answer();
  const [{ argument, at }, ...others] = asked.at(-1).edits;
  assert.deepEqual([argument, at, others, run.valueAt("a")], [{ A: 3 }, 5, [], 3]);
  const edited = { ...START, changes: [{ at: 5, set: { A: 3 } }] };
  await answer(edited);
  assert.equal(run.scenario, edited);
});

test("the answer for an earlier experiment is dropped", async () => {
  const { run, answer } = await started();
  run.set(["a"], 2);
  run.take({ scenario: { ...START, b: 5 } }, true);
  await answer();
  assert.deepEqual([run.status, run.shown.scenario.a], ["loading", 1]);
});

test("the address is written when a drag ends, and not at its steps", async () => {
  const { run, links, answer } = await started();
  run.press(true);
  for (const value of [2, 3]) {
    run.set(["a"], value);
    await answer();
  }
  run.press(false);
  assert.deepEqual(links, ["a=1", "a=3"]);
});

test("a run settles once its newest question is answered or refused", async () => {
  const { run, links, answer, refuse } = await started();
  run.set(["a"], 2);
  const linkThen = run.settled().then(() => links.at(-1));
  await turn();
  await answer();
  assert.equal(await linkThen, "a=2");
  run.set(["a"], 99);
  const linkAfterRefusal = run.settled().then(() => links.at(-1));
  await refuse("Too large.", 400);
  assert.equal(await linkAfterRefusal, "a=2");
});
