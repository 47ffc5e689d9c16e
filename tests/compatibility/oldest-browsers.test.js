import assert from "node:assert/strict";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { scriptFaults, styleFaults } from "./lint.js";

const assets = (suffix) =>
  readdirSync("assets", { recursive: true })
    .filter((name) => suffix.test(name))
    .map((name) => join("assets", name));

test("the scripts use nothing that the oldest browsers lack", () => {
  assert.deepEqual(scriptFaults(assets(/\.(m?js|ts)$/)), []);
});

test("nor do the style sheets", () => {
  const faults = assets(/\.css$/).flatMap((file) =>
    styleFaults(readFileSync(file, "utf8")).map((fault) => [file, ...fault]),
  );
  assert.deepEqual(faults, []);
});

test("the linter finds features of iOS 17 in scripts", (context) => {
  const folder = mkdtempSync(join(tmpdir(), "lint-"));
  context.after(() => rmSync(folder, { recursive: true }));
  const script = `Map.groupBy([1].toSorted(), String);
    document.querySelector("p")?.checkVisibility();
    URL.canParse("a");
    requestIdleCallback(() => Promise.withResolvers());`;
  writeFileSync(join(folder, "new.js"), script);
  assert.deepEqual(
    scriptFaults([join(folder, "new.js")]).map((fault) => fault[2]),
    ["groupBy", "checkVisibility", "canParse", "requestIdleCallback", "withResolvers"],
  );
});

test("and in style sheets", () => {
  const names = (text) => styleFaults(text).map((fault) => fault[1]);
  assert.deepEqual(names("a { & img { -webkit-user-select: none; user-select: none } }"), []);
  assert.deepEqual(names(":popover-open { user-select: none; color: light-dark(red, tan) }"), [
    "popover-open",
    "user-select",
    "light-dark",
  ]);
  assert.deepEqual(names("a { img { top: 0 } }"), ["nested img"]);
});
