// Shows only the rows of the table that hold every word typed above it.
for (const box of document.querySelectorAll("#row-filter")) {
  box.hidden = false;
  box.addEventListener("input", () => {
    const words = box.value.toLowerCase().split(/\s+/);
    for (const row of document.querySelectorAll("#verdicts tbody tr")) {
      const text = [...row.cells].map((cell) => cell.textContent.toLowerCase()).join(" ");
      row.style.display = words.every((word) => text.includes(word)) ? "" : "none";
    }
  });
}
