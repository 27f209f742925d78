// A tag scanned with the tablet's own camera opens its batch or instrument. This leads back to the form.

import { Draft } from "./drafts.js";

const HOUR = 3_600_000;

export function offerScanned(button, { user, project, variety, number }) {
  const open = new Draft(user, project, "open").read();
  if (!open?.varieties.includes(variety) || Date.now() - open.at > HOUR) return;
  const address = new URL(open.address, location);
  address.hash = new URLSearchParams({ variety, number });
  Object.assign(button, { href: address, hidden: false }).querySelector("span").textContent = open.name;
}

const button = document.querySelector("#use[data-number]");
if (button) offerScanned(button, button.dataset);
