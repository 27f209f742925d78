// Shows the chosen type's values in the design inputs that are left blank, since those follow the type.

const type = document.querySelector("select[name=type_name]");

function showValues() {
  const values = JSON.parse(type.selectedOptions[0].dataset.values);
  for (const input of document.querySelectorAll("[data-design] [name]")) {
    const value = values[input.name];
    if (input.options) input.options[0].text = value ? `— (${value})` : "—";
    else input.placeholder = value ?? "";
  }
}

type.addEventListener("change", showValues);
showValues();
