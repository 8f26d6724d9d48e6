import { hasToken, setToken } from "./api.js";
import { byId, setText } from "./dom.js";

const dialog = /** @type {HTMLDialogElement} */ (byId("login"));
const input = /** @type {HTMLInputElement} */ (byId("token"));

/** @param {() => void} onToken */
export function setUpLogin(onToken) {
  byId("forget").hidden = !hasToken();
  byId("forget").addEventListener("click", () => {
    setToken(null);
    location.reload();
  });
  byId("login-form").addEventListener("submit", () => {
    setToken(input.value.trim());
    input.value = "";
    byId("forget").hidden = false;
    onToken();
  });
}

export function askForToken() {
  if (dialog.open) return;
  const note = hasToken()
    ? "The server did not accept that token."
    : "A read-only one will do. Only this tab keeps it.";
  setText(byId("login-note"), note);
  dialog.showModal();
}
