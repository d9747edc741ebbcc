// Finds what the oldest browsers lack in a script. It knows no types, so it goes by names.
import { parse } from "acorn";
import { full } from "acorn-walk";
import { byName, data, lacking, lackingAll } from "./support.js";

// compat.js provides these.
const PROVIDED = new Set(["at", "AudioContext", "requestSubmit", "showModal", "submitter"]);
const INSTANCES = { document: "Document", navigator: "Navigator", window: "Window", crypto: "Crypto" };
const globals = byName([data.api, data.javascript.builtins, data.api.Window]);
const members = byName([data.api, data.javascript.builtins, data.javascript.builtins.Intl].flatMap(Object.values));
const own = (group, name) => (group && Object.hasOwn(group, name) ? group[name] : undefined);

export function checkScript(source, report, { ancient }) {
  let tree;
  try {
    // Safari 14 and Chrome 90 read all of ES2021, but no class fields or top-level await.
    tree = parse(source, { ecmaVersion: ancient ? 5 : 2021, sourceType: ancient ? "script" : "module", locations: true });
  } catch (error) {
    return report(error.loc.line, error.message, [ancient ? "ES5" : "ES2021"]);
  }

  // A script may use a name that it tests for with `in`. Its own names are no features.
  const [tested, declared, keys, called] = [new Set(PROVIDED), new Set(), new Set(), new Set()];
  full(tree, (node) => {
    if (node.operator === "in") tested.add(node.left.value);
    if (node.type === "CallExpression") called.add(node.callee);
    if (node.type === "ObjectExpression") for (const { key } of node.properties) keys.add(key?.name);
    if (node.type === "ImportDeclaration") for (const { local } of node.specifiers) declared.add(local.name);
    for (const name of [node.id, ...(node.params ?? [])]) {
      if (name) for (const word of source.slice(name.start, name.end).match(/\w+/g) ?? []) declared.add(word);
    }
  });

  full(tree, (node) => {
    const tell = (what, browsers) => report(node.loc.start.line, what, browsers);
    if (node.type === "Identifier" && !declared.has(node.name) && !tested.has(node.name)) {
      tell(node.name, lackingAll(globals.get(node.name)));
    } else if (node.type === "MemberExpression" && !node.computed && !tested.has(node.property.name)) {
      const [owner, { name }] = [node.object.name, node.property];
      const type = own(data.api, own(INSTANCES, owner) ?? owner) ?? own(data.javascript.builtins, owner);
      const exact = own(type, `${name}_static`) ?? own(type, name);
      // A single word that is only read is most often a field of our own data.
      const telling = called.has(node) || /[A-Z]/.test(name);
      const holder = node.object.property?.name;
      const ours = keys.has(name) || holder === "dataset" || tested.has(holder);
      if (exact) tell(`${owner}.${name}`, lacking(exact));
      else if (telling && !ours) tell(`.${name}`, lackingAll(members.get(name)));
    } else if (node.type === "NewExpression" && !tested.has(node.callee.name) && !declared.has(node.callee.name)) {
      tell(`new ${node.callee.name}`, lacking(own(own(data.api, node.callee.name), node.callee.name)));
    } else if (/\(\?<[=!]/.test(node.regex?.pattern ?? "")) {
      tell("a lookbehind", lacking(data.javascript.regular_expressions.lookbehind_assertion));
    } else if (node.type === "Literal" || node.type === "TemplateElement") {
      for (const [, name] of source.slice(node.start, node.end).matchAll(/:(has|focus-visible|modal)\b/g)) {
        tell(`:${name}`, lacking(data.css.selectors[name]));
      }
    }
  });
}
