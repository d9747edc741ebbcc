// Answers from MDN's compatibility data whether the oldest supported browsers have a feature.
import { createRequire } from "node:module";

export const data = createRequire(import.meta.url)("@mdn/browser-compat-data");
const OLDEST = { safari: 14, safari_ios: 14, chrome: 90, chrome_android: 90 };

const version = (text) => parseFloat(String(text).replace("≤", ""));

function has(statements, oldest) {
  return [statements].flat().some((each) => {
    const plain = !each.prefix && !each.alternative_name && !each.flags;
    return plain && version(each.version_added) <= oldest && !(version(each.version_removed) <= oldest);
  });
}

/** Lists the browsers that lack a feature. It is empty for one that the data does not know. */
export function lacking(feature) {
  const support = feature?.__compat?.support ?? {};
  const without = Object.entries(OLDEST).filter(([name, oldest]) => support[name] && !has(support[name], oldest));
  return without.map(([name, oldest]) => `${name} ${oldest}`);
}

/** Maps each name in these groups to all the features that bear it. */
export function byName(groups, deep = false, found = new Map()) {
  for (const group of groups) {
    for (const [name, feature] of Object.entries(group)) {
      if (name === "__compat") continue;
      if (feature.__compat) found.set(name, [...(found.get(name) ?? []), feature]);
      if (deep) byName([feature], deep, found);
    }
  }
  return found;
}

/** Where only a name is known, it is missing if every feature of that name is. */
export function lackingAll(features = []) {
  const lists = features.map(lacking);
  return lists.every((list) => list.length) ? (lists.sort((a, b) => a.length - b.length)[0] ?? []) : [];
}
