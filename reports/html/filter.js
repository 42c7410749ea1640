// For a long table: folds its plain passes, and shows only the rows that hold every word typed
// above it. The sections of the other rows are hidden with them.
for (const filter of document.querySelectorAll("#row-filter")) {
  const MOST_UNFOLDED = 12;
  const box = filter.querySelector("input");
  const rows = [...document.querySelectorAll("#verdicts tbody tr:not(.heading)")];
  const plain = rows.filter((row) => row.matches(".plain"));
  const texts = new Map(rows.map((row) => [row, [...row.cells].map((cell) =>
    `${cell.textContent} ${cell.matches(".verdict") ? cell.dataset.name : ""}`)
    .join(" ").toLowerCase()]));
  const unfold = document.createElement("button");
  let isFolded = plain.length > MOST_UNFOLDED;

  const show = () => {
    const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
    let matches = 0;
    for (const row of rows) {
      const isMatch = words.every((word) => texts.get(row).includes(word));
      matches += isMatch;
      row.hidden = !isMatch || (isFolded && words.length === 0 && row.matches(".plain"));
      for (const link of row.querySelectorAll("a"))
        document.querySelector(link.hash).hidden = !isMatch;
    }
    for (const group of document.querySelectorAll("#verdicts tbody"))
      group.hidden = words.length > 0 && !group.querySelector("tr:not(.heading, [hidden])");
    filter.querySelector("output").textContent =
      words.length > 0 ? `${matches} of ${rows.length} rows` : "";
    unfold.hidden = words.length > 0;
    unfold.textContent = `${isFolded ? "Show" : "Hide"} ${plain.length} rows`;
  };

  if (isFolded) plain[0].parentNode.querySelector(".heading td").append(unfold);
  unfold.addEventListener("click", () => {
    isFolded = !isFolded;
    show();
  });
  box.addEventListener("input", show);
  filter.hidden = false;
  show();
}
