// Sortable tables, and the menus that show one panel of several.
(() => {
  "use strict";

  function sortKey(cell) {
    const value = cell.dataset.value;
    if (value === undefined) return cell.textContent.trim();
    return value === "" ? null : Number(value.replace("inf", "Infinity"));
  }

  function sortBy(table, heading) {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    for (const other of heading.parentElement.cells) other.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const body = table.tBodies[0];
    const rows = [...body.rows].map((row) => [sortKey(row.cells[heading.cellIndex]), row]);
    rows.sort(([a], [b]) => {
      if (a === null || b === null) return (a === null) - (b === null); // blanks stay last
      if (typeof a === "string") return sign * a.localeCompare(b, "en", { numeric: true });
      return sign * ((a > b) - (a < b));
    });
    body.append(...rows.map(([, row]) => row));
  }

  for (const table of document.querySelectorAll("table.sortable")) {
    for (const heading of table.querySelectorAll("thead th:not(.unsorted)")) {
      const button = document.createElement("button");
      button.append(...heading.childNodes);
      heading.append(button);
      heading.addEventListener("click", () => sortBy(table, heading));
    }
  }

  function showChosen(menu) {
    for (const panel of document.querySelectorAll(`[data-panel="${menu.dataset.shows}"]`)) {
      panel.hidden = panel.id !== menu.value;
    }
  }

  for (const menu of document.querySelectorAll("select[data-shows]")) {
    menu.addEventListener("change", () => showChosen(menu));
    showChosen(menu);
  }

  // A link to a hidden panel opens it.
  function reveal(hash) {
    const panel = document.getElementById(hash.slice(1));
    if (!panel?.dataset.panel) return;
    const menu = document.querySelector(`select[data-shows="${panel.dataset.panel}"]`);
    menu.value = panel.id;
    showChosen(menu);
    panel.scrollIntoView();
  }

  document.addEventListener("click", (event) => reveal(event.target.closest("a")?.hash ?? ""));
  reveal(location.hash);
})();
