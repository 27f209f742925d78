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

  addReading(block, reading, before = null) {
    const box = this.find("template[data-minute]").content.firstElementChild.cloneNode(true);
    for (const input of box.querySelectorAll("[name]")) input.value = reading[input.name] ?? "";
    return block.querySelector(".minutes").insertBefore(box, before);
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

  /** Pasted columns are loads, from this one on. A first column of minutes says where each reading goes. */
  spread(input, lines) {
    const top = this.rows.indexOf(input.closest(".cycle"));
    const block = (n) => this.rows[top + n] ?? this.addRow();
    if (!input.closest(".minute")) return lines.flat().forEach((cell, n) => { block(n).querySelector(`[name=${input.name}]`).value = cell; });
    const rising = ([minute], n) => this.minutes.includes(Number(minute)) && (!n || Number(minute) > Number(lines[n - 1][0]));
    const timed = lines.length > 1 && lines[0].length > 1 && lines.every(rising);
    const first = [...block(0).querySelectorAll(".minute")].indexOf(input.closest(".minute"));
    (lines.length === 1 ? lines[0].map((it) => [it]) : lines).forEach((cells, line) => {
      cells.slice(Number(timed)).forEach((mm, n) => {
        const box = timed ? this.boxAt(block(n), cells[0]) : this.boxNumber(block(n), first + line);
        box.querySelector("[name=displacement_mm]").value = mm;
      });
    });
  }

  boxAt(block, minute) {
    const minuteOf = (box) => Number(box.querySelector("[name=time_min]").value);
    const next = [...block.querySelectorAll(".minute")].find((it) => minuteOf(it) >= Number(minute));
    return next && minuteOf(next) === Number(minute) ? next : this.addReading(block, { time_min: minute }, next);
  }

  boxNumber(block, place) {
    const boxes = () => block.querySelectorAll(".minute");
    if (!boxes()[place]) this.watchLonger(block);
    return boxes()[place] ?? this.addReading(block, {});
  }

  pathOf(input, block) {
    const box = input.closest(".minute");
    return box ? `readings.${[...block.querySelectorAll(".minute")].indexOf(box) + 1}.${input.name}` : input.name;
  }

  showFigures({ stable, watch_until_min: until, lacks_minute: lacks, creep_rate_mm: rates }) {
    this.rows.forEach((block, n) => {
      const state = block.querySelector(".state");
      const { dataset: words } = state;
      const waiting = lacks?.[n] ? words.lacks.replace("{minute}", lacks[n]) : until?.[n] && words.watch.replace("{minute}", until[n]);
      const [tone, said] = { 1: ["pass", words.stable], 0: ["fail", words.unstable] }[stable?.[n]] ?? ["waiting", waiting];
      Object.assign(state, { className: `state ${tone}`, hidden: !said, textContent: `${said}${rates?.[n] ? ` · α ${rates[n]} mm` : ""}` });
    });
  }
}
