// Divisions taken offline: their anchors, and each record as the server would open it.

import { openings, placeOf, user } from "./outbox.js";
import { ask } from "./server.js";
import { Shelf } from "./store.js";

export const packs = new Shelf(user, "pack");
const PATIENCE_S = 6;

/** Resolves to null once it is all kept, or else to the answer or the word that says why not. */
export async function takeOffline(address, division, progress) {
  const anchors = [];
  let body;
  do {
    const answer = await ask(`${address}?${new URLSearchParams({ division, start: anchors.length })}`, "GET", undefined, user, 120);
    if (answer.status !== 200) return answer;
    ({ body } = answer);
    if (!(await openings.putAll(body.openings.map((it) => [placeOf(it) + (it.occurrence ? ":redo" : ""), it])))) return "storage";
    anchors.push(...body.anchors);
    progress(anchors.length, body.total);
  } while (body.anchors.length && anchors.length < body.total);

  try {
    await (await caches.open("pages")).addAll(body.pages.map((page) => new Request(page, { cache: "reload", redirect: "error" })));
  } catch {
    return "storage";
  }
  await navigator.serviceWorker.ready;
  await navigator.storage?.persist?.();
  return (await packs.put(division, { division, anchors, items: body.items, at: Date.now() })) ? null : "storage";
}

/** Ask the server; without an answer, or with a lapsed login, make do with what `kept` finds. */
async function orKept(address, kept) {
  const found = await kept();
  const answer = await ask(address, "GET", undefined, user, found ? PATIENCE_S : 60);
  return found && (answer.status === 0 || answer.status >= 500) ? { status: 200, body: found } : answer;
}

export function openRecord(address, form, query) {
  const place = placeOf({ form, subject: query.get("subject"), part: query.get("part") });
  return orKept(`${address}?${query}`, () => openings.get(place + (query.has("redo") ? ":redo" : "")));
}

export function openRow(address, form, query) {
  return orKept(`${address}?${query}`, async () => {
    const row = (await packs.get(query.get("division")))?.anchors.filter((it) => it.place === (query.get("place") ?? "")) ?? [];
    const records = await Promise.all(row.map((it) => openings.get(placeOf({ form, subject: it.code, part: query.get("part") }))));
    return records.some(Boolean) && { records: records.filter(Boolean) };
  });
}
