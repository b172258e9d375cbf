// A run's page loads Plotly while it waits. When the run ends, the result is put in place, since
// loading the page anew would parse those megabytes again.

{
  let arriving = false;

  async function showResult() {
    const response = await fetch(location.href, { redirect: "error" });
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    if (!page.getElementById("chart") || !window.Plotly) return location.reload();
    document.querySelector("main").replaceWith(page.querySelector("main"));
    showLocalTimes();
    const loaded = new Set([...document.scripts].map((script) => script.getAttribute("src")));
    for (const script of page.head.querySelectorAll("script[src]")) {
      const src = script.getAttribute("src");
      if (!loaded.has(src)) {
        document.head.append(Object.assign(document.createElement("script"), { src, async: false }));
      }
    }
  }

  document.addEventListener("htmx:beforeOnLoad", (event) => {
    if (!event.detail.xhr.getResponseHeader("HX-Refresh")) return;
    event.preventDefault();
    if (!arriving) showResult().catch(() => location.reload());
    arriving = true;
  });
}
