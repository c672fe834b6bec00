"use strict";
// The server draws the page. This fetches it again and takes over the parts that have
// changed, so that the rest keeps its focus, selection and scrolling.
const every = 500, patience = 5000;

async function fetchPage() {
  const response = await fetch(location.href, { cache: "no-store", signal: AbortSignal.timeout(patience) });
  const page = new DOMParser().parseFromString(await response.text(), "text/html");
  if (!response.ok || !page.getElementById("lost")) throw new Error("not this page");
  return page;
}

const done = (page) => page.body.hasAttribute("data-done");
const partsOf = (page) => [...page.querySelectorAll("[data-live]")].map((part) => part.id).join();

function adopt(page) {
  // Another search at this address may have other parts.
  if (partsOf(page) !== partsOf(document)) document.querySelector("main").replaceWith(page.querySelector("main"));
  for (const part of document.querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(part.id);
    if (fresh && !fresh.isEqualNode(part)) part.replaceChildren(...fresh.childNodes);
  }
  document.title = page.title;
  document.body.toggleAttribute("data-done", done(page));
}

function setStatus(page, status) {
  const badge = page.querySelector(".badge");
  if (badge.dataset.status === status) return;
  badge.textContent = badge.dataset.status = status;
  page.title = `${page.getElementById("title").textContent} · ${status}`;
}

// save writes what is on the screen, as the program may have gone.
function save(click) {
  click.preventDefault();
  const page = new DOMParser().parseFromString(document.documentElement.outerHTML, "text/html");
  for (const part of page.querySelectorAll("script, footer, #lost")) part.remove();
  if (!done(page)) {
    setStatus(page, "unfinished");
    page.querySelector(".detail").prepend("This was saved before the search ended. ");
  }
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob(["<!doctype html>\n", page.documentElement.outerHTML], { type: "text/html" }));
  link.download = "search.html";
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}

// follow goes on after the end, since the search may be resumed at the same address.
async function follow() {
  for (;;) {
    await new Promise((wake) => setTimeout(wake, every));
    const page = await fetchPage().catch(() => null);
    if (page) adopt(page);
    const lost = !page && !done(document);
    if (lost) setStatus(document, "no contact");
    document.getElementById("lost").hidden = !lost;
    document.getElementById("json").hidden = !page;
  }
}

document.getElementById("save").addEventListener("click", save);
follow();
