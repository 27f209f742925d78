// One record being filled in: its items, what was typed into them, and what is known of that.

import { Draft } from "./drafts.js";
import { Item, KINDS, line } from "./items.js";
import { Files, Link } from "./links.js";
import { ask, newId } from "./server.js";

export const setup = JSON.parse(document.getElementById("setup").textContent);
export const say = (name, values = {}) => setup.words[name].replace(/{(\w+)}/g, (_, key) => values[key]);

export function tell(element, message) {
  element.hidden = !message;
  (element.querySelector(".typed") ?? element).textContent = message ?? "";
}

export function itemsIn(root) {
  const kinds = { ...KINDS, link: Link, files: Files };
  return [...root.querySelectorAll("[data-item]")].map((element) => new (kinds[element.dataset.kind] ?? Item)(element));
}

export function logIn() {
  location.assign(`${setup.login}?${new URLSearchParams({ next: location.pathname + location.search })}`);
}

/** Enter goes on to the next input, as on a paper form. */
export function enterMovesOn(root) {
  root.addEventListener("submit", (event) => event.preventDefault());
  root.addEventListener("keydown", (event) => {
    const { key, target, isComposing } = event;
    if (key !== "Enter" || isComposing || target.tagName !== "INPUT") return;
    event.preventDefault();
    const inputs = [...root.querySelectorAll("input:not([type=file]), select, textarea")].filter((it) => it.offsetParent);
    inputs[inputs.indexOf(target) + 1]?.focus();
  });
}

/** The time of the work, shown by the site's clock whatever zone the tablet is set to. */
export class Clock {
  constructor(input) {
    this.input = input;
    this.set();
  }

  static onSite(moment) {
    return new Date(moment).toLocaleString("sv-SE", { timeZone: setup.zone }).slice(0, 16).replace(" ", "T");
  }

  set(moment) {
    const typed = moment?.length === 16 || moment === "";
    this.exact = typed ? null : moment ?? new Date().toISOString();
    this.input.value = typed ? moment : Clock.onSite(this.exact);
  }

  /** An untouched time keeps its seconds, so that work entered within one minute stays in its order. */
  get value() { return this.exact && Clock.onSite(this.exact) === this.input.value ? this.exact : this.input.value; }
}

export class Editor extends EventTarget {
  /** `shared` holds the values that a grid gives all its rows; `when` gives the time of the work. */
  constructor(root, record, { when, shared = () => ({}) }) {
    super();
    Object.assign(this, { root, record, when, shared, base: record.base, asked: 0 });
    this.items = itemsIn(root);
    this.id = newId(); // stays the same while the content does, so that a resend is one record
    this.draft = new Draft(setup.user, setup.form, record.subject, record.part, Boolean(record.occurrence));
    root.addEventListener("input", ({ target }) => {
      this.items.find((it) => it.element.contains(target))?.typed(target);
      this.changed();
    });
  }

  part(name) { return this.root.querySelector(`[data-part=${name}]`); }

  /** Returns the draft that it found, if any. */
  async open() {
    const { record } = this;
    const kept = await this.draft.read();
    if (kept) Object.assign(this, { id: kept.id, base: kept.typed.base, touched: true });
    const { values, verdicts = {}, explanations, reason = "" } = kept?.typed ?? record;
    for (const item of this.items) {
      item.offer?.(record.offered[item.key]);
      item.value = values[item.key];
      item.decision = verdicts[item.key];
      item.explanation = explanations[item.key];
    }
    this.part("reason").hidden = !record.needs_reason;
    this.part("reason").querySelector("span").textContent = say(record.needs_reason ?? "signed");
    this.part("reason").querySelector("textarea").value = reason;
    tell(this.part("sent-back"), record.sent_back);
    this.show(record.feedback);
    return kept;
  }

  get typed() {
    const of = (list, read) => Object.fromEntries(list.map((it) => [it.key, read(it)]).filter(([, said]) => said));
    return {
      subject: this.record.subject,
      form: setup.form,
      part: this.record.part,
      occurrence: this.record.occurrence,
      design_version: this.record.design_version,
      base: this.base,
      worked_at: this.when(),
      values: { ...this.shared(), ...of(this.items.filter((it) => it.typeable), (it) => it.value) },
      verdicts: setup.decides ? of(this.items, (it) => it.decision) : {},
      explanations: of(this.items, (it) => it.explanation),
      reason: this.part("reason").querySelector("textarea").value,
    };
  }

  show(feedback) {
    const faults = Object.entries(feedback.faults);
    for (const item of this.items) {
      item.show(feedback.items[item.key], faults.filter(([path]) => path.split(".")[0] === item.key), setup.decides);
    }
    this.part("holds").hidden = !feedback.holds.length;
    this.part("holds").querySelector("ul").replaceChildren(...feedback.holds.map((words) => line("li", "", words)));
    Object.assign(this.part("outcome"), { className: `state ${feedback.result}`, textContent: feedback.outcome });
    this.root.classList.toggle("touched", Boolean(this.touched));
    this.dispatchEvent(new CustomEvent("judged", { detail: feedback }));
  }

  async judge() {
    const turn = ++this.asked;
    const { status, body } = await ask(setup.feedback, "POST", this.typed);
    if (turn === this.asked && status === 200) this.show(body);
  }

  async changed() {
    this.id = newId();
    this.touched = true;
    this.asked += 1;
    clearTimeout(this.pause);
    this.pause = setTimeout(() => this.judge(), 250);
    document.getElementById("no-storage").hidden = await this.draft.keep({ id: this.id, typed: this.typed });
  }

  /** Resolves to the server's answer once it has the record; otherwise says why not, and to null. */
  async save() {
    await Promise.all(this.items.map((it) => it.sending));
    const kept = await this.draft.keep({ id: this.id, typed: this.typed });
    const { status, body } = await ask(setup.revisions + this.id, "PUT", this.typed);
    if (status === 200 || status === 201) {
      await this.draft.drop();
      Object.assign(this, { base: body.id, touched: false });
      tell(this.part("refusal"), null);
      return body;
    }
    if (status === 401 && kept) logIn();
    else await this.refused(status, body);
    return null;
  }

  async refused(status, body) {
    const unread = Object.keys(body.faults ?? {}).some((path) => this.items.some((it) => it.key === path.split(".")[0]));
    tell(this.part("refusal"), unread ? say("faults") : body.message ?? say("unreachable"));
    if (status === 409 && "latest" in body) {
      this.base = body.latest; // saving again is now a choice of these values over the other person's
      await this.changed();
    }
    if (body.faults?.reason && !unread) {
      this.part("reason").hidden = false;
      this.part("reason").querySelector("textarea").focus();
    }
    await this.judge();
    this.root.querySelector(".is-invalid")?.focus();
  }
}
