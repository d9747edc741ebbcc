// Each button's action edits the draft, and returns the new part if it should get the focus.
export const { systems, draft: firstDraft } = JSON.parse(document.getElementById("given").textContent);

let made = 0;
const newKey = () => `new/${++made}`;
const isSeries = (section) => systems[section.values.system].series;
const drop = (list, item) => list.splice(list.indexOf(item), 1);
export const ends = (section) => [section.posts[0], section.posts.at(-1)];

function newPost(draft, at = draft.posts.length) {
  const post = { key: newKey(), id: "", values: {}, levers: [] };
  draft.posts.splice(at, 0, post);
  return post;
}

function join(draft, posts, like = draft.sections.at(-1), at = draft.sections.length) {
  const values = { system: "telephone", track: "single", ...like?.values, length: "" };
  const section = { key: newKey(), id: "", values, posts, halts: [] };
  draft.sections.splice(at, 0, section);
  return section;
}

// Moves this post's signal levers to the section that takes over their stretch of line.
function retie(draft, key, from, to) {
  for (const { values } of draft.posts.find((post) => post.key === key).levers) {
    if (values.works?.startsWith(`${from.key}:`)) values.works = values.works.replace(from.key, to.key);
  }
}

const numberIn = (text) => parseFloat(String(text).replace(",", "."));
const written = (km) => (km >= 0 ? String(Math.round(km * 1000) / 1000) : "");
const kmOf = (draft, key) => numberIn(draft.posts.find((post) => post.key === key).values.km);
const span = (draft, section) => Math.abs(kmOf(draft, section.posts[0]) - kmOf(draft, section.posts.at(-1)));
const lengthOf = (draft, section) => (section.values.length ? numberIn(section.values.length) : span(draft, section));
const postBefore = (section, halt) => (section.posts.slice(1, -1).includes(halt.values.after) ? halt.values.after : section.posts[0]);

// Splits off the last block of a section, with its halts.
function splitLast(draft, section) {
  const length = numberIn(section.values.length);
  const last = section.posts.pop();
  const rest = join(draft, [section.posts.at(-1), last], section, draft.sections.indexOf(section) + 1);
  rest.halts = section.halts.filter(({ values }) => values.after === rest.posts[0]);
  section.halts = section.halts.filter((halt) => !rest.halts.includes(halt));
  section.values.length = "";
  rest.values.length = written(length - span(draft, section));
  retie(draft, last, section, rest);
}

function merge(draft, section, next) {
  if (section.values.length || next.values.length) section.values.length = written(lengthOf(draft, section) + lengthOf(draft, next));
  for (const halt of next.halts) halt.values.after = postBefore(next, halt);
  section.halts.push(...next.halts);
  section.posts.push(...next.posts.slice(1));
  retie(draft, next.posts.at(-1), next, section);
  drop(draft.sections, next);
}

export const following = (draft, section) =>
  draft.sections.find(({ posts }) => posts[0] === section.posts.at(-1) && !section.posts.includes(posts.at(-1)));

export function addBranch(draft, from) {
  const post = newPost(draft);
  if (from) join(draft, [from.key, post.key]);
  return post;
}

export const addPost = (draft) => addBranch(draft, draft.posts.at(-1));

export function insertPost(draft, before) {
  const post = newPost(draft, draft.posts.indexOf(before));
  const leading = draft.sections.find(({ posts }) => posts.indexOf(before.key) > 0);
  if (!leading) {
    const onward = draft.sections.find(({ posts }) => posts[0] === before.key);
    join(draft, [post.key, before.key], onward, Math.max(0, draft.sections.indexOf(onward)));
  } else if (isSeries(leading)) {
    leading.posts.splice(leading.posts.indexOf(before.key), 0, post.key);
  } else {
    leading.posts.splice(-1, 0, post.key);
    splitLast(draft, leading);
  }
  return post;
}

