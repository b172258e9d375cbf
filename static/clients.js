// A colour picker beside the box for a hex code. The picker alone could not say "no colour".

const code = document.getElementById("id_colour");
const picker = Object.assign(document.createElement("input"), { type: "color", ariaLabel: "Pick from a palette" });
const usual = getComputedStyle(document.documentElement).getPropertyValue("--accent").trim();

function follow() {
  const digits = code.value.trim().replace("#", "").replace(/^(.)(.)(.)$/, "$1$1$2$2$3$3");
  picker.value = /^[0-9a-f]{6}$/i.test(digits) ? `#${digits}` : usual;
}
follow();
code.before(picker);
code.addEventListener("input", follow);
picker.addEventListener("input", () => (code.value = picker.value));
