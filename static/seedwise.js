// Small comforts. Every form works without them.

// The server writes times in UTC. Show them in the reader's zone, also in what htmx brings later.
const shortTime = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
const fullTime = new Intl.DateTimeFormat(undefined, { dateStyle: "full", timeStyle: "long" });

function showLocalTimes() {
  for (const time of document.querySelectorAll("time[datetime]:not([title])")) {
    const moment = new Date(time.dateTime);
    if (Number.isNaN(moment.getTime())) continue;
    time.textContent = shortTime.format(moment);
    time.title = fullTime.format(moment);
  }
}
showLocalTimes();
document.addEventListener("htmx:afterSwap", showLocalTimes);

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

// Loading the page again because a job has ended would cancel a click that is under way. After a
// download the page stays, so polls count again a little later.
let leftAt = -Infinity;
window.addEventListener("beforeunload", () => (leftAt = performance.now()));
document.addEventListener("htmx:beforeOnLoad", (event) => {
  const isPoll = event.detail.requestConfig.verb === "get";
  if (isPoll && performance.now() - leftAt < 10_000 && event.detail.xhr.getResponseHeader("HX-Refresh")) {
    event.preventDefault();
    event.stopPropagation();
  }
}, { capture: true });
