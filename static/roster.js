// The roster's page. When a run or a review ends, the new figures are put in place rather than
// the page loaded anew, which would lose whatever is being typed.

{
  const entries = () => document.getElementById("entries");
  let arriving = false;

  const isInUse = () =>
    "unsaved" in entries().dataset ||
    entries().querySelector("input:checked, details[open]") ||
    entries().contains(document.activeElement);

  async function showNews() {
    const response = await fetch(location.href, { redirect: "error" });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    for (const id of isInUse() ? ["standing"] : ["standing", "entries"]) {
      document.getElementById(id).replaceWith(page.getElementById(id) ?? location.reload());
      htmx.process(document.getElementById(id));
    }
    showLocalTimes();
    arriving = false;
  }

  document.addEventListener("htmx:beforeOnLoad", (event) => {
    if (!event.detail.xhr.getResponseHeader("HX-Refresh")) return;
    event.preventDefault();
    if (!arriving) showNews().catch(() => (arriving = false));
    arriving = true;
  });

  document.addEventListener("input", ({ target }) => {
    if (!target.closest(".roster")) return;
    if ("all" in target.dataset) {
      for (const box of entries().querySelectorAll("tbody [type=checkbox]")) box.checked = target.checked;
    } else if (target.type !== "checkbox") {
      entries().dataset.unsaved = "";
    }
  });

  document.addEventListener("submit", ({ target }) => {
    if (target.querySelector(".roster")) delete entries().dataset.unsaved;
  });
  window.addEventListener("beforeunload", (event) => {
    if ("unsaved" in entries().dataset) event.preventDefault();
  });
}
