// Makes the forms answer at once. The server makes every page; this only swaps parts of it in.
"use strict";

const PAUSE_MS = 150;
const POLL_MS = 1000;
let waiting = 0;
let newest = 0;
let lastField = null;
let unanswered = null; // the form whose typing the page does not show yet

function addressOf(form) {
  const filled = [...new FormData(form)].filter(([, value]) => value.trim());
  return `${form.getAttribute("action")}?${new URLSearchParams(filled)}`;
}

// Gives null if a later request has overtaken this one, or if there is no answer.
async function fetched(address) {
  const own = ++newest;
  document.body.classList.add("waiting");
  let page = null;
  try {
    page = new DOMParser().parseFromString(await (await fetch(address)).text(), "text/html");
  } catch {
    page = null;
  }
  if (own !== newest) return null;
  document.getElementById("lost").hidden = page !== null;
  document.body.classList.toggle("waiting", page === null);
  return page;
}

function swapParts(page) {
  document.title = page.title;
  const trouble = page.getElementById("trouble");
  for (const part of document.querySelectorAll("[data-swap]")) {
    const next = page.getElementById(part.id);
    if (next) part.replaceWith(next);
    else part.replaceChildren(); // no figure may stay beside inputs that it is not for
  }
  const above = document.getElementById("error-above");
  if (trouble && above) above.textContent = `${page.querySelector("h1").textContent}. ${trouble.textContent}`;
  for (const input of document.querySelectorAll("input[aria-describedby]")) {
    const error = document.getElementById(input.getAttribute("aria-describedby"));
    input.setAttribute("aria-invalid", Boolean(error?.textContent));
    input.placeholder = page.getElementById(input.id)?.placeholder ?? input.placeholder;
  }
}

function swapWhole(page) {
  document.title = page.title;
  const focused = document.activeElement;
  for (const part of ["nav", "main"]) document.querySelector(part).replaceWith(page.querySelector(part));
  const same = focused.id && document.getElementById(focused.id);
  if (same) same.focus({ preventScroll: true });
  if (same && same.tagName === "INPUT") same.setSelectionRange(same.value.length, same.value.length);
}

async function follow(field) {
  const address = addressOf(field.form);
  const page = await fetched(address);
  if (!page) return;
  // One step back undoes one field's change, however many keys it took.
  history[field.id === lastField && field.tagName === "INPUT" ? "replaceState" : "pushState"](null, "", address);
  lastField = field.id;
  unanswered = null;
  if ("whole" in field.dataset) swapWhole(page);
  else swapParts(page);
}

document.addEventListener("input", ({ target: field }) => {
  if (!field.form || !("live" in field.form.dataset)) return;
  newest++; // an answer to what was there before must not replace what is being typed
  clearTimeout(waiting);
  const isHalfAYear = field.tagName === "INPUT" && "whole" in field.dataset && /^\d{1,3}$/.test(field.value);
  unanswered = isHalfAYear ? null : field.form;
  if (isHalfAYear) return;
  for (const start of (field.dataset.clears || "").split(" ").filter(Boolean)) {
    for (const other of field.form.elements) if (other.name?.startsWith(start)) other.value = "";
  }
  waiting = setTimeout(() => follow(field), PAUSE_MS);
});

document.addEventListener("submit", (event) => {
  // A change is of the set that is shown, so it waits until that is the one that was typed.
  if (event.target.method === "post" && unanswered) return event.preventDefault();
  if (!("live" in event.target.dataset)) return;
  event.preventDefault();
  clearTimeout(waiting);
  location.assign(addressOf(event.target));
});

// A download that is asked for at once is of what has been typed, and not of what is still shown.
document.addEventListener("click", ({ target }) => {
  const link = target.closest?.(".downloads a, .table-download a");
  if (!link || !unanswered) return;
  const typed = new URL(addressOf(unanswered), location.href).searchParams;
  for (const [name, value] of new URL(link.href).searchParams) if (["as", "table"].includes(name)) typed.set(name, value);
  link.search = typed;
});

addEventListener("popstate", async () => {
  clearTimeout(waiting);
  lastField = unanswered = null;
  const page = await fetched(location.href);
  if (page) swapWhole(page);
});

// A file may be dropped anywhere on a page that takes one.
for (const kind of ["dragover", "drop"]) {
  document.addEventListener(kind, (event) => {
    const form = document.querySelector("[data-drop]");
    if (!form) return;
    event.preventDefault();
    if (kind === "drop" && event.dataTransfer.files.length) {
      form.elements.files.files = event.dataTransfer.files;
      form.requestSubmit();
    }
  });
}

async function poll() {
  if (!document.querySelector("[data-running]")) return document.getElementById("stop")?.remove();
  const page = await fetched(location.href);
  if (page) swapParts(page);
  setTimeout(poll, POLL_MS);
}
setTimeout(poll, POLL_MS);
