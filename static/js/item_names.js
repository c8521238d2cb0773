// Shows what each line's item code means, under the code. The server looks the codes up.

const PAUSE_MILLISECONDS = 150;

// Returns the function to call whenever the grid has changed.
export function namingItems(grid) {
  const url = grid?.table.dataset.itemNames;
  if (!url) return () => {};
  const codesOf = (line) => ["item", "sub_item"].map((name) => line.querySelector(`[name=line-${name}]`).value.trim());
  const keyOf = (line) => JSON.stringify(codesOf(line));
  const nameOf = (line) => line.querySelector("[data-item-name]");
  const known = new Map(grid.lines.map((line) => [keyOf(line), nameOf(line).textContent]));
  let timer;

  function show() {
    for (const line of grid.lines) nameOf(line).textContent = known.get(keyOf(line)) ?? "";
  }

  async function lookUp() {
    const keys = [...new Set(grid.lines.map(keyOf))].filter((key) => !known.has(key));
    if (!keys.length) return;
    const pairs = keys.map((key) => JSON.parse(key)).flatMap(([item, sub]) => [["item", item], ["sub_item", sub]]);
    try {
      const { names } = await (await fetch(`${url}?${new URLSearchParams(pairs)}`)).json();
      keys.forEach((key, index) => known.set(key, names[index]));
      show();
    } catch {
      // A name is only a help, and the next change asks for it again.
    }
  }

  return () => {
    show();
    clearTimeout(timer);
    timer = setTimeout(lookUp, PAUSE_MILLISECONDS);
  };
}
