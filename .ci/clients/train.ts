// Works a train with the generated TypeScript client. Takes the server's address and a token.
import createClient from "openapi-fetch";
import type { components, paths, webhooks } from "./generated.js";

declare const process: { argv: string[] };
type Schemas = components["schemas"];
type EntryMessage = webhooks["entry"]["post"]["requestBody"]["content"]["application/json"];

function same<T>(found: T, wanted: T): void {
  const [a, b] = [JSON.stringify(found), JSON.stringify(wanted)];
  if (a !== b) throw new Error(`Found ${a}, wanted ${b}.`);
}

function answer<T>(result: { data?: T; error?: Schemas["Problem"] }): T {
  if (result.data === undefined) throw new Error(result.error?.detail);
  return result.data;
}

const [baseUrl = "", token] = process.argv.slice(2);
const api = createClient<paths>({ baseUrl, headers: { Authorization: `Bearer ${token}` } });
const [line, train] = ["typescript", "3020"];
const params = { path: { line } };

const description: Schemas["LineDescription"] = {
  id: line,
  kind: "training",
  posts: [{ id: "p1" }, { id: "p2" }],
  sections: [{ id: "s", system: "telephone", posts: ["p1", "p2"] }],
};
const { posts } = answer(await api.POST("/api/v1/lines/", { body: description }));
same<string[]>(posts.map((post) => post.id), ["p1", "p2"]);

const steps: Schemas["Operation"][] = [
  { op: "A", post: "p1", train },
  { op: "B", post: "p2", train },
  { op: "C", post: "p1", train },
  { op: "Cz", post: "p2", train },
  { op: "D", post: "p2", train, complete: true },
  { op: "Dz", post: "p1", train },
];
for (const body of steps) {
  const entry: EntryMessage["data"] = answer(
    await api.POST("/api/v1/lines/{line}/operations/", { params, body }),
  );
  const state = answer(await api.GET("/api/v1/lines/{line}/state/", { params }));
  const section = state.sections["s"];
  same(state.seq, entry.seq);
  same<string | null | undefined>(state.posts["p1"]?.on_duty, null);
  same(section?.tracks["single"]?.phase === "at_rest", body.op === "Dz");
  if (body.op === "C") same<string[] | undefined>(section?.due.map((due) => due.op), ["Cz"]);
}

const book = answer(
  await api.GET("/api/v1/lines/{line}/posts/{post}/books/block/", {
    params: { path: { line, post: "p1" } },
  }),
);
same(book.results.map((row) => row.op), ["A", "B", "C", "Cz", "Dz"]);
console.log("The TypeScript client has worked a train.");
