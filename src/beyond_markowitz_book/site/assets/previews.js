// Shows what a reference points at: on pointing, on a first tap, or on focus from the keyboard.
document.addEventListener("DOMContentLoaded", () => {
  "use strict";

  const card = bm.element("div", { className: "bm-preview", id: "bm-preview", role: "note", hidden: true });
  const article = document.querySelector(".bd-article");
  let shown, wanted, timer, byTouch;

  const hasTarget = (link) => link?.matches("a.bm-previewed") && !card.contains(link);

  function hide() {
    clearTimeout(timer);
    shown?.removeAttribute("aria-describedby");
    shown = wanted = undefined;
    card.hidden = true;
  }

  function place(link) {
    const box = link.getClientRects()[0];
    const { clientWidth, clientHeight } = document.documentElement;
    const below = clientHeight - box.bottom;
    const room = Math.max(below, box.top) - 16;
    card.style.maxHeight = `${room}px`;
    const top = card.offsetHeight + 16 <= below || below > box.top ? box.bottom + 6 : box.top - card.offsetHeight - 6;
    const left = Math.max(8, Math.min(box.left, clientWidth - card.offsetWidth - 8));
    Object.assign(card.style, { top: `${top}px`, left: `${left}px` });
  }

  async function show(link) {
    if (link === wanted) return;
    wanted = link;
    const targets = await bm.loadData(`previews/${bm.store.pageOf(link)}`);
    const html = targets?.[decodeURIComponent(link.hash.slice(1))];
    if (link !== wanted) return;
    if (!html) return byTouch ? location.assign(link.href) : hide();
    card.innerHTML = html;
    card.append(bm.element("a", { href: link.href, className: "bm-go", onclick: hide }, "Go there"));
    shown?.removeAttribute("aria-describedby");
    (shown = link).setAttribute("aria-describedby", card.id);
    card.hidden = false;
    place(link);
    await bm.typeset(card);
    if (link === shown) place(link);
  }

  function later(action, delay) {
    clearTimeout(timer);
    timer = setTimeout(action, delay);
  }

  article?.append(card);
  addEventListener("pointerdown", (event) => (byTouch = event.pointerType !== "mouse"));
  addEventListener("pointerover", (event) => {
    if (event.pointerType !== "mouse") return;
    const link = event.target.closest?.("a");
    byTouch = false;
    if (hasTarget(link)) later(() => show(link), 120);
    else if (card.contains(event.target) || shown?.matches(":focus-visible")) clearTimeout(timer);
    else later(hide, 250);
  });
  addEventListener("click", (event) => {
    const link = event.target.closest?.("a");
    if (hasTarget(link) && byTouch && link !== shown) {
      event.preventDefault();
      show(link);
    } else if (!card.contains(event.target)) hide();
  });
  addEventListener("focusin", ({ target }) => {
    if (hasTarget(target) && target.matches(":focus-visible")) show(target);
    else if (target !== shown && !card.contains(target)) hide();
  });
  addEventListener("keydown", (event) => {
    byTouch = false;
    if (event.key === "Escape") hide();
  });
  addEventListener("scroll", () => shown && place(shown), { passive: true });
});
