// axe spends most of its time placing elements, and a chapter has up to 15,000. Most are just like
// others, and would get the same verdicts. This keeps the first of each kind in the article.
// Run it on the narrowest screen, where any box that can scroll does so.
{
  // No rule depends on the words in these, though one may on their being empty.
  const FREE_TEXT = ["alt", "aria-label", "href", "src", "title", "data-clipboard-target"];
  // Without these, their parents would break a rule.
  const ALWAYS_KEPT = "td, th, dt, dd, summary, legend, label, label *, input, svg *";

  const described = ({ name, value }) => {
    const isOnlyAnAddress = name === "id" && /^codecell/.test(value);
    return FREE_TEXT.includes(name) || isOnlyAnAddress ? name + Boolean(value.trim()) : name + value;
  };

  // Two elements are of a kind if they, and the sets of their children, agree in all that axe reads.
  const kinds = new Map();
  const findKind = (element) => {
    const children = new Set([...element.children].map(findKind));
    const scrolls = element.scrollWidth > element.clientWidth;
    const hasWords = /\w\w/.test(element.textContent);
    const isEmpty = !element.textContent.trim();
    const attributes = [...element.attributes].map(described);
    kinds.set(element, [element.localName, attributes, scrolls, hasWords, isEmpty, ...[...children].sort()].join());
    return `(${kinds.get(element)})`;
  };

  const seen = new Set();
  const spare = [];
  const findSpare = (parent, place) => {
    for (const element of parent.children) {
      const key = place + kinds.get(element);
      if (seen.has(key) && !element.matches(ALWAYS_KEPT)) spare.push(element);
      else findSpare(element, `${place}${element.localName}.${element.className} `);
      seen.add(key);
    }
  };

  // MathJax draws a formula in parts that are hidden from screen readers, and speaks it in MathML.
  const drawn = [...document.querySelectorAll("div.math mjx-math, .vx-overflows mjx-math")];
  const widths = drawn.map((maths) => maths.scrollWidth);
  for (const maths of document.querySelectorAll("mjx-math")) maths.replaceChildren();
  drawn.forEach((maths, i) => (maths.style.width = `${widths[i]}px`));
  for (const spoken of document.querySelectorAll("mjx-assistive-mml > math")) spoken.replaceChildren(spoken.textContent);
  for (const formula of document.querySelectorAll("mjx-container")) formula.removeAttribute("ctxtmenu_counter");

  for (const article of document.querySelectorAll("article")) {
    findKind(article);
    findSpare(article, "");
  }
  // A word in a sentence stays as bare text, since it may be all that names a link or a button.
  const inline = spare.filter((element) => getComputedStyle(element).display.startsWith("inline"));
  for (const element of inline) element.replaceWith(element.textContent);
  for (const element of spare) element.remove();
}
