// Shows that the check can fail.
import assert from "node:assert/strict";
import { test } from "node:test";
import { checkScript } from "./scripts.js";
import { checkStyles } from "./styles.js";

function findings(check, source) {
  const found = [];
  check(source, (line, what, browsers) => browsers.length && found.push(what), {});
  return found;
}

for (const [check, fails, source] of [
  [checkStyles, true, "a { color: light-dark(#fff, #000) }"],
  [checkStyles, true, ":root { --red: #f00; --red: light-dark(#f00, #c00) }"],
  [checkStyles, true, "a { color: color-mix(in srgb, red, blue) }"],
  [checkStyles, true, "a:has(b) { color: red }"],
  [checkStyles, true, "a:hover, a:focus-visible { color: red }"],
  [checkStyles, true, "a { inset: 0 }"],
  [checkStyles, true, "a { height: 100dvh }"],
  [checkStyles, true, "a { & b { color: red } }"],
  [checkStyles, true, "@container (min-width: 1px) { a { color: red } }"],
  [checkStyles, true, "@media (width < 1px) { a { color: red } }"],
  [checkStyles, false, "a { height: 100vh; height: 100dvh }"],
  [checkStyles, false, "@supports selector(:has(b)) { a:has(b) { color: red } }"],
  [checkScript, true, "fetch('/', { signal: AbortSignal.timeout(1) })"],
  [checkScript, true, "structuredClone({})"],
  [checkScript, true, "[].findLast(Boolean)"],
  [checkScript, true, "Object.hasOwn({}, 'a')"],
  [checkScript, true, "new BroadcastChannel('a')"],
  [checkScript, true, "class A { b = 1 }"],
  [checkScript, true, "document.querySelector('a:has(b)')"],
  [checkScript, false, "if ('wakeLock' in navigator) navigator.wakeLock.request('screen')"],
  [checkScript, false, "let a; a ??= [].at(-1)"],
]) {
  test(`${fails ? "refuses" : "allows"} ${source}`, () => assert.equal(findings(check, source).length > 0, fails));
}
