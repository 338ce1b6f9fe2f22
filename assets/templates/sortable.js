// Shows a table that the server has drawn and escaped, and tells the server which header was clicked.
export default function ({data, parentElement, setTriggerValue}) {
  const holder = parentElement.querySelector(".sc-sortable") ?? parentElement.appendChild(document.createElement("div"));
  holder.className = "sc-sortable";
  if (holder.markup !== data.markup) {
    const focused = holder.querySelector("button:focus")?.value;
    const scrolled = holder.querySelector(".sc-table")?.scrollLeft ?? 0;
    holder.innerHTML = holder.markup = data.markup;
    holder.querySelector(".sc-table").scrollLeft = scrolled;
    [...holder.querySelectorAll("button")].find(button => button.value === focused)?.focus();
  }
  holder.onclick = event => {
    const button = event.target.closest("th button");
    if (button) setTriggerValue("header", button.value);
  };
}
