// A budget needs fees, so choosing one shows where they go.

document.querySelector("[name=aim][value=budget]")?.addEventListener("change", () => {
  document.getElementById("fees").open = true;
});
