// Finds what the oldest browsers lack in a style sheet.
import { parse, walk } from "css-tree";
import { byName, data, lacking, lackingAll } from "./support.js";

// A browser that skips one of these declarations still shows a usable page.
const COSMETIC = new Set(
  `accent-color appearance cursor font-family hyphens overscroll-behavior print-color-adjust resize
  scroll-behavior scroll-margin scroll-margin-bottom scroll-margin-top scroll-padding scroll-padding-top
  scrollbar-color scrollbar-gutter scrollbar-width text-size-adjust text-wrap user-select`.split(/\s+/),
);
// The same goes for a rule with one of these, unless it takes another selector down with it.
const COSMETIC_SELECTORS = new Set(["focus-visible", "backdrop", "marker"]);
const NEW_UNITS = /^([dsl]v(h|w|i|b|min|max)|cq(w|h|i|b|min|max)|r?lh)$/;
const types = byName([data.css.types], true);
const own = (group, name) => (group && Object.hasOwn(group, name) ? group[name] : undefined);

function inValue({ property, value }) {
  const found = [];
  const feature = own(data.css.properties, property);
  walk(value, (node) => {
    if (node.type === "Function") found.push([node, `${node.name}()`, lackingAll(types.get(node.name))]);
    if (node.type === "Identifier") found.push([node, `${property}: ${node.name}`, lacking(own(feature, node.name))]);
    if (node.type === "Dimension" && NEW_UNITS.test(node.unit)) found.push([node, node.unit, ["safari 14", "chrome 90"]]);
  });
  return found.filter(([, , browsers]) => browsers.length);
}

export function checkStyles(source, report) {
  const onParseError = (error) => report(error.line, error.message, ["any browser"]);
  const sheet = parse(source, { positions: true, parseCustomProperty: true, onParseError });
  const tell = (node, what, browsers) => report(node.loc.start.line, what, browsers);

  walk(sheet, function (node) {
    if (node.type === "Atrule") {
      if (node.name === "supports") return walk.skip;
      tell(node, `@${node.name}`, lacking(own(data.css["at-rules"], node.name)));
    } else if (node.type === "FeatureRange") {
      tell(node, "a range in a media query", lacking(data.css["at-rules"].media.range_syntax));
    } else if (node.type === "NestingSelector" || (node.type === "Rule" && this.rule)) {
      tell(node, "nesting", lacking(data.css.selectors.nesting));
    } else if (node.type === "PseudoClassSelector" || node.type === "PseudoElementSelector") {
      const alone = this.rule?.prelude.children?.toArray().every(({ children }) => children.some(({ name }) => name === node.name));
      const harmless = node.name.startsWith("-") || (alone && COSMETIC_SELECTORS.has(node.name));
      if (!harmless) tell(node, `:${node.name}`, lacking(own(data.css.selectors, node.name)));
    } else if (node.type === "Declaration" && !node.property.match(/^-\w/) && !COSMETIC.has(node.property)) {
      const siblings = this.block?.children.toArray() ?? [];
      const named = (name) => siblings.filter(({ property }) => property === name);
      if (!named(`-webkit-${node.property}`).length) tell(node, node.property, lacking(own(data.css.properties, node.property)));
      // A browser keeps an earlier value if it cannot read this one, but it reads any with a variable.
      let variable = node.property.startsWith("--");
      walk(node.value, ({ type, name }) => void (variable ||= type === "Function" && name === "var"));
      const fallback = !variable && named(node.property)[0] !== node;
      // The data on alignment is about flex boxes. A grid has known these values for much longer.
      const flex = named("display").some(({ value }) => /flex/.test(value.children.first?.name));
      if (/^(align|justify|place)-/.test(node.property) && !flex) return;
      if (!fallback) for (const finding of inValue(node)) tell(...finding);
    }
  });
}
