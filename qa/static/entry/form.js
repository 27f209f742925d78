// The record form: opens one record, judges it as it is typed, and saves it.

import { sayOnNextPage } from "../page.js";
import { Draft } from "./drafts.js";
import { Item, KINDS, line } from "./items.js";
import { Files, Link } from "./links.js";
import { ask, newId } from "./server.js";

const setup = JSON.parse(document.getElementById("setup").textContent);
const query = new URLSearchParams(location.search);
const $ = (id) => document.getElementById(id);
const form = $("record");
const kinds = { ...KINDS, link: Link, files: Files };
const items = [...form.querySelectorAll("[data-item]")].map((element) => new (kinds[element.dataset.kind] ?? Item)(element));
const links = items.filter((it) => it instanceof Link);
const openForm = new Draft(setup.user, setup.project, "open");
const draft = new Draft(setup.user, setup.form, query.get("subject"), query.get("part"), query.has("redo"));

const openedAt = new Date().toISOString();
let record; // as the server opened it
let base; // the revision that the typing began from
let id = newId(); // stays the same while the content does, so that a resend is one record
let asked = 0;
let pause;

const say = (name, values = {}) => setup.words[name].replace(/{(\w+)}/g, (_, key) => values[key]);

function tell(element, message) {
  element.hidden = !message;
  (element.querySelector(".typed") ?? element).textContent = message ?? "";
}

/** A moment as the site's clock shows it, whatever zone the tablet is set to. */
function onSite(moment) {
  return moment.toLocaleString("sv-SE", { timeZone: setup.zone }).slice(0, 16).replace(" ", "T");
}

function typed() {
  const of = (list, read) => Object.fromEntries(list.map((it) => [it.key, read(it)]).filter(([, said]) => said));
  const time = $("worked-at").value;
  // An untouched time keeps its seconds, so that work entered within one minute stays in its order.
  const exact = [record.worked_at, openedAt].find((moment) => moment && onSite(new Date(moment)) === time);
  return {
    subject: record.subject,
    form: setup.form,
    part: query.get("part") ?? "",
    occurrence: record.occurrence,
    design_version: record.design_version,
    base,
    worked_at: exact ?? time,
    values: of(items.filter((it) => it.typeable), (it) => it.value),
    verdicts: setup.decides ? of(items, (it) => it.decision) : {},
    explanations: of(items, (it) => it.explanation),
    reason: $("reason").value,
  };
}

function fill({ values, verdicts = {}, explanations, worked_at: time, reason = "" }) {
  for (const item of items) {
    item.value = values[item.key];
    item.decision = verdicts[item.key];
    item.explanation = explanations[item.key];
  }
  $("worked-at").value = time?.length === 16 ? time : onSite(new Date(time ?? openedAt));
  $("reason").value = reason;
}

function show(feedback) {
  const faults = Object.entries(feedback.faults);
  for (const item of items) {
    item.show(feedback.items[item.key], faults.filter(([path]) => path.split(".")[0] === item.key), setup.decides);
  }
  for (const section of form.querySelectorAll("[data-section]")) section.hidden = !section.querySelector(".item:not([hidden])");
  showFigures(feedback);
  Object.assign($("outcome"), { className: `state ${feedback.result}`, textContent: feedback.outcome });
  const count = (name, number) => (number ? say(name, { count: number }) : null);
  tell($("blanks"), count("blanks", items.filter((it) => it.blank).length));
  tell($("pass-all"), count("passAll", setup.decides && items.filter((it) => it.undecided).length));
  $("holds").hidden = !feedback.holds.length;
  $("holds").querySelector("ul").replaceChildren(...feedback.holds.map((words) => line("li", "", words)));
  $("lacking").hidden = !feedback.lacking.length;
  $("lacking").querySelector("strong").textContent = feedback.lacking_names.join(" · ");
  const missing = new URLSearchParams({ keys: feedback.lacking, next: location.pathname + location.search });
  Object.assign($("lacking").querySelector("a"), { hidden: !record.complete, href: `${record.complete}?${missing}` });
}

function showFigures({ figures, plot }) {
  for (const cell of form.querySelectorAll("[data-beside]")) {
    cell.textContent = figures[cell.dataset.beside]?.[cell.parentElement.sectionRowIndex] ?? "";
  }
  for (const figure of form.querySelectorAll("[data-figure]")) {
    const value = [figures[figure.dataset.figure] ?? []].flat().join(", ");
    figure.hidden = !value;
    figure.querySelector("output").textContent = value;
  }
  $("plot").innerHTML = plot; // drawn and escaped by the server
  $("worked-out").hidden = !plot && !form.querySelector("[data-figure]:not([hidden])");
}

