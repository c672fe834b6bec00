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

function adopt(page) {
  for (const part of document.querySelectorAll("[data-live]")) {
    const fresh = page.getElementById(part.id);
    if (fresh && !fresh.isEqualNode(part)) part.replaceChildren(...fresh.childNodes);
  }
  document.title = page.title;
  document.body.toggleAttribute("data-done", page.body.hasAttribute("data-done"));
}

function showLost(lost) {
  document.getElementById("lost").hidden = !lost;
  const badge = document.querySelector(".badge");
  if (lost && badge.dataset.status !== "no contact") {
    badge.textContent = badge.dataset.status = "no contact";
    document.title = `${document.getElementById("title").textContent} · no contact`;
  }
}

async function follow() {
  while (!document.body.hasAttribute("data-done")) {
    await new Promise((wake) => setTimeout(wake, every));
    const page = await fetchPage().catch(() => null);
    if (page) adopt(page);
    showLost(!page);
  }
}

follow();
