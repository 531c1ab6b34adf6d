// Gives each cell of a Markdown table its column's name. On a phone, book.css shows the
// rows of a table that would not fit one below the other, under those names.
document.addEventListener("DOMContentLoaded", () => {
  for (const table of document.querySelectorAll(".bd-article table.table")) {
    const names = [...table.querySelectorAll("thead th")];
    if (names.length < 3) continue;
    table.classList.add("bm-stacks");
    for (const cell of table.querySelectorAll("tbody td:not(:first-child)")) {
      if (!cell.textContent.trim()) continue;
      const name = document.createElement("div");
      name.className = "bm-column";
      name.append(...names[cell.cellIndex].cloneNode(true).childNodes);
      cell.prepend(name);
    }
  }
});
