// The tablet's own page. Offline it also stands in for every other, and shows the anchor that was asked for.

import { Draft } from "../entry/drafts.js";
import { line } from "../entry/items.js";
import { offerScanned } from "../entry/scanned.js";
import { changes, openings, placeOf, sync, user, waiting, withdraw } from "./outbox.js";
import { packs, takeOffline } from "./packs.js";

const $ = (id) => document.getElementById(id);
const { words, pack: packAddress, project } = JSON.parse($("setup").textContent);
const MOST_FOUND = 60;
let shown = null;

function row(href, name, tone, state, note = "") {
  const link = Object.assign(line(href ? "a" : "div", href ? "row-link" : "row-plain", ""), href && { href });
  const about = line("span", "", "");
  about.append(line("strong", "", name), line("small", "d-block fault", note));
  link.append(about, line("span", `state ${tone}`, state));
  return link;
}

function button(words_, act) {
  const made = line("button", "btn btn-plain", words_);
  made.addEventListener("click", (event) => { event.preventDefault(); act(); });
  return made;
}

async function showUnsent() {
  const rows = (await waiting()).map((entry) => {
    const made = row(entry.page, entry.name, entry.refusal ? "fail" : "waiting", entry.refusal ? words.refused : words.waiting, entry.refusal);
    if (entry.refusal) made.append(button(words.discard, () => confirm(words.sure) && withdraw(entry)));
    return made;
  });
  const drafts = Draft.all(user).filter((it) => it.page).map((it) => row(it.page, it.name, "missing", words.draft));
  $("entries").replaceChildren(...rows, ...drafts);
  $("all-sent").hidden = rows.length + drafts.length > 0;
  $("send").hidden = !rows.length;
}

async function showAnchor(anchor) {
  shown = anchor;
  const unsent = new Set((await waiting()).map((it) => placeOf(it.body)));
  const rows = [];
  for (const step of anchor.steps) {
    const sent = (await openings.get(placeOf(step)))?.sent;
    const [tone, state] = unsent.has(placeOf(step)) ? ["waiting", words.waiting] : sent ? ["pass", words.sent] : [step.tone, step.state];
    rows.push(row(step.address, step.name, tone, state));
    if (step.redo) rows.push(row(step.redo, `${words.redo}: ${step.name}`, "missing", "›"));
  }
  $("anchor").querySelector("h2").textContent = [anchor.number, anchor.place].filter(Boolean).join(" · ");
  $("anchor").querySelector("div").replaceChildren(...rows);
  $("anchor").querySelector("dl").replaceChildren(...anchor.design.map(([label, value]) => {
    const fact = line("div", "", "");
    fact.append(line("dt", "", label), line("dd", "", value));
    return fact;
  }));
  $("anchor").hidden = false;
}

async function showFound() {
  const typed = $("number").value.normalize("NFKC").trim().toUpperCase();
  const anchors = (await packs.all()).flatMap((it) => it.anchors);
  const found = anchors.filter((it) => `${it.number} ${it.place} ${it.code}`.toUpperCase().includes(typed));
  $("found").replaceChildren(...found.slice(0, MOST_FOUND).map((it) => Object.assign(line("a", `tile ${it.progress}`, it.number), { href: it.address })));
  const rows = new Map(found.flatMap((it) => it.grids.map((grid) => [grid.address, `${it.place} · ${grid.name}`])));
  $("grids").replaceChildren(...[...rows].slice(0, MOST_FOUND).map(([href, name]) => Object.assign(line("a", "btn btn-plain", name), { href })));
  $("grids").parentElement.hidden = !rows.size;
  $("find").hidden = !anchors.length;
}

async function showAsked() {
  const kept = await packs.all();
  const code = /\/t\/(\w+)$/.exec(location.pathname)?.[1].toUpperCase();
  const anchor = kept.flatMap((it) => it.anchors).find((it) => it.code === code || it.address === location.pathname);
  const item = kept.flatMap((it) => it.items).find((it) => it.code === code);
  if (anchor) await showAnchor(anchor);
  if (item) offerScanned($("use"), { user, project, ...item });
  $("not-kept").hidden = !code || Boolean(anchor || item);
  $("offline").hidden = location.pathname.endsWith("/tablet");
}

async function offerDivision(element) {
  const { division } = element.dataset;
  const [note, take] = [element.querySelector("small"), element.querySelector("button")];
  const showKept = async () => {
    const pack = await packs.get(division);
    const usable = pack && (await self.caches?.has("pages"));
    note.textContent = usable ? `${words.taken} ${new Date(pack.at).toLocaleString()}` : "";
  };
  take.disabled = !navigator.serviceWorker;
  take.addEventListener("click", async () => {
    take.disabled = true;
    note.textContent = "…";
    const trouble = await takeOffline(packAddress, division, (done, total) => { note.textContent = `${done} / ${total}`; });
    take.disabled = false;
    if (trouble) note.textContent = trouble.body?.message ?? words[trouble === "storage" ? "storage" : "unreachable"];
    else await Promise.all([showKept(), showFound()]);
  });
  await showKept();
}

$("insecure").hidden = Boolean(navigator.serviceWorker);
$("number").value = new URLSearchParams(location.search).get("q") ?? "";
$("number").addEventListener("input", showFound);
$("send").addEventListener("click", sync);
changes.addEventListener("change", async ({ detail }) => {
  if (detail.stored) $("offline").hidden = true;
  await Promise.all([showUnsent(), shown && showAnchor(shown)]);
});
await Promise.all([showAsked(), showUnsent(), showFound(), ...[...document.querySelectorAll("[data-division]")].map(offerDivision)]);
