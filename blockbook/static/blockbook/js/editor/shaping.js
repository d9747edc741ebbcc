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
  const values = { system: "telephone", track: "single", ...like?.values };
  const section = { key: newKey(), id: "", values, posts };
  draft.sections.splice(at, 0, section);
  return section;
}

// Moves this post's signal levers to the section that takes over their stretch of line.
function retie(draft, key, from, to) {
  for (const { values } of draft.posts.find((post) => post.key === key).levers) {
    if (values.works?.startsWith(`${from.key}:`)) values.works = values.works.replace(from.key, to.key);
  }
}

function merge(draft, section, next) {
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
    leading.posts[leading.posts.length - 1] = post.key;
    const rest = join(draft, [post.key, before.key], leading, draft.sections.indexOf(leading) + 1);
    retie(draft, before.key, leading, rest);
  }
  return post;
}

export function removePost(draft, post) {
  const leading = draft.sections.find(({ posts }) => posts.at(-1) === post.key);
  const onward = leading && following(draft, leading);
  // Merge the two sections, unless that would give block posts to a system that has none.
  if (onward && (isSeries(leading) || onward.posts.length === 2)) merge(draft, leading, onward);
  for (const section of draft.sections) section.posts = section.posts.filter((key) => key !== post.key);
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
  while (!isSeries(section) && section.posts.length > 2) {
    const last = section.posts.pop();
    const rest = join(draft, [section.posts.at(-1), last], section, draft.sections.indexOf(section) + 1);
    retie(draft, last, section, rest);
  }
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
