// Shows the draft as rows of controls.
import { canBeHalt, ends, following, systems } from "./shaping.js";

export const form = document.getElementById("editor");
export const rowOf = (key) => (key === "line" ? form : form.querySelector(`[data-key="${CSS.escape(key)}"]`));
export const fieldsOf = (row) => [...row.querySelectorAll("[data-field]")].filter((field) => field.closest("[data-key]") === row);
export const partsOf = (draft) => [...draft.posts, ...draft.posts.flatMap((post) => post.levers), ...draft.sections, ...draft.sections.flatMap((section) => section.halts)];

// With more posts, each list is filled on first use, because filling all would freeze the page.
const MOST_LISTED = 40;

const blank = (id) => document.getElementById(id).content.firstElementChild.cloneNode(true);
const namesOf = (draft) =>
  new Map(draft.posts.map(({ key, values }, index) => [key, values.name?.trim() || `${form.dataset.unnamed} ${index + 1}`]));

function fill(row, values) {
  for (const field of fieldsOf(row).filter((each) => each.matches("input, select"))) {
    const value = values[field.dataset.field];
    if (field.type === "checkbox") field.checked = Boolean(value);
    else if (field.type === "radio") field.checked = field.value === value;
    else field.value = value ?? "";
  }
}

function newRow(template, part) {
  const row = blank(template);
  row.dataset.key = part.key;
  fill(row, part.values);
  return row;
}

function place(names, key, index, posts) {
  const field = blank("place");
  const [label, select] = field.querySelectorAll("span, select");
  const where = index === 0 ? "first" : index === posts.length - 1 ? "last" : "between";
  label.textContent = label.dataset[where];
  Object.assign(select.dataset, { field: `posts[${index}]`, place: index });
  const list = (keys) => select.replaceChildren(...keys.map((each) => new Option(names.get(each), each, false, each === key)));
  list(names.size > MOST_LISTED ? [key] : [...names.keys()]);
  const listAll = () => select.length < names.size && list([...names.keys()]);
  for (const event of ["focus", "pointerdown"]) select.addEventListener(event, listAll);
  return field;
}

function haltRow(names, section, halt) {
  const row = newRow("halt-row", halt);
  const select = row.querySelector("[data-field=after]");
  select.replaceChildren(...section.posts.slice(0, -1).map((key) => new Option(names.get(key), key, false, key === halt.values.after)));
  select.closest(".field").hidden = select.length < 2;
  return row;
}

function sectionRow(draft, names, section) {
  const row = newRow("section-row", section);
  const { tracks, series, options } = systems[section.values.system];
  row.querySelector("[data-places]").append(...section.posts.map((...each) => place(names, ...each)));
  for (const option of row.querySelector("[data-field=track]").options) option.disabled = !tracks.includes(option.value);
  for (const field of row.querySelectorAll("[data-option]")) {
    const option = options[field.dataset.option];
    field.hidden = !option?.tracks.includes(section.values.track);
    field.querySelector("input").checked = section.values[field.dataset.option] ?? option?.usual;
  }
  row.querySelector("[data-series]").hidden = !series;
  row.querySelector("[data-do=extend]").hidden = !following(draft, section);
  row.querySelector("details").open = rowOf(section.key)?.querySelector("details").open ?? false;
  row.querySelector("ol").append(...section.halts.map((halt) => haltRow(names, section, halt)));
  const halts = row.querySelector("[data-halts]");
  halts.hidden = !section.halts.length;
  halts.textContent = section.halts.map(({ values }) => values.name || "…").join(", ");
  return row;
}

function listTies(draft, names, post, lever) {
  const select = rowOf(lever.key).querySelector("[data-field=works]");
  const here = lever.values.kind === "signal" ? draft.sections.filter((section) => ends(section).includes(post.key)) : [];
  const ties = here.flatMap((section) => {
    const name = ends(section).map((key) => names.get(key)).join(" – ");
    return ["block", "end"].map((signal) => new Option(`${name}: ${select.dataset[signal]}`, `${section.key}:${signal}`));
  });
  // An invalid link to a signal is kept for the rules to report, so it is never dropped silently.
  const tied = lever.values.works ?? "";
  if (tied && !ties.some(({ value }) => value === tied)) ties.push(new Option("?", tied));
  select.replaceChildren(new Option("–", ""), ...ties);
  select.value = tied;
  select.closest(".field").hidden = !ties.length;
}

export function showTies(draft) {
  const names = namesOf(draft);
  for (const post of draft.posts) for (const lever of post.levers) listTies(draft, names, post, lever);
}

// A mark's field is shown only if one of the post's systems uses it, or if it is already set.
function showMarks(draft) {
  const marks = Object.values(systems).flatMap((system) => system.marks);
  const read = new Set(
    draft.sections.flatMap(({ posts, values }) => posts.flatMap((key) => systems[values.system].marks.map((mark) => `${key} ${mark}`))),
  );
  draft.posts.forEach((post, index) => {
    const { key, values } = post;
    const row = document.getElementById("posts").children[index];
    row.querySelector("[data-do=makeHalt]").hidden = !canBeHalt(draft, post);
    for (const mark of marks) {
      row.querySelector(`[data-field="${mark}"]`).closest(".field").hidden = !values[mark] && !read.has(`${key} ${mark}`);
    }
  });
}

export function showSections(draft) {
  const names = namesOf(draft);
  document.getElementById("sections").replaceChildren(...draft.sections.map((section) => sectionRow(draft, names, section)));
  showMarks(draft);
  showTies(draft);
}

function postRow(post) {
  const row = newRow("post-row", post);
  row.querySelector("details").open = rowOf(post.key)?.querySelector("details").open ?? false;
  row.querySelector(".lever-rows").append(...post.levers.map((lever) => newRow("lever-row", lever)));
  const count = row.querySelector("[data-levers]");
  count.hidden = !post.levers.length;
  count.lastElementChild.textContent = post.levers.length;
  return row;
}

export function show(draft) {
  fill(form, draft.values);
  document.getElementById("posts").replaceChildren(...draft.posts.map(postRow));
  showSections(draft);
}
