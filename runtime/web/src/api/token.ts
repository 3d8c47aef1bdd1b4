import { signal } from "@preact/signals";

let key = "takt.token";

export const token = signal(localStorage.getItem(key));

/** Gives this page a token of its own, so that a login here leaves the engineer's page as it is. Until the first, it uses that page's. */
export function keepTokenApart(page: string) {
  key = `takt.${page}.token`;
  token.value = localStorage.getItem(key) ?? token.value;
}

/** Whether the controller turned the last token down. */
export const refused = signal(false);

/** Takes a token, or a whole link that holds one. */
export function logIn(text: string) {
  const given = text.trim().replace(/^.*#token=/, "");
  refused.value = !/^[!-~]+$/.test(given); // no header could carry it
  if (refused.value) return;
  localStorage.setItem(key, given);
  token.value = given;
}

export function logOut() {
  localStorage.setItem(key, "");
  token.value = null;
}

/** Keeps the token out of the address bar, where it would be seen and bookmarked. */
export function takeTokenFromLink() {
  if (!location.hash.startsWith("#token=")) return;
  logIn(location.hash);
  history.replaceState(null, "", location.pathname);
}
