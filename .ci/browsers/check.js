// Checks the scripts and style sheets in the given folders against Safari 14 and Chrome 90.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { checkScript } from "./scripts.js";
import { checkStyles } from "./styles.js";

const filesIn = (folder) =>
  readdirSync(folder, { withFileTypes: true }).flatMap((each) =>
    each.isDirectory() ? filesIn(join(folder, each.name)) : [join(folder, each.name)],
  );

const findings = new Set();
for (const file of process.argv.slice(2).flatMap(filesIn)) {
  const report = (line, what, browsers) => browsers.length && findings.add(`${file}:${line}: ${what} is not in ${browsers.join(", ")}`);
  if (file.endsWith(".css")) checkStyles(readFileSync(file, "utf8"), report);
  if (file.endsWith(".js")) checkScript(readFileSync(file, "utf8"), report, { ancient: file.endsWith("compat.js") });
}
console.log([...findings].join("\n") || "The scripts and styles suit Safari 14 and Chrome 90.");
process.exitCode = findings.size ? 1 : 0;
