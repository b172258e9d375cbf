// Small comforts. Every form works without them.

for (const time of document.querySelectorAll("time")) {
  const format = { dateStyle: "medium", timeStyle: "short" };
  time.textContent = new Date(time.dateTime).toLocaleString(undefined, format);
}

// A large upload takes a while: say so, and don't let a second click send it twice.
document.addEventListener("submit", ({ submitter }) => {
  if (!submitter?.dataset.busy) return;
  const label = submitter.textContent;
  submitter.textContent = submitter.dataset.busy;
  submitter.disabled = true;
  const restore = () => Object.assign(submitter, { textContent: label, disabled: false });
  window.addEventListener("pagehide", restore, { once: true });
});

document.querySelector("[aria-invalid=true]")?.focus();

// A request that was cancelled on purpose fires neither of these.
document.addEventListener("htmx:sendError", () => document.body.classList.add("is-offline"));
document.addEventListener("htmx:beforeOnLoad", ({ detail }) => {
  document.body.classList.toggle("is-offline", detail.xhr.status >= 400);
});

// A poll that lands on the sign-in page means that the session is over.
document.addEventListener("htmx:beforeSwap", ({ detail }) => {
  if (new URL(detail.xhr.responseURL).pathname !== detail.pathInfo.requestPath) {
    detail.shouldSwap = false;
    location.reload();
  }
});
