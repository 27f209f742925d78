// A load test's readings: a block for each load, with a box for each minute of its hold.

import { Table } from "./items.js";

const MORE_AT_ONCE = 9;
const filled = (inputs) => Object.fromEntries([...inputs].filter((it) => it.value.trim()).map((it) => [it.name, it.value.trim()]));

export class Cycles extends Table {
  get rows() { return this.all(".cycle"); }
  get body() { return this.find(".cycles"); }

  addRow(cells = { readings: this.minutes.slice(0, this.rows.at(-1)?.querySelectorAll(".minute").length ?? 15).map((it) => ({ time_min: it })) }) {
    const block = super.addRow();
    for (const input of block.querySelectorAll(".cycle-load [name]")) input.value = cells[input.name] ?? "";
    for (const reading of cells.readings ?? []) this.addReading(block, reading);
    block.querySelector("[data-longer]").addEventListener("click", () => this.watchLonger(block));
    return block;
  }

  get minutes() { return this.find(".cycles").dataset.minutes.split(" ").map(Number); }

  addReading(block, reading) {
    const box = this.find("template[data-minute]").content.firstElementChild.cloneNode(true);
    for (const input of box.querySelectorAll("[name]")) input.value = reading[input.name] ?? "";
    block.querySelector(".minutes").append(box);
  }

  watchLonger(block) {
    const last = Math.max(0, ...[...block.querySelectorAll("[name=time_min]")].map((it) => Number(it.value) || 0));
    for (const minute of this.minutes.filter((it) => it > last).slice(0, MORE_AT_ONCE)) this.addReading(block, { time_min: minute });
    this.changed();
  }

  get value() {
    return this.rows.map((block) => ({
      ...filled(block.querySelectorAll(".cycle-load [name]")),
      readings: [...block.querySelectorAll(".minute")].map((box) => filled(box.querySelectorAll("[name]"))),
    }));
  }

  set value(cycles) {
    this.body.replaceChildren();
    for (const cycle of cycles ?? [undefined]) this.addRow(cycle);
  }

  /** Numbers alone go into this box and the following ones. With their minutes, they replace this hold's. */
  spread(input, lines) {
    const block = input.closest(".cycle");
    if (lines.length > 1 && lines.every((it) => it.length === 2)) {
      block.querySelector(".minutes").replaceChildren();
      for (const [minute, mm] of lines) this.addReading(block, { time_min: minute, displacement_mm: mm });
      return;
    }
    const boxes = () => [...block.querySelectorAll("[name=displacement_mm]")];
    const first = Math.max(0, boxes().indexOf(input));
    lines.flat().forEach((mm, n) => {
      if (!boxes()[first + n]) this.watchLonger(block);
      if (!boxes()[first + n]) this.addReading(block, {});
      boxes()[first + n].value = mm;
    });
  }

  pathOf(input, block) {
    const box = input.closest(".minute");
    return box ? `readings.${[...block.querySelectorAll(".minute")].indexOf(box) + 1}.${input.name}` : input.name;
  }

  showFigures({ stable = [], watch_until_min: until = [], creep_rate_mm: rates = [] }) {
    this.rows.forEach((block, n) => {
      const state = block.querySelector(".state");
      const [tone, words] = stable?.[n] ? (stable[n] === "1" ? ["pass", state.dataset.stable] : ["fail", state.dataset.unstable]) : ["waiting", until?.[n] && state.dataset.watch.replace("{minute}", until[n])];
      Object.assign(state, { className: `state ${tone}`, hidden: !words, textContent: `${words}${rates?.[n] ? ` · α ${rates[n]} mm` : ""}` });
    });
  }
}
