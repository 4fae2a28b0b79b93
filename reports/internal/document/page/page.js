for (const cell of document.querySelectorAll("#verdicts td:nth-child(2)")) cell.dataset.verdict = cell.textContent;

// Gives each long table a filter, and shows it a page at a time.
for (const body of document.querySelectorAll("tbody")) {
  const size = 25, rows = [...body.rows];
  if (rows.length <= 2 * size) continue;
  const bar = document.createElement("div");
  bar.className = "pager";
  const add = (tag, properties) => bar.appendChild(Object.assign(document.createElement(tag), properties));
  const filter = add("input", { type: "search", placeholder: "Show rows with these words", ariaLabel: "Filter" });
  const back = add("button", { textContent: "Previous" });
  const next = add("button", { textContent: "Next" });
  const place = add("span", {});
  let matching = rows, first = 0, texts;
  const show = (start) => {
    first = start;
    const page = matching.slice(first, first + size);
    body.replaceChildren(...page);
    back.disabled = first === 0;
    next.disabled = first + size >= matching.length;
    place.textContent = page.length ? `Rows ${first + 1} to ${first + page.length} of ${matching.length}` : "No such row";
  };
  back.onclick = () => show(first - size);
  next.onclick = () => show(first + size);
  filter.oninput = () => {
    texts ??= rows.map((row) => [...row.cells].map((cell) => cell.textContent).join(" ").toLowerCase());
    const words = filter.value.toLowerCase().split(/\s+/);
    matching = rows.filter((_, i) => words.every((word) => texts[i].includes(word)));
    show(0);
  };
  body.closest(".scroll").before(bar);
  show(0);
}
