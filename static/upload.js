// Drag and drop, and a progress bar, for the forms that htmx sends as soon as they have files.

const uploads = new WeakMap(); // the request that each zone is sending
const zoneOf = (event) => event.target.closest?.(".drop");
const inputOf = (zone) => zone.querySelector("[type=file]");
const carriesFiles = (event) => event.dataTransfer.types.includes("Files");

function say(zone, problem) {
  zone.querySelector(".drop-problem").textContent = problem;
  inputOf(zone).value = "";
}

// Where a page has one visible zone, a file may be dropped anywhere on it.
function targetOf(event) {
  const visible = [...document.querySelectorAll(".drop")].filter(
    (zone) => !zone.closest("details:not([open])"),
  );
  const zone = zoneOf(event) ?? (visible.length === 1 ? visible[0] : null);
  return zone?.classList.contains("is-sending") ? null : zone;
}

function highlight(chosen) {
  for (const zone of document.querySelectorAll(".drop")) {
    zone.classList.toggle("is-over", zone === chosen);
  }
}

document.documentElement.classList.add("can-upload");

document.addEventListener("dragover", (event) => {
  if (!carriesFiles(event)) return;
  event.preventDefault(); // or a near miss would leave the page to open the file
  highlight(targetOf(event));
});
document.addEventListener("dragleave", ({ relatedTarget }) => relatedTarget || highlight(null));

document.addEventListener("drop", (event) => {
  if (!carriesFiles(event)) return;
  event.preventDefault();
  highlight(null);
  const zone = targetOf(event);
  if (!zone) return;
  const input = inputOf(zone);
  const { files, items } = event.dataTransfer;
  if ([...items].some((item) => item.webkitGetAsEntry()?.isDirectory)) {
    return say(zone, "That is a folder. Open it and drop the files inside.");
  }
  if (files.length > 1 && !input.multiple) return say(zone, "Drop one file here, not several.");
  input.files = files;
  input.dispatchEvent(new Event("change", { bubbles: true }));
});

document.addEventListener("htmx:beforeRequest", (event) => {
  const zone = zoneOf(event);
  if (!zone) return;
  const files = [...inputOf(zone).files];
  const { mostFiles, mostBytes } = inputOf(zone).dataset;
  if (files.length > mostFiles) {
    say(zone, `Choose up to ${mostFiles} files at a time. You can add the others afterwards.`);
  } else if (files.reduce((sum, file) => sum + file.size, 0) > mostBytes) {
    const most = mostBytes < 1e9 ? `${Math.round(mostBytes / 1e6)} MB` : `${+(mostBytes / 1e9).toFixed(1)} GB`;
    say(zone, `That is over ${most}. Compress it, or export a smaller part.`);
  } else if (files.length) {
    zone.querySelector(".drop-problem").textContent = "";
    zone.classList.add("is-sending");
    uploads.set(zone, event.detail.xhr);
    const name = files.length > 1 ? `${files.length} files` : files[0].name;
    event.detail.xhr.upload.addEventListener("progress", ({ loaded, total }) => {
      const percent = Math.floor((100 * loaded) / total);
      zone.querySelector("progress").value = percent;
      zone.querySelector(".drop-stage").textContent =
        percent < 100 ? `Uploading ${name} · ${percent}%` : `Having a first look at ${name}…`;
    });
    return;
  }
  event.preventDefault();
});

document.addEventListener("htmx:afterRequest", (event) => {
  const zone = zoneOf(event);
  const { xhr } = event.detail;
  if (!zone || xhr.status === 200) return;
  zone.classList.remove("is-sending");
  if (xhr.status === 429) return say(zone, "Your team has too many jobs waiting. Try again later.");
  const cause = xhr.status ? "Seedwise could not take the file" : "The upload stopped";
  say(zone, `${cause}, and nothing was changed. Choose the file again.`);
});

// htmx logs an aborted request as an error, so it is not told. It would then think the form busy
// for ever, so a fresh copy takes the form's place.
document.addEventListener("click", (event) => {
  if (!event.target.matches(".drop-cancel")) return;
  const zone = zoneOf(event);
  const xhr = uploads.get(zone);
  xhr.onabort = null;
  xhr.abort();
  const fresh = zone.cloneNode(true);
  fresh.classList.remove("is-sending", "htmx-request");
  fresh.querySelector("progress").value = 0;
  zone.replaceWith(fresh);
  htmx.process(fresh);
  say(fresh, "The upload was cancelled.");
  inputOf(fresh).focus();
});

// The back button may bring the page back just as it was left.
window.addEventListener("pageshow", ({ persisted }) => {
  if (persisted && document.querySelector(".is-sending")) location.reload();
});

// A date field reports a change at every digit, and a refresh of the preview would break off the
// typing. So a typed date waits until its field is left, and only a picked one counts at once.
let typedDate = null;
const isPreviewDate = (event) => event.target.matches?.('#preview [type="date"]');

document.addEventListener("keydown", (event) => {
  if (isPreviewDate(event) && event.key !== "Tab") typedDate = event.target;
});

document.addEventListener("change", (event) => event.target === typedDate && event.stopPropagation(), true);

document.addEventListener("focusout", (event) => {
  if (event.target !== typedDate) return;
  // Nor may it interrupt the other date.
  typedDate = event.relatedTarget?.matches('#preview [type="date"]') ? event.relatedTarget : null;
  if (!typedDate) event.target.dispatchEvent(new Event("change", { bubbles: true }));
});
