"use strict";
const MATCHES_SHOWN = 30;
const [tip, search, found, driver] = ["tip", "search", "found", "driver"].map((id) =>
  document.getElementById(id),
);
const plain = (text) => text.toLowerCase().replace(/[\s-]/g, "");
let boxes;

function element(tag, text) {
  const made = document.createElement(tag);
  made.textContent = text;
  return made;
}

// Large parts arrive in batches, held back as text that tas has already escaped.
function release(held) {
  const parent = held.parentElement;
  held.insertAdjacentHTML("beforebegin", held.textContent);
  held.remove();
  if (!parent.querySelector(".held")) parent.querySelector(".more").remove();
}

function released(id) {
  if (!document.getElementById(id)) {
    const batches = [...document.querySelectorAll(".held")];
    const batch = batches.find((held) => held.textContent.includes(`id="${id}"`));
    if (batch) release(batch);
  }
  return document.getElementById(id);
}

function reveal(id) {
  const trip = released(id);
  trip.classList.add("match");
  trip.scrollIntoView({ block: "center" });
}

// An address that ends in #truck-3 shows that driver's stops and route alone.
function showDriver() {
  const number = /^#truck-(\d+)$/.exec(location.hash)?.[1];
  const own = number ? [`truck-${number}`, `route-${number}`].map(released).filter(Boolean) : [];
  document.querySelectorAll(".own").forEach((part) => part.classList.remove("own"));
  own.forEach((part) => part.classList.add("own"));
  document.body.classList.toggle("driver", own.length > 0);
  driver.value = own.length ? number : "";
  if (own.length) scrollTo(0, 0);
}

function find() {
  boxes ??= JSON.parse(document.getElementById("boxes").textContent).map(
    ([id, what, trip, ...notes]) => [id, what, trip, plain(id), notes.map(plain)],
  );
  const typed = search.value.trim();
  const wanted = plain(typed);
  const fits = (text) => text.includes(wanted);
  const matches = boxes.filter((box) =>
    wanted ? fits(box[3]) || box[4].some(fits) : box[0] === typed,
  );
  matches.sort((a, b) => (b[3] === wanted) - (a[3] === wanted));
  document.querySelectorAll(".match").forEach((trip) => trip.classList.remove("match"));
  document.body.classList.toggle("searching", matches.length > 0);
  for (const [, , trip] of matches) {
    if (trip) document.getElementById(trip)?.classList.add("match");
  }
  const lines = matches.slice(0, MATCHES_SHOWN).map(([id, what, trip]) => {
    const line = element(trip ? "button" : "p", ` ${what}`);
    line.prepend(element("b", id));
    if (trip) line.addEventListener("click", () => reveal(trip));
    return line;
  });
  const more = matches.length - lines.length;
  if (more) lines.push(element("p", `and ${more.toLocaleString("en")} more`));
  if (typed && !matches.length) lines.push(element("p", "No container matches."));
  found.replaceChildren(...lines);
}

function explain(event) {
  const phase = event.target.closest(".trip i");
  tip.hidden = !phase;
  if (!phase) return;
  const truck = phase.closest(".truck").firstChild.textContent;
  const trip = phase.parentElement.id.split("-")[2];
  const since = phase.previousSibling?.dataset.to ?? phase.parentElement.dataset.from;
  tip.replaceChildren(
    element("b", trip ? `Truck ${truck}, trip ${trip}` : `Truck ${truck}`),
    element("p", `${phase.className} ${since} to ${phase.dataset.to}`),
    element("p", phase.parentElement.dataset.boxes ?? ""),
  );
  const room = document.documentElement.clientWidth - tip.offsetWidth - 4;
  const below = event.clientY + 16 + tip.offsetHeight < innerHeight;
  tip.style.left = `${Math.max(4, Math.min(event.clientX + 12, room))}px`;
  tip.style.top = `${event.clientY + (below ? 16 : -12 - tip.offsetHeight)}px`;
}

driver.hidden = driver.length < 2;
driver.addEventListener("change", () => (location.hash = driver.value && `truck-${driver.value}`));
addEventListener("hashchange", showDriver);
showDriver();
search.addEventListener("input", find);
document.addEventListener("mousemove", explain);
document.addEventListener("click", (event) => {
  explain(event);
  if (event.target.matches(".more")) release(event.target.parentElement.querySelector(".held"));
});
addEventListener("beforeprint", () => document.querySelectorAll(".held").forEach(release));
