// A sheet to point at: a click names a column, and a drag over several rows names a block of cells.
export default function ({ data, parentElement, setTriggerValue }) {
  const holder = parentElement.querySelector(".sc-pointing") ?? parentElement.appendChild(document.createElement("div"));
  holder.className = "sc-pointing";
  if (holder.markup !== data.markup) {
    const before = holder.querySelector(".sc-table");
    const [left, top] = [before?.scrollLeft ?? 0, before?.scrollTop ?? 0];
    const focused = holder.querySelector("button:focus")?.value;
    holder.innerHTML = holder.markup = data.markup; // drawn and escaped by the server
    holder.querySelector(".sc-table").scrollTo(left, top);
    [...holder.querySelectorAll("button")].find((button) => button.value === focused)?.focus({ preventScroll: true });
  }

  const placeOf = (event) => {
    const cell = event.target.closest?.("td");
    return cell && holder.contains(cell) ? { row: cell.parentElement.sectionRowIndex, column: cell.cellIndex - 1 } : null;
  };
  const isBetween = (value, one, other) => Math.min(one, other) <= value && value <= Math.max(one, other);
  const shade = (from, to) => {
    for (const cell of holder.querySelectorAll("td")) {
      const isInside =
        from !== null &&
        isBetween(cell.parentElement.sectionRowIndex, from.row, to.row) &&
        isBetween(cell.cellIndex - 1, from.column, to.column);
      cell.classList.toggle("sc-dragged", isInside);
    }
  };

  holder.onclick = (event) => {
    const button = event.target.closest("th button");
    if (button) setTriggerValue("pointed", { columns: [+button.value, +button.value] });
  };
  holder.onpointerdown = (down) => {
    const from = placeOf(down);
    if (from === null || down.button !== 0) return;
    let to = from;
    const dragging = new AbortController();
    const listen = (name, handle) => addEventListener(name, handle, { signal: dragging.signal });
    const finish = () => {
      dragging.abort();
      shade(null, null);
    };
    listen("pointerover", (event) => shade(from, (to = placeOf(event) ?? to)));
    listen("pointercancel", finish);
    listen("pointerup", () => {
      finish();
      const isOneCell = from.row === to.row && from.column === to.column;
      const columns = [from.column, to.column];
      setTriggerValue("pointed", isOneCell ? { columns } : { columns, rows: [from.row, to.row] });
    });
  };
}
