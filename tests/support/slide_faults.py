"""Finding the slides that overflow, at the ends of their controls too."""

SCREEN = {"width": 1280, "height": 720}
_FAULTS = """() => {
  const faults = new Set();
  Reveal.getSlides().forEach((section, number) => {
    Reveal.slide(number);
    const slide = section.querySelector(".bm-slide");
    const note = (fault) => faults.add(`Slide ${number + 1}: ${fault}`);
    const parts = "p, li, h2, table, pre, dd, label, select, .proof, figure, mjx-math";
    const look = () => {
      for (const part of slide.querySelectorAll(parts)) {
        const box = part.getBoundingClientRect();
        if (box.bottom > 700 || box.right > 1240 || box.left < 0) note("overflows");
      }
      for (const part of slide.querySelectorAll("pre, .bm-table")) {
        if (part.scrollWidth > part.clientWidth + 1) note("scrolls sideways");
      }
      for (const eqno of slide.querySelectorAll(".eqno")) {
        const maths = eqno.parentNode.querySelector("mjx-math").getBoundingClientRect();
        if (maths.right > eqno.getBoundingClientRect().left) note("covers a number");
      }
    };
    look();
    if (slide.querySelector("mjx-merror") || /[$]|[{]{2}/.test(slide.innerText)) {
      note("shows raw markup");
    }
    for (const choice of slide.querySelectorAll("[type=radio]")) {
      choice.checked = true;
      look();
      choice.checked = false;
    }
    for (const field of slide.querySelectorAll("[type=range], select")) {
      const key = field.type === "range" ? "valueAsNumber" : "selectedIndex";
      for (const position of [0, field.max ?? field.length - 1, field[key]]) {
        field[key] = +position;
        field.dispatchEvent(new Event("input"));
        look();
      }
    }
  });
  return [...faults];
}"""


def open_deck(page, url):
    page.goto(url)
    page.evaluate("async () => { await window.ready; await document.fonts.ready }")
    page.wait_for_function("!document.querySelector('.live-figure:not(.bm-playing)')")
    return page


def slide_faults(page):
    return page.evaluate(_FAULTS)
