// A budget needs fees, so choosing one shows where they go.

document.querySelector("[name=aim][value=budget]")?.addEventListener("change", () => {
  document.getElementById("fees").open = true;
});

// A forecast is the default wherever the network has the history for one, until a choice is made.

const plan = document.querySelector("form.plan");
if (plan) {
  const { network, k, probabilities: rule, horizon, horizon_unit: unit } = plan.elements;
  const prospects = JSON.parse(document.getElementById("prospects").textContent);
  const model = plan.querySelector(".field-model");
  let ruleChosen = !("fresh" in plan.dataset);
  let sizeChosen = ruleChosen;
  let horizonChosen = ruleChosen && horizon.value !== "";

  const arrange = () => {
    const forecasts = (rule.value || prospects[network.value].rule) === "forecast";
    horizon.closest(".field").hidden = !forecasts;
    // The model hardly matters to direct reactions, so a forecast keeps it out of the way.
    if (forecasts) document.querySelector("#advanced > summary").after(model);
    else document.getElementById("model-place").append(model);
  };

  network.addEventListener("change", () => {
    const { hint, horizon: suggested } = prospects[network.value];
    document.getElementById("history-hint").textContent = hint;
    if (!sizeChosen) k.value = prospects[network.value].k;
    if (!ruleChosen) rule.value = suggested ? "forecast" : "";
    if (!horizonChosen) [horizon.value, unit.value] = [suggested?.horizon ?? "", suggested?.horizon_unit ?? "d"];
    // The script that withdraws the rule "learned" follows the same change.
    setTimeout(arrange);
  });
  rule.addEventListener("change", () => {
    ruleChosen = true;
    arrange();
  });
  k.addEventListener("input", () => (sizeChosen = true));
  for (const input of [horizon, unit]) input.addEventListener("input", () => (horizonChosen = true));
  arrange();

  // Filters offer the chosen network's columns, and take as many rows as are wanted.

  const rows = plan.querySelector(".filter-rows");
  const more = document.getElementById("add-filter");
  const clear = (row) => {
    for (const input of row.querySelectorAll("input")) input.value = "";
    row.querySelector("select").selectedIndex = 0;
    row.querySelector("input").focus();
  };
  network.addEventListener("change", () => {
    const { columns } = prospects[network.value];
    const hint = document.getElementById("columns-hint");
    hint.hidden = !columns.length;
    hint.querySelector("span").textContent = columns.join(", ");
    document.getElementById("account-columns").replaceChildren(...columns.map((name) => new Option("", name)));
  });
  rows.addEventListener("click", ({ target }) => "clear" in target.dataset && clear(target.parentElement));
  more.addEventListener("click", () => {
    const row = rows.appendChild(rows.lastElementChild.cloneNode(true));
    row.setAttribute("aria-label", `Filter ${rows.children.length}`);
    clear(row);
  });
  for (const button of [more, ...rows.querySelectorAll("[data-clear]")]) button.hidden = false;
}