async function judge() {
  const turn = ++asked;
  const { status, body } = await ask(setup.feedback, "POST", typed());
  if (turn === asked && status === 200) show(body);
}

function changed() {
  id = newId();
  $("no-storage").hidden = draft.keep({ id, typed: typed() });
  asked += 1;
  clearTimeout(pause);
  pause = setTimeout(judge, 250);
}

async function save(onward) {
  for (const button of [$("save"), $("save-next")]) button.disabled = true;
  await Promise.all(items.map((it) => it.sending));
  draft.keep({ id, typed: typed() });
  const { status, body } = await ask(setup.revisions + id, "PUT", typed());
  for (const button of [$("save"), $("save-next")]) button.disabled = false;
  if (status === 200 || status === 201) {
    draft.drop();
    openForm.drop();
    sayOnNextPage(say("saved", { name: `${record.number} ${record.name}` }));
    location.assign(onward ?? (setup.signs ? setup.records + body.record : record.address));
  } else if (status === 401 && $("no-storage").hidden) {
    logIn();
  } else {
    await refused(status, body);
  }
}

async function refused(status, body) {
  const unread = Object.keys(body.faults ?? {}).some((path) => items.some((it) => it.key === path.split(".")[0]));
  tell($("refusal"), unread ? say("faults") : body.message ?? say("unreachable"));
  if (status === 409 && "latest" in body) {
    base = body.latest; // saving again is now a choice of these values over the other person's
    changed();
  }
  if (body.faults?.reason) {
    $("reason-field").hidden = false;
    $("reason").focus();
  }
  await judge();
  form.querySelector(".is-invalid")?.focus();
}

function logIn() {
  location.assign(`${setup.login}?${new URLSearchParams({ next: location.pathname + location.search })}`);
}

function listen() {
  form.addEventListener("input", ({ target }) => {
    items.find((it) => it.element.contains(target))?.typed(target);
    changed();
  });
  form.addEventListener("submit", (event) => event.preventDefault());
  form.addEventListener("keydown", ({ key, target, isComposing }) => {
    if (key !== "Enter" || isComposing || target.tagName !== "INPUT") return;
    const inputs = [...form.querySelectorAll("input, select, textarea")].filter((it) => it.offsetParent);
    inputs[inputs.indexOf(target) + 1]?.focus();
  });
  $("save").addEventListener("click", () => save());
  $("save-next").addEventListener("click", () => save(record.next));
  $("blanks").addEventListener("click", () => items.find((it) => it.blank && it.inputs.length)?.inputs[0].focus());
  $("pass-all").addEventListener("click", () => {
    for (const item of items.filter((it) => it.undecided)) item.decision = "pass";
    changed();
  });
  $("card")?.addEventListener("click", () => {
    const entry = typed();
    entry.values = Object.fromEntries(Object.entries(entry.values).filter(([key]) => !items.find((it) => it.key === key).sending));
    window.open(`${setup.card}?${new URLSearchParams({ entry: JSON.stringify(entry) })}`);
  });
  $("discard").addEventListener("click", () => { draft.drop(); location.reload(); });
}

/** The camera app leaves this page for the tag's, which leads back with the number in the address. */
function takeScanned() {
  const name = `${record.number} ${record.name}`;
  const address = location.pathname + location.search;
  openForm.keep({ address, name, at: Date.now(), varieties: links.flatMap((it) => it.varieties) });
  const scanned = new URLSearchParams(location.hash.slice(1));
  const link = links.find((it) => it.varieties.includes(scanned.get("variety")));
  if (!link) return;
  history.replaceState(null, "", address);
  link.choose(scanned.get("number"));
  link.element.scrollIntoView();
  changed();
}

async function open() {
  const { status, body } = await ask(setup.open + location.search);
  if (status === 401) return logIn();
  if (status !== 200) return tell($("unopened"), body.message ?? say("unreachable"));
  record = body;
  for (const name of ["number", "name"]) $(name).textContent = record[name];
  $("place").textContent = record.place && `· ${record.place}`;
  $("back").href = record.address;
  $("save-next").hidden = !record.next;
  $("reason-field").hidden = !record.needs_reason;
  $("reason-field").querySelector("label").textContent = say(record.needs_reason ?? "signed");
  tell($("sent-back"), record.sent_back);

  const kept = draft.read();
  ({ id, base } = kept ? { id: kept.id, base: kept.typed.base } : { id, base: record.base });
  for (const link of links) link.offer(record.offered[link.key]);
  fill(kept?.typed ?? record);
  show(record.feedback);
  $("restored").hidden = !kept;
  const probe = new Draft("probe");
  $("no-storage").hidden = probe.keep(true);
  probe.drop();
  form.hidden = false;
  listen();
  takeScanned();
  if (kept) await judge();
}

open();
