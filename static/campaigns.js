// A new schedule starts in the browser's time zone.

const zones = document.querySelector("[name=time_zone][data-from-browser]");
const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
if (zones && [...zones.options].some(({ value }) => value === timeZone)) zones.value = timeZone;

// Probabilities can be learned only for a network that was made from posts.

const rules = document.querySelector("[name=probabilities][data-from-posts]");
const learned = rules?.querySelector("[value=learned]");
if (learned) {
  const { network } = rules.form.elements;
  const offer = () => {
    const possible = rules.dataset.fromPosts.split(" ").includes(network.value);
    learned.hidden = learned.disabled = !possible;
    if (!possible && learned.selected) rules.value = "";
  };
  network.addEventListener("change", offer);
  offer();
}
