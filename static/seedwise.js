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

// Signing in, in any tab, changes the token that forms must carry. Those already open catch up.
const csrfToken = () => document.cookie.match(/(?:^|; )csrftoken=(\w+)/)?.[1];

document.addEventListener("submit", ({ target }) => {
  const field = target.elements.csrfmiddlewaretoken;
  if (field) field.value = csrfToken() ?? field.value;
});
document.addEventListener("htmx:configRequest", ({ detail }) => {
  if (detail.verb === "get") detail.timeout = 30_000; // A server that hangs is not answering either.
  else if (csrfToken()) detail.parameters.csrfmiddlewaretoken = csrfToken();
});

// When one of the page's own requests fails, say why. Polls then slow down, and the first that
// succeeds clears the notice. What is gone stays gone, and the page loads again to say what it was.
const TROUBLES = { 0: "unreachable", 401: "signed-out", 404: "gone", 502: "unreachable", 503: "unreachable", 504: "unreachable" };
let nextPollAt = 0;

function report({ target, detail: { xhr: { status } } }) {
  let trouble = TROUBLES[status] ?? (status >= 400 ? "failing" : null);
  // An upload says itself that it was refused or broke off.
  if (target.closest?.(".drop") && ![401, 404].includes(status)) trouble = null;
  for (const notice of document.querySelectorAll("[data-trouble]")) {
    notice.hidden = notice.dataset.trouble !== trouble;
  }
  nextPollAt = trouble === "gone" ? Infinity : trouble ? performance.now() + 2000 : 0;
  if (trouble === "gone" && !isLeaving()) location.reload();
}
// A request that was cancelled on purpose fires none of these.
for (const name of ["beforeOnLoad", "sendError", "timeout"]) document.addEventListener(`htmx:${name}`, report);

document.addEventListener("htmx:beforeRequest", (event) => {
  if (event.detail.requestConfig.verb === "get" && performance.now() < nextPollAt) event.preventDefault();
});

// A poll that lands on another page means that this one has moved on.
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
window.addEventListener("pageshow", () => (leftAt = -Infinity)); // The Back button has returned here.
const isLeaving = () => performance.now() - leftAt < 10_000 || !!document.querySelector(".is-sending");
document.addEventListener("htmx:beforeOnLoad", (event) => {
  const isPoll = event.detail.requestConfig.verb === "get";
  if (isPoll && isLeaving() && event.detail.xhr.getResponseHeader("HX-Refresh")) {
    event.preventDefault();
    event.stopPropagation();
  }
}, { capture: true });
