let picked = null;

function pick(route) {
  picked = route === picked ? null : route;
  document.body.classList.toggle("picking", picked !== null);
  for (const part of document.querySelectorAll("[data-route]")) {
    const chosen = part.dataset.route === picked;
    part.classList.toggle("picked", chosen);
    if (part.matches(".crowded details")) part.open = chosen;
    if (chosen && part.matches("#map g")) part.parentNode.lastElementChild.before(part);
    if (chosen && part.matches("#list tr")) reveal(part, document.getElementById("list"));
  }
}

function reveal(row, list) {
  const below = row.offsetTop - list.scrollTop;
  if (below < 30 || below > list.clientHeight - 30) list.scrollTop = row.offsetTop - list.clientHeight / 2;
}

document.addEventListener("click", (event) => {
  // A click in a timetable's rows is for selecting text.
  if (event.target.closest("details table")) return;
  if (event.target.closest(".crowded summary")) event.preventDefault();
  const part = event.target.closest("[data-route]");
  if (part) pick(part.dataset.route);
  else if (event.target.id === "map") pick(null);
});

document.addEventListener("keydown", (event) => {
  if (event.key === "Escape") pick(null);
  if (event.key === "Enter" && event.target.matches("#list tr")) pick(event.target.dataset.route);
});

// Paper cannot be clicked, so every timetable is opened for printing.
let folded = [];
addEventListener("beforeprint", () => {
  folded = [...document.querySelectorAll("details:not([open])")];
  for (const details of folded) details.open = true;
});
addEventListener("afterprint", () => {
  for (const details of folded) details.open = false;
});
