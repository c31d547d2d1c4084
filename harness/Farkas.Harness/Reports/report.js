
// Sorting and filtering. Only a page of rows is in the document at a time, which keeps tables of many thousands quick.
const pageSize = 200;
const collator = new Intl.Collator("en", { numeric: true });
for (const table of document.querySelectorAll("table")) {
  const body = table.tBodies[0];
  const rows = Array.from(body.rows, element => {
    const texts = Array.from(element.cells, cell => cell.textContent.trim());
    return { element, texts, line: texts.join(" ").toLowerCase() };
  });
  const filter = Object.assign(document.createElement("input"), { type: "search", placeholder: "Filter: words to match, -word to leave out" });
  const more = Object.assign(document.createElement("button"), { textContent: "Show more" });
  const count = document.createElement("output");
  let limit = pageSize;

  const show = () => {
    const words = filter.value.toLowerCase().split(/\s+/).filter(word => word && word !== "-");
    const kept = rows.filter(row => words.every(word => word[0] === "-" ? !row.line.includes(word.slice(1)) : row.line.includes(word)));
    body.replaceChildren(...kept.slice(0, limit).map(row => row.element));
    more.hidden = kept.length <= limit;
    count.textContent = `${kept.length} of ${rows.length} rows` + (more.hidden ? "" : `, the first ${limit} shown`);
  };

  const sortBy = heading => {
    const sign = heading.ariaSort === "ascending" ? -1 : 1;
    const compare = heading.classList.contains("n") ? (first, second) => first - second : collator.compare;
    for (const other of heading.parentNode.cells) {
      other.ariaSort = other !== heading ? null : sign > 0 ? "ascending" : "descending";
    }
    const column = heading.cellIndex;
    rows.sort(({ texts: first }, { texts: second }) => !first[column] - !second[column] || sign * compare(first[column], second[column]));
    show();
  };

  for (const heading of table.tHead.rows[0].cells) {
    heading.tabIndex = 0;
    heading.onclick = () => sortBy(heading);
    heading.onkeydown = event => { if (event.key === "Enter") sortBy(heading); };
  }
  filter.ariaLabel = "Filter";
  filter.oninput = () => { limit = pageSize; show(); };
  more.onclick = () => { limit += 5 * pageSize; show(); };
  if (rows.length > 8) {
    const controls = document.createElement("p");
    controls.append(filter, more, count);
    table.parentNode.before(controls);
  }
  show();
}