export function removePost(draft, post) {
  const leading = draft.sections.find(({ posts }) => posts.at(-1) === post.key);
  const onward = leading && following(draft, leading);
  // Merge the two sections, unless that would give block posts to a system that has none.
  if (onward && (isSeries(leading) || onward.posts.length === 2)) merge(draft, leading, onward);
  for (const section of draft.sections) {
    const before = section.posts[section.posts.indexOf(post.key) - 1];
    for (const { values } of section.halts) if (values.after === post.key) values.after = before ?? "";
    section.posts = section.posts.filter((key) => key !== post.key);
  }
  draft.sections = draft.sections.filter(({ posts }) => posts.length > 1);
  drop(draft.posts, post);
}

// Rows that were added and left empty are not saved as posts.
export function dropEmptyPosts(draft) {
  for (const post of [...draft.posts].reverse()) {
    const empty = !post.id && !post.levers.length && !Object.values(post.values).some(Boolean);
    if (empty && draft.posts.length > 2) removePost(draft, post);
  }
}

export function addSection(draft) {
  if (draft.posts.length > 1) return join(draft, draft.posts.slice(-2).map((post) => post.key));
}

export function removeSection(draft, section) {
  drop(draft.sections, section);
}

export function addBlockPost(draft, section) {
  const post = newPost(draft, draft.posts.findIndex(({ key }) => key === section.posts.at(-1)));
  section.posts.splice(-1, 0, post.key);
  return post;
}

export function extend(draft, section) {
  merge(draft, section, following(draft, section));
}

// Picks a track that the new system supports, and splits the section if the system has no series.
export function fitSystem(draft, section) {
  const { tracks } = systems[section.values.system];
  if (!tracks.includes(section.values.track)) section.values.track = tracks[0];
  while (!isSeries(section) && section.posts.length > 2) splitLast(draft, section);
}

const sectionOf = (draft, halt) => draft.sections.find(({ halts }) => halts.includes(halt));

export function addHalt(draft, section) {
  const halt = { key: newKey(), id: "", values: { after: section.posts.at(-2) } };
  section.halts.push(halt);
  return halt;
}

export function removeHalt(draft, halt) {
  drop(sectionOf(draft, halt).halts, halt);
}

// A halt and a post keep their id when one becomes the other, so stored timetables still fit.
export function giveDesk(draft, halt) {
  const section = sectionOf(draft, halt);
  const before = postBefore(section, halt);
  const post = newPost(draft, draft.posts.findIndex(({ key }) => key === before) + 1);
  Object.assign(post, { id: halt.id, values: { name: halt.values.name ?? "", km: halt.values.km ?? "" } });
  const beyond = section.halts.slice(section.halts.indexOf(halt) + 1).filter((each) => postBefore(section, each) === before);
  for (const { values } of beyond) values.after = post.key;
  drop(section.halts, halt);
  section.posts.splice(section.posts.indexOf(before) + 1, 0, post.key);
  fitSystem(draft, section);
  return post;
}

export function canBeHalt(draft, post) {
  const here = draft.sections.filter(({ posts }) => posts.includes(post.key));
  if (post.levers.length || !here.length || here.length > 2) return false;
  if (here.length === 1) return !ends(here[0]).includes(post.key);
  const leading = here.find(({ posts }) => posts.at(-1) === post.key);
  const onward = leading && following(draft, leading);
  return Boolean(onward) && onward.values.system === leading.values.system;
}

export function makeHalt(draft, post) {
  const section = draft.sections.find(({ posts }) => posts.indexOf(post.key) > 0);
  const onward = section.posts.at(-1) === post.key && following(draft, section);
  if (onward && onward.values.track === "single") section.values.track = "single";
  const after = section.posts[section.posts.indexOf(post.key) - 1];
  const halt = { key: newKey(), id: post.id, values: { name: post.values.name ?? "", km: post.values.km ?? "", after } };
  const beyond = section.halts.findIndex(({ values }) => values.after === post.key);
  section.halts.splice(beyond < 0 ? section.halts.length : beyond, 0, halt);
  removePost(draft, post);
}

export function addLever(draft, post) {
  const highest = Math.max(0, ...post.levers.map(({ values }) => Number(values.id) || 0));
  const lever = { key: newKey(), values: { id: String(highest + 1), kind: "points" } };
  post.levers.push(lever);
  return lever;
}

export function removeLever(draft, lever) {
  drop(draft.posts.find((post) => post.levers.includes(lever)).levers, lever);
}
