// The slider, the search and the export menu. The server words and rounds all that they change.

if (document.getElementById("view")) {
  const form = document.getElementById("view");
  const { k: box, q: search = document.createElement("input"), slider } = form.elements;
  const menu = document.querySelector(".export");
  const trouble = document.getElementById("stale");
  let page = new URLSearchParams(location.search).get("page");
  let shownK = Number(slider.defaultValue);
  let busy = false;
  let remembering;

  const wanted = () => {
    const query = new URLSearchParams(location.search);
    const values = { k: slider.value === slider.max ? "" : slider.value, q: search.value.trim(), page };
    for (const [name, value] of Object.entries(values)) {
      if (value) query.set(name, value);
      else query.delete(name);
    }
    return query.toString();
  };
  let shown = wanted();

  function show({ k, parts, marker }, query) {
    const paging = document.activeElement.closest("#chosen .pages a")?.textContent;
    // The sentence may grow but not shrink, or the slider would jump about under the pointer.
    const answer = document.getElementById("answer");
    if (answer) answer.style.minHeight = `${answer.offsetHeight}px`;
    for (const [id, html] of Object.entries(parts)) {
      // An unchanged sentence is left alone, or screen readers would read it out again.
      const part = document.getElementById(id);
      if (part && (k !== shownK || id === "chosen")) part.innerHTML = html;
    }
    if (paging) {
      const links = [...document.querySelectorAll("#chosen .pages a")];
      (links.find((link) => link.textContent === paging) ?? links[0])?.focus({ preventScroll: true });
      document.getElementById("accounts").scrollIntoView();
    }
    const chart = document.getElementById("chart");
    if (chart && k !== shownK) {
      chart.saved = marker.saved;
      Plotly.relayout(chart, marker.layout);
    }
    shownK = k;
    // Browsers refuse to change the address as often as a drag would.
    clearTimeout(remembering);
    remembering = setTimeout(() => history.replaceState(null, "", location.pathname + (query && `?${query}`)), 200);
  }

  // One request at a time, and then one more for wherever the slider has got to.
  async function update() {
    for (const link of document.querySelectorAll(".export a, [data-keeps-k]")) {
      link.search = slider.value === slider.max ? "" : `k=${slider.value}`;
    }
    if (busy) return;
    busy = true;
    try {
      for (let query; (query = wanted()) !== shown; shown = query) {
        const response = await fetch(`${form.dataset.source}?${query}`);
        if (response.redirected || response.status === 404) return location.reload();
        show(await response.json(), query);
      }
      trouble.hidden = true;
    } catch {
      trouble.hidden = false;
    } finally {
      busy = false;
    }
  }

  function choose(k) {
    slider.value = k; // which keeps it whole and in range
    page = null;
    update();
  }

  slider.addEventListener("input", () => choose((box.value = slider.value)));
  box.addEventListener("input", () => box.value && choose(box.valueAsNumber));
  box.addEventListener("change", () => (box.value = slider.value));
  search.addEventListener("input", () => choose(slider.value));
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    box.value = slider.value;
    update();
  });

  document.addEventListener("click", (event) => {
    const { target } = event;
    if (!menu.contains(target) || target.closest("a, button")) menu.open = false;
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    const jump = target.closest("a[data-k]");
    const turn = target.closest("#chosen .pages a");
    if (jump || turn) event.preventDefault();
    if (jump) choose((box.value = jump.dataset.k));
    if (turn) {
      page = new URL(turn.href).searchParams.get("page");
      update();
    }
  });
  menu.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    menu.open = false;
    menu.querySelector("summary").focus();
  });

  // The controls work before this script has loaded, so catch up with them.
  const touched = [box, slider, search].find((input) => input.value !== input.defaultValue);
  if (touched) {
    shown = null;
    touched.dispatchEvent(new Event("input"));
  }
}
