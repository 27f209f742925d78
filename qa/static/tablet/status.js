// On every page: sends what waits, and says what is on this tablet only.

import { changes, sync, user, waiting } from "./outbox.js";
import { ask } from "./server.js";

const EVERY = 20_000;
const bar = document.getElementById("unsent");
let needsLogin = false;
let conflicted = false;

async function show({ detail }) {
  if ("trouble" in detail) needsLogin = detail.trouble === 401;
  conflicted ||= Boolean(detail.conflict);
  const entries = await waiting();
  const said = [
    entries.length && bar.dataset.waiting.replace("{count}", entries.length),
    entries.length && needsLogin && bar.dataset.login,
    entries.some((it) => it.refusal) && bar.dataset.refused,
    conflicted && bar.dataset.conflict,
  ].filter(Boolean);
  Object.assign(bar, { hidden: !said.length, textContent: said.join(" ") });
  bar.href = conflicted && !entries.length ? bar.dataset.conflicts : bar.dataset.tablet;
}

/** Pages that were taken offline carry their owner's name, so they go when someone else logs in. */
function forgetPages() { return self.caches?.delete("pages"); }

if (bar) {
  changes.addEventListener("change", show);
  addEventListener("online", sync);
  setInterval(sync, EVERY);
  show({ detail: {} });
  sync();
  try {
    if (localStorage.getItem("user") !== user) forgetPages();
    localStorage.setItem("user", user);
  } catch { /* then nothing was kept */ }
}

// Only the server can end a login. Without it the pages are kept, and the person is told.
document.getElementById("log-out")?.addEventListener("submit", async (event) => {
  event.preventDefault();
  const { target: form } = event;
  if ((await ask(form.dataset.probe, "GET", undefined, undefined, 5)).status !== 200) return alert(form.dataset.unreachable);
  await forgetPages();
  form.submit();
});
navigator.serviceWorker?.register(document.body.dataset.worker);
