// What any page may ask for by an attribute.

// <input type="checkbox" data-ticks="NAME"> ticks every box of that name in its form.
for (const all of document.querySelectorAll("[data-ticks]")) {
  all.addEventListener("change", () => {
    for (const box of all.form.querySelectorAll(`[name="${all.dataset.ticks}"]`)) box.checked = all.checked;
  });
}

// <select data-submits> sends its form as soon as it changes.
for (const select of document.querySelectorAll("[data-submits]")) {
  select.addEventListener("change", () => select.form.requestSubmit());
}

document.querySelector(".is-invalid")?.focus();
