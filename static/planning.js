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
}
