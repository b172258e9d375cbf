// Copies a link or token that is shown once.

const secret = document.getElementById("secret");
const copy = document.getElementById("copy");

secret.addEventListener("focus", () => secret.select());
copy.hidden = false;
copy.addEventListener("click", async () => {
  secret.select();
  try {
    await navigator.clipboard.writeText(secret.value);
    copy.textContent = "Copied";
  } catch {
    // Browsers keep the clipboard from pages that are served over plain HTTP.
    copy.textContent = "Selected: now copy it";
  }
});

// Reloading must not send the form again, which would make a second secret.
history.replaceState(null, "", document.getElementById("done").href);
